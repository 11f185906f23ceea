"""The firmware's position mode: one wheel's trapezoid of speed towards a counter value."""

import math
from dataclasses import dataclass

from khepera_driver.protocol.wire import SPEED_PERIOD

_ACCELERATION_UNIT = 1 / 256 / SPEED_PERIOD  # speed units a second
_PULL = 0.08  # speed units per pulse of error: gentle enough for a lagging motor


@dataclass
class WheelMove:
    """A reference point follows the trapezoid, and the wheel is pulled after it."""

    target: int
    reference: float
    speed: float = 0.0

    def steer(self, counter: int, top_speed: int, acceleration: int, seconds: float) -> float:
        """The wheel's speed for the next few milliseconds."""
        rate = acceleration * _ACCELERATION_UNIT
        to_go = self.target - self.reference
        stoppable = math.sqrt(2 * rate * abs(to_go) * SPEED_PERIOD)
        wanted = math.copysign(min(top_speed, stoppable), to_go)
        self.speed = min(max(wanted, self.speed - rate * seconds), self.speed + rate * seconds)
        stride = self.speed * seconds / SPEED_PERIOD
        error = self.reference - counter
        if stride * to_go >= to_go**2:
            self.reference, self.speed = self.target, 0.0
        else:
            self.reference += stride
        return self.speed + _PULL * error

    def on_target(self, counter: int) -> bool:
        return self.reference == self.target == counter
