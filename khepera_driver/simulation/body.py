"""The simulated robot's wheels and body: kinematics, encoders, slip and collisions."""

import math
import random

import shapely

from khepera_driver.navigation.drivetrain import Drivetrain
from khepera_driver.navigation.floor import ROBOT_RADIUS, Floor
from khepera_driver.navigation.geometry import Pose
from khepera_driver.protocol.wire import SPEED_PERIOD

_MAX_STRIDE = 0.002  # m between checks for contact
_CONTACT_ENDS = 2 * _MAX_STRIDE  # m of gap, so that pushing at a wall is one collision


class Body:
    def __init__(self, floor: Floor | None, drivetrain: Drivetrain, seed: int) -> None:
        """Without a floor, the robot is at the origin of an endless, empty plane."""
        self._drivetrain = drivetrain
        self._walls = floor.open_area().boundary if floor else None
        self._random = random.Random(seed)
        self._sure_gap = 0.0  # the rim is at least this far from any wall
        self._touching = False
        self.pose = floor.home if floor else Pose()
        self.speeds = (0, 0)  # pulses per 10 ms
        self.pulses = (0.0, 0.0)  # the wheels' exact turning; an encoder shows the whole part
        self.collisions = 0

    @property
    def moving(self) -> bool:
        return self.speeds != (0, 0)

    def advance(self, seconds: float) -> None:
        left, right = (speed * seconds / SPEED_PERIOD for speed in self.speeds)
        self.pulses = (self.pulses[0] + left, self.pulses[1] + right)
        pulse = self._drivetrain.pulse_length
        strides = math.ceil(max(abs(left), abs(right)) * pulse / _MAX_STRIDE)
        for _ in range(strides):
            self._move(
                self._slipped(left * pulse / strides), self._slipped(right * pulse / strides)
            )

    def _slipped(self, rolled: float) -> float:
        return self._random.gauss(rolled, self._drivetrain.wheel_slip * math.sqrt(abs(rolled)))

    def _move(self, left: float, right: float) -> None:
        length, turn = self._drivetrain.arc(left, right)
        wanted = self.pose.after_arc(length, turn)
        self._sure_gap -= abs(length)
        if self._walls is not None and self._sure_gap < _CONTACT_ENDS:
            self._sure_gap = self._walls.distance(shapely.Point(wanted.position)) - ROBOT_RADIUS
            if self._sure_gap < 0:
                self.collisions += not self._touching
                self._touching = True
                # The wheels spin on, so the encoders give the driver no hint.
                wanted = Pose(self.pose.x, self.pose.y, wanted.heading)
            elif self._sure_gap >= _CONTACT_ENDS:
                self._touching = False
        self.pose = wanted
