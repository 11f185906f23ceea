"""The simulated gripper turret. It finds a part whenever its arm is down at a station."""

from gwo_scheduler.floor.floor import Floor
from khepera_driver.simulation.body import Body

_REACH = 0.03  # m from a station's pose
_ARM_RATE = 80.0  # units a second
_ARM_UP = 178.0
_ARM_DOWN = 235.0  # from here on, a part on the floor is between the jaws
_JAW_RATE = 400.0
_JAWS_OPEN = 200.0
_PART_WIDTH = 75.0  # 20 mm


class Turret:
    def __init__(self, body: Body, floor: Floor | None) -> None:
        self._body = body
        self._stations = [station.pose for station in floor.stations.values()] if floor else []
        self.stocked = True  # False empties every station
        self.holding = False  # set it to False to drop the part
        self.arm = self.arm_target = _ARM_UP
        self.jaws = _JAWS_OPEN
        self.closing = False
        self.moving = False

    @property
    def sees_part(self) -> bool:
        return self.holding or (
            self.stocked
            and self.arm >= _ARM_DOWN
            and self.jaws >= _PART_WIDTH  # narrower jaws push the part aside
            and any(self._body.pose.distance_to(pose) <= _REACH for pose in self._stations)
        )

    def advance(self, seconds: float) -> None:
        before = (self.arm, self.jaws)
        self.arm = _towards(self.arm, self.arm_target, _ARM_RATE * seconds)
        around_part = self.closing and self.sees_part
        narrowest = _PART_WIDTH if around_part else 0.0
        target = narrowest if self.closing else _JAWS_OPEN
        self.jaws = _towards(self.jaws, target, _JAW_RATE * seconds)
        self.holding = around_part and self.jaws == _PART_WIDTH
        self.moving = (self.arm, self.jaws) != before


def _towards(value: float, target: float, stride: float) -> float:
    return min(max(target, value - stride), value + stride)
