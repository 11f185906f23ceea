"""The simulated robot's wheels and body: motors, encoders, slip, sensors and collisions."""

import math
import random

import shapely

from gwo_scheduler.floor.floor import ENDLESS_PLANE, Floor
from gwo_scheduler.floor.geometry import Outline, Pose
from khepera_driver.localisation.drivetrain import Drivetrain
from khepera_driver.localisation.walls import Walls
from khepera_driver.protocol.wire import SPEED_PERIOD
from khepera_driver.simulation.flaws import Flaws
from khepera_driver.simulation.infrared import SIGHT, ProximitySensors
from khepera_driver.size_and_limits import ROBOT_RADIUS

_MAX_STRIDE = 0.002  # m between checks for contact
_CONTACT_ENDS = 2 * _MAX_STRIDE  # m of gap, so that pushing at a wall is one collision
_SETTLED = 0.05  # speed units from the set speed, within which a motor has reached it


class Body:
    def __init__(self, floor: Floor | None, flaws: Flaws, seed: int) -> None:
        """Without a floor, the robot is at the origin of an endless, empty plane."""
        self._random = random.Random(seed)
        self._lag = flaws.motor_lag
        self._sensors = ProximitySensors(flaws, seed)
        self._mapped_area = floor.open_area() if floor else ENDLESS_PLANE
        self._obstacles: dict[str, Outline] = {}
        self._touching = False
        self._build_walls()
        self.drivetrain = Drivetrain(  # the true one
            wheel_separation=Drivetrain.wheel_separation * self._off(flaws.wheel_separation_error),
            pulse_length=Drivetrain.pulse_length * self._off(flaws.pulse_length_error),
            wheel_ratio=self._off(flaws.wheel_mismatch),
            wheel_slip=flaws.wheel_slip,
        )
        self.pose = floor.home if floor else Pose()
        self.speeds: tuple[float, float] = (0, 0)  # as set, in pulses per 10 ms
        self.actual_speeds = (0.0, 0.0)  # which lag behind
        self.pulses = (0.0, 0.0)  # the wheels' exact turning; an encoder shows the whole part
        self.collisions = 0

    @property
    def moving(self) -> bool:
        """Whether the wheels are told to turn."""
        return self.speeds != (0, 0)

    @property
    def at_rest(self) -> bool:
        """Told to stop, and no longer coasting."""
        return self.speeds == self.actual_speeds == (0, 0)

    def add_obstacle(self, name: str, outline: Outline) -> None:
        """Put down something that is not in the floor file, or move it."""
        self._obstacles[name] = outline
        self._build_walls()

    def remove_obstacle(self, name: str) -> None:
        del self._obstacles[name]
        self._build_walls()

    def proximity(self) -> tuple[int, ...]:
        """The eight infrared readings, with fresh noise."""
        return self._sensors.read(self.pose, self._walls.near(self.pose.x, self.pose.y))

    def advance(self, seconds: float) -> None:
        if self.at_rest:
            return
        left_speed, left = self._run_motor(self.actual_speeds[0], self.speeds[0], seconds)
        right_speed, right = self._run_motor(self.actual_speeds[1], self.speeds[1], seconds)
        self.actual_speeds = (left_speed, right_speed)
        self.pulses = (self.pulses[0] + left, self.pulses[1] + right)
        left, right = self.drivetrain.travel(left, right)
        strides = math.ceil(max(abs(left), abs(right)) / _MAX_STRIDE)
        for _ in range(strides):
            self._move(self._slipped(left / strides), self._slipped(right / strides))

    def _off(self, share: float) -> float:
        return 1 + self._random.choice((-share, share))

    def _build_walls(self) -> None:
        unmapped = shapely.union_all([shapely.Polygon(o) for o in self._obstacles.values()])
        self._walls = Walls(shapely.difference(self._mapped_area, unmapped), ROBOT_RADIUS + SIGHT)
        self._checked_at, self._checked_gap = Pose(), 0.0  # far from walls, checks can be skipped

    def _run_motor(self, speed: float, wanted: float, seconds: float) -> tuple[float, float]:
        """The speed after a first-order lag, and the pulses turned meanwhile."""
        excess = (speed - wanted) * math.exp(-seconds / self._lag) if self._lag else 0.0
        pulses = (wanted * seconds + (speed - wanted - excess) * self._lag) / SPEED_PERIOD
        return (wanted + excess if abs(excess) > _SETTLED else wanted), pulses

    def _slipped(self, rolled: float) -> float:
        return self._random.gauss(rolled, self.drivetrain.wheel_slip * math.sqrt(abs(rolled)))

    def _gap(self, pose: Pose) -> float:
        distances = (wall.distance(pose.x, pose.y) for wall in self._walls.near(pose.x, pose.y))
        return min(distances, default=ROBOT_RADIUS + SIGHT) - ROBOT_RADIUS

    def _move(self, left: float, right: float) -> None:
        wanted = self.pose.after_arc(*self.drivetrain.arc(left, right))
        if wanted.distance_to(self._checked_at) < self._checked_gap - _CONTACT_ENDS:
            self.pose = wanted
            return
        gap = self._gap(wanted)
        self._checked_at, self._checked_gap = wanted, gap
        if gap < 0:
            self.collisions += not self._touching
            self._touching = True
            if gap < self._gap(self.pose):
                # The wheels spin on, so the encoders give the driver no hint.
                wanted = Pose(self.pose.x, self.pose.y, wanted.heading)
        elif gap >= _CONTACT_ENDS:
            self._touching = False
        self.pose = wanted
