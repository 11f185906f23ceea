"""Ray casts against the floor's outlines, cheap enough for every control cycle."""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.polygon import orient

_SHORTLIST_SLACK = 0.03  # m that the robot may move before the walls near it are listed anew


class Wall(NamedTuple):
    """From (x, y) along the unit vector (dx, dy), with the open side on its left."""

    x: float
    y: float
    dx: float
    dy: float
    length: float

    def distance(self, x: float, y: float) -> float:
        along = (x - self.x) * self.dx + (y - self.y) * self.dy
        across = (y - self.y) * self.dx - (x - self.x) * self.dy
        return math.hypot(across, max(-along, along - self.length, 0.0))


class Walls:
    def __init__(self, open_area: shapely.Geometry, reach: float) -> None:
        """`reach` is how far from the robot's centre a wall matters."""
        self.all: list[Wall] = []
        for part in shapely.get_parts(open_area):
            for ring in shapely.get_rings(orient(part)):
                corners = shapely.get_coordinates(ring).tolist()
                for (x, y), (x2, y2) in itertools.pairwise(corners):
                    if length := math.hypot(x2 - x, y2 - y):
                        self.all.append(Wall(x, y, (x2 - x) / length, (y2 - y) / length, length))
        self._columns = np.array(self.all).reshape(-1, 5).T
        self._reach = reach
        self._listed_at = (math.inf, math.inf)
        self._shortlist: list[Wall] = []

    def near(self, x: float, y: float) -> list[Wall]:
        """The walls within reach of this point that face it."""
        if math.dist((x, y), self._listed_at) > _SHORTLIST_SLACK:
            self._listed_at = (x, y)
            x0, y0, dx, dy, length = self._columns
            along = np.clip((x - x0) * dx + (y - y0) * dy, 0, length)
            distances = np.hypot(x0 + along * dx - x, y0 + along * dy - y)
            close = np.flatnonzero(distances < self._reach + _SHORTLIST_SLACK)
            self._shortlist = [self.all[index] for index in close]
        return [
            wall
            for wall in self._shortlist
            if (y - wall.y) * wall.dx > (x - wall.x) * wall.dy and wall.distance(x, y) < self._reach
        ]


def cast(
    walls: Sequence[Wall], x: float, y: float, angle: float, reach: float
) -> tuple[float, float, Wall] | None:
    """The first wall that a ray meets: its distance, the cosine of incidence, and the wall."""
    cos, sin = math.cos(angle), math.sin(angle)
    hit = None
    for wall in walls:
        x0, y0, dx, dy, length = wall
        cosine = cos * dy - sin * dx
        if cosine > 0:
            distance = ((y - y0) * dx - (x - x0) * dy) / cosine
            if 0 <= distance < reach:
                along = (x + distance * cos - x0) * dx + (y + distance * sin - y0) * dy
                if 0 <= along <= length:
                    reach, hit = distance, (distance, cosine, wall)
    return hit
