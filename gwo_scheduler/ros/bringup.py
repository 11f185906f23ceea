"""The nodes that make up a cell. The launch file and the demo both start what this describes."""

import secrets
import tempfile
from dataclasses import dataclass
from pathlib import Path

from gwo_scheduler.formats.bundled import find_cell
from gwo_scheduler.formats.floor_travel import driver_limits
from gwo_scheduler.formats.loading import load_cell
from khepera_driver.documents.errors import InputError
from khepera_driver.navigation.floor_yaml import load_floor
from khepera_driver.protocol.khepera import DEFAULT_BAUD
from khepera_driver.protocol.wire import BAUD_RATES

PACKAGE = "gwo_scheduler"
SCHEDULER = "scheduler_node"

# Under a namespace, each simulated cell gets a clock of its own.
REMAPPINGS = (("/clock", "clock"),)

_MIN_SPEED, _MAX_SPEED = 0.1, 1000


@dataclass(frozen=True)
class NodeDescription:
    executable: str
    parameters: dict[str, str | int | float | bool]


def describe_nodes(
    cell: str, *, port: str = "", baud: int = DEFAULT_BAUD, speed: float = 1.0, seed: int = 0
) -> list[NodeDescription]:
    """With no port, the simulator stands in for the robot.

    Bad input raises InputError here, once, rather than in each node after the others have started.
    """
    loaded = load_cell(cell)
    floor = loaded.floor
    if floor:
        load_floor(floor)
    if baud not in BAUD_RATES:
        raise InputError(f"baud: expected one of {', '.join(map(str, BAUD_RATES))}, not {baud}")
    if not _MIN_SPEED <= speed <= _MAX_SPEED:
        raise InputError(f"speed: expected a number from {_MIN_SPEED} to {_MAX_SPEED}, not {speed}")
    simulated = not port
    if simulated:
        # The simulator makes this link to its pseudo-terminal, and removes it at its end.
        port = str(Path(tempfile.gettempdir(), f"khepera-{secrets.token_hex(8)}"))
    robot = {"port": port, "floor": str(floor or "")}
    nodes = [
        NodeDescription(
            SCHEDULER, {"cell": str(find_cell(cell).absolute()), "use_sim_time": simulated}
        ),
        NodeDescription(
            "driver_node",
            {**robot, **driver_limits(loaded.robot), "baud": baud, "use_sim_time": simulated},
        ),
    ]
    if simulated:
        gripper = loaded.robot.get("gripper", False)
        nodes.append(
            NodeDescription(
                "simulator_node", {**robot, "speed": speed, "seed": seed, "gripper": gripper}
            )
        )
    return nodes
