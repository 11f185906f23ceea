"""A line through points, measured along its length."""

import bisect
import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

from gwo_scheduler.floor.geometry import Point, bearing, wrap_angle
from gwo_scheduler.floor.robot import Steering


class Polyline:
    """It runs on straight past its end, so that there is always a point ahead to aim at."""

    def __init__(self, points: Sequence[Point]) -> None:
        self._pieces = [
            (x, y, (x2 - x) / length, (y2 - y) / length, length)
            for (x, y), (x2, y2) in pairwise(points)
            if (length := math.hypot(x2 - x, y2 - y))
        ]
        *self._starts, self.length = accumulate((piece[4] for piece in self._pieces), initial=0.0)

    def point_at(self, along: float) -> Point:
        index = self._piece_at(along)
        x, y, dx, dy, _ = self._pieces[index]
        along = max(along - self._starts[index], 0.0)
        return (x + along * dx, y + along * dy)

    def nearest(self, point: Point, first: float, last: float) -> tuple[float, float]:
        """Of the stretch from `first` to `last`: how far along it is nearest, and how near."""
        best = (first, math.inf)
        for index in range(self._piece_at(first), self._piece_at(last) + 1):
            x, y, dx, dy, length = self._pieces[index]
            start = self._starts[index]
            end = last - start if index == len(self._pieces) - 1 else min(last - start, length)
            along = (point[0] - x) * dx + (point[1] - y) * dy
            along = min(max(along, first - start, 0.0), end)
            distance = math.hypot(x + along * dx - point[0], y + along * dy - point[1])
            if distance < best[1]:
                best = (start + along, distance)
        return best

    def _piece_at(self, along: float) -> int:
        return max(bisect.bisect_right(self._starts, along) - 1, 0)


def smooth_runs(path: Sequence[Point], steering: Steering) -> Iterator[Sequence[Point]]:
    """The path, cut at its sharp corners."""
    first = 0
    for index in range(1, len(path)):
        if index == len(path) - 1 or _bend(*path[index - 1 : index + 2]) > steering.sharp_corner:
            if math.dist(path[first], path[index]) > steering.shortest_run:
                yield path[first : index + 1]
            first = index


def _bend(before: Point, corner: Point, after: Point) -> float:
    return abs(wrap_angle(bearing(corner, after) - bearing(before, corner)))
