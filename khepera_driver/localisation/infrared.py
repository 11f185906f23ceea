"""The driver's model of the eight infrared sensors, which are numbered clockwise from the left."""

import math
from dataclasses import dataclass

from gwo_scheduler.floor.geometry import Pose
from khepera_driver.protocol.wire import SENSOR_COUNT

SENSORS = SENSOR_COUNT
SATURATED = 1020  # the highest reading seen from a robot
REFERENCE_DISTANCE = 0.02  # m

_ANGLES = tuple(math.radians(angle) for angle in (90, 45, 0, 0, -45, -90, 180, 180))


@dataclass(frozen=True)
class Infrared:
    """A reading is floor + gain * response. Distances are from the sensor, not from the rim.

    Sources disagree on all of this. The default curve is that of a dull arena wall.
    """

    # Where each sensor sits and looks, in the body's frame: m, m and rad.
    xs: tuple[float, ...] = (0.015, 0.020, 0.027, 0.027, 0.020, 0.015, -0.026, -0.026)
    ys: tuple[float, ...] = (0.025, 0.020, 0.008, -0.008, -0.020, -0.025, -0.010, 0.010)
    angles: tuple[float, ...] = _ANGLES
    floors: tuple[float, ...] = (70.0,) * SENSORS  # the reading with nothing in sight
    gains: tuple[float, ...] = (210.0,) * SENSORS  # what a wall at REFERENCE_DISTANCE adds
    falloff: float = 2.9  # the response falls as this power of distance + depth
    depth: float = 0.006  # m
    obliquity: float = 0.7  # and as this power of the cosine of the angle of incidence
    beam_width: float = math.radians(25)
    max_range: float = 0.05  # m: anything further is lost in the noise
    # Standard deviations: of one reading, of the floors, and of the gains as a share of each.
    noise: float = 5.0
    floor_error: float = 40.0
    gain_error: float = 0.3

    def mount(self, sensor: int) -> Pose:
        return Pose(self.xs[sensor], self.ys[sensor], self.angles[sensor])

    @property
    def rays(self) -> tuple[float, float]:
        """The angles from a sensor's axis at which its beam is sampled, to take their mean."""
        return (-0.25 * self.beam_width, 0.25 * self.beam_width)

    def response(self, distance: float, cosine: float = 1.0) -> float:
        """Along one ray. It is 1 for a wall that is met squarely at REFERENCE_DISTANCE."""
        nearness = (REFERENCE_DISTANCE + self.depth) / (distance + self.depth)
        return math.pow(nearness, self.falloff) * math.pow(cosine, self.obliquity)

    def distance_at(self, response: float) -> float:
        """The inverse of `response`. Infinite beyond `max_range`, as in REP 117."""
        if response < self.response(self.max_range):
            return math.inf
        reach = (REFERENCE_DISTANCE + self.depth) * math.pow(response, -1 / self.falloff)
        return max(reach - self.depth, 0.0)
