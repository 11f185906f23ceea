"""The nodes that make up a cell. The launch file and the demo both start what this describes."""

import importlib.util
import secrets
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from gwo_scheduler.documents.bundled import find_cell
from gwo_scheduler.documents.errors import InputError, suggest
from gwo_scheduler.documents.files import read_text
from gwo_scheduler.formats.cell_robot import beyond_its_kind, driver_settings
from gwo_scheduler.formats.cells.cell_floor import floor_of
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.ros.common.ros_release import require_supported_ros
from gwo_scheduler.ros.scheduler.table_options import TableOptions
from khepera_driver.protocol.khepera import DEFAULT_BAUD
from khepera_driver.protocol.wire import BAUD_RATES

PACKAGE = "gwo_scheduler"
SCHEDULER = "scheduler_node"
SIMULATOR = "simulator_node"
BACKENDS = ("khepera", "nav2")

# Under a namespace, each simulated cell gets a clock of its own.
REMAPPINGS = (("/clock", "clock"),)

_MIN_SPEED, _MAX_SPEED = 0.1, 1000
# By default Nav2 stands for twice 10 s before each recovery, and it must get to give up by itself.
_NAV2_STANDSTILL = 120.0

Value = str | int | float | bool | list[str]


@dataclass(frozen=True)
class NodeDescription:
    executable: str
    parameters: dict[str, Value]
    parameter_file: Path | None = None  # its values override `parameters`


def describe_nodes(
    cell: str,
    *,
    backend: str = "khepera",
    port: str = "",
    baud: int = DEFAULT_BAUD,
    speed: float = 1.0,
    seed: int = 0,
    use_sim_time: bool = False,
    calibration: str = "",
    nav2_parameters: str = "",
    scheduler_parameters: str = "",
    scheduler: Mapping[str, Value] | None = None,
    tables: TableOptions | None = None,
) -> list[NodeDescription]:
    """The scheduler comes first, with `scheduler` as further parameters.

    For a Khepera with no port, the simulator stands in, and the others follow its clock.
    Bad input raises InputError here, once, rather than in each node after the others have started.
    """
    require_supported_ros()
    tables = tables or TableOptions()
    loaded = tables.load(cell)
    floor_of(loaded)
    if backend == "khepera":
        _refuse(backend, nav2_parameters=nav2_parameters)
        if excess := beyond_its_kind(loaded.robot):
            raise InputError(f"{cell}: {excess}")
        use_sim_time = use_sim_time or not port
        robot = _khepera(loaded, port, baud, speed, seed, use_sim_time, _file(calibration))
    elif backend == "nav2":
        _refuse(backend, port=port, calibration=calibration)
        robot = [_nav2(loaded, use_sim_time, _file(nav2_parameters))]
    else:
        raise InputError(f"backend: {backend!r} is unknown; {suggest(backend, BACKENDS)}")
    own: dict[str, Value] = {"cell": str(find_cell(cell).absolute()), "use_sim_time": use_sim_time}
    if backend == "nav2":
        own["standstill_timeout"] = _NAV2_STANDSTILL
    own.update({**tables.parameters, **(scheduler or {})})
    return [NodeDescription(SCHEDULER, own, _file(scheduler_parameters)), *robot]


def require_nav2() -> None:
    if importlib.util.find_spec("nav2_simple_commander") is None:
        raise InputError(
            "Nav2's Python package is missing: "
            "sudo apt install ros-$ROS_DISTRO-nav2-simple-commander"
        )


def _khepera(
    cell: Cell,
    port: str,
    baud: int,
    speed: float,
    seed: int,
    use_sim_time: bool,
    calibration: Path | None,
) -> list[NodeDescription]:
    if baud not in BAUD_RATES:
        raise InputError(f"baud: expected one of {', '.join(map(str, BAUD_RATES))}, not {baud}")
    if not _MIN_SPEED <= speed <= _MAX_SPEED:
        raise InputError(f"speed: expected a number from {_MIN_SPEED} to {_MAX_SPEED}, not {speed}")
    # The simulator makes this link to its pseudo-terminal, and removes it at its end.
    link = Path(tempfile.gettempdir(), f"khepera-{secrets.token_hex(8)}")
    shared: dict[str, Value] = {"port": port or str(link), "floor": str(cell.floor or "")}
    driver = {**shared, **driver_settings(cell.robot), "baud": baud, "use_sim_time": use_sim_time}
    nodes = [NodeDescription("driver_node", driver, calibration)]
    if not port:
        gripper = cell.robot.get("gripper", False)
        simulator = {**shared, "speed": speed, "seed": seed, "gripper": gripper}
        nodes.append(NodeDescription(SIMULATOR, simulator))
    return nodes


def _nav2(cell: Cell, use_sim_time: bool, parameter_file: Path | None) -> NodeDescription:
    require_nav2()
    if not cell.floor:
        raise InputError(f"backend nav2: cell {cell.name!r} needs a `floor`, to place its stations")
    parameters: dict[str, Value] = {"floor": str(cell.floor), "use_sim_time": use_sim_time}
    return NodeDescription("nav2_node", parameters, parameter_file)


def _refuse(backend: str, **arguments: str) -> None:
    for name, value in arguments.items():
        if value:
            raise InputError(f"{name}: does not apply to the backend {backend}")


def _file(name: str) -> Path | None:
    if not name:
        return None
    path = Path(name).expanduser().absolute()
    # launch_ros would only warn of a missing file, and ROS would go on without an empty one.
    if not read_text(path).strip():
        raise InputError(f"{path}: the file is empty")
    return path
