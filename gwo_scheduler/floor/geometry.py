"""Poses in the plane: x forward, y left and headings anticlockwise, as in REP 103."""

import math
from dataclasses import dataclass

Point = tuple[float, float]
Outline = tuple[Point, ...]  # a simple polygon's corners, the first not repeated


def wrap_angle(angle: float) -> float:
    """The same direction, between -pi and pi."""
    return math.remainder(angle, math.tau)


def bearing(start: Point, end: Point) -> float:
    return math.atan2(end[1] - start[1], end[0] - start[0])


@dataclass(frozen=True)
class Pose:
    x: float = 0.0
    y: float = 0.0
    heading: float = 0.0

    @property
    def position(self) -> Point:
        return (self.x, self.y)

    def distance_to(self, other: "Pose") -> float:
        return math.dist(self.position, other.position)

    def after_arc(self, length: float, turn: float) -> "Pose":
        """The pose after driving `length` while turning steadily through `turn`."""
        chord = length if abs(turn) < 1e-9 else length * math.sin(turn / 2) / (turn / 2)
        direction = self.heading + turn / 2
        return Pose(
            self.x + chord * math.cos(direction),
            self.y + chord * math.sin(direction),
            wrap_angle(self.heading + turn),
        )

    def compose(self, local: "Pose") -> "Pose":
        """A pose given relative to this one, in this one's own frame of reference."""
        cos, sin = math.cos(self.heading), math.sin(self.heading)
        return Pose(
            self.x + cos * local.x - sin * local.y,
            self.y + sin * local.x + cos * local.y,
            wrap_angle(self.heading + local.heading),
        )

    def inverse(self) -> "Pose":
        return Pose(heading=-self.heading).compose(Pose(-self.x, -self.y))
