"""A whole simulated robot: body, gripper, firmware and line."""

from collections.abc import Iterable

from gwo_scheduler.documents.arguments import (
    as_whole,
    require_type,
    shown,
)
from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.floor.floor import Floor
from khepera_driver.simulation.body import Body
from khepera_driver.simulation.faults import Faults
from khepera_driver.simulation.firmware import Firmware
from khepera_driver.simulation.flaws import Flaws
from khepera_driver.simulation.gripper import Turret
from khepera_driver.simulation.serial_line import Line


class SimulatedRobot:
    """Time is given to it by a `Simulator`, on the wall clock, or by a `VirtualTime`."""

    def __init__(
        self,
        floor: Floor | None = None,
        *,
        seed: int = 0,
        flaws: Flaws | None = None,
        faults: Faults | None = None,
        baud: int | None = None,
        gripper: bool = False,
        counters: tuple[int, int] = (0, 0),
    ) -> None:
        """With no `baud`, the robot matches whatever rate the host sets."""
        require_type("the floor", floor, Floor, optional=True)
        require_type("flaws", flaws, Flaws, optional=True)
        require_type("faults", faults, Faults, optional=True)
        if type(seed) is not int:
            seed = 0 if seed is None else as_whole("the seed", seed, -(2**63), 2**64 - 1)
        baud = None if baud is None else as_whole("the baud rate", baud, 0, 2**31)
        pair = list(counters) if isinstance(counters, Iterable) else []
        if len(pair) != 2:
            raise InputError(f"the counters must be a pair of numbers, not {shown(counters)}")
        left, right = (as_whole("a counter", each, -(2**63), 2**63) for each in pair)
        self.body = Body(floor, flaws or Flaws(), seed)
        self.turret = Turret(self.body, floor) if gripper else None
        self.firmware = Firmware(self.body, self.turret)
        self.firmware.set_counters(left, right)
        self.line = Line(self.firmware, baud, faults or Faults(), seed)

    @property
    def is_at_work(self) -> bool:
        return self.body.moving or (self.turret is not None and self.turret.moving)
