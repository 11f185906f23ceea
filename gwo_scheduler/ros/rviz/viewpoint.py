"""Where RViz's orbit camera must stand to show a whole floor."""

import math
from dataclasses import dataclass

from gwo_scheduler.floor.floor import Floor

PITCH = 1.25  # rad: steep, so that machines hide little
MARGIN = 0.05  # of the floor's longer side, on every side, for labels

_HALF_HEIGHT = math.tan(math.radians(45 / 2))  # of RViz's picture, per metre from the camera
_HALF_WIDTH = 1.2 * _HALF_HEIGHT  # in our window, beside the panel


@dataclass(frozen=True)
class Camera:
    """It looks along y, and down by PITCH, at the point (x, y) of the floor."""

    x: float
    y: float
    distance: float

    @property
    def scale(self) -> float:
        """A length times this looks as large as that length does to DEFAULT_CAMERA."""
        return self.distance / DEFAULT_CAMERA.distance

    @property
    def position(self) -> tuple[float, float, float]:
        return self.x, self.y - self.distance * math.cos(PITCH), self.distance * math.sin(PITCH)


DEFAULT_CAMERA = Camera(0.85, 0.4, 2.0)  # that of config/cell.rviz


def camera_for(floor: Floor) -> Camera:
    """The nearer edge looks the larger, so it decides."""
    left, near, right, far = framed_bounds(floor)
    across, along = (right - left) / 2, (far - near) / 2
    to_near_edge = max(across / _HALF_WIDTH, along * math.sin(PITCH) / _HALF_HEIGHT)
    return Camera(left + across, near + along, to_near_edge + along * math.cos(PITCH))


def framed_bounds(floor: Floor) -> tuple[float, float, float, float]:
    """The least x and y that are in view, then the greatest."""
    xs, ys = zip(*floor.boundary, strict=True)
    margin = MARGIN * max(max(xs) - min(xs), max(ys) - min(ys))
    return min(xs) - margin, min(ys) - margin, max(xs) + margin, max(ys) + margin
