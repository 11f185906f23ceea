"""What the robot has seen that is not in the floor file, and paths that keep clear of it."""

import math
from collections.abc import Iterable
from dataclasses import replace

import shapely

from gwo_scheduler.floor.errors import BlockedError, RouteError
from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.floor.geometry import Point, Pose
from gwo_scheduler.floor.shortest_paths import PathFinder
from khepera_driver.size_and_limits import ROBOT_RADIUS

_GRID = 0.01  # m: one mark stands for all echoes in a square of this side
_BERTH = 0.048  # m from a mark to the rim of a passing robot, or more if the clearance needs it
_MARK_RADIUS = 0.015  # m, at the least
_MARK_DEPTH = 0.008  # m behind the echo, since only an obstacle's face is seen
_MARK_SLACK = 0.002  # m that an outline may be simplified by, as corners slow the path finder


class ObstacleMap:
    def __init__(self, floor: Floor, clearance: float) -> None:
        self.floor = floor
        self._clearance = clearance
        self._marks: dict[tuple[int, int], tuple[Point, float]] = {}  # with when it was last seen
        self.path_finder = PathFinder(floor, ROBOT_RADIUS, clearance)  # for the bare floor

    def mark(self, echoes: Iterable[Pose], now: float) -> None:
        for echo in echoes:
            x, y = echo.after_arc(_MARK_DEPTH, 0.0).position
            self._marks[round(x / _GRID), round(y / _GRID)] = ((x, y), now)

    def keep(self, since: float, until: float) -> None:
        """Forget all that was not last seen in this span of time."""
        self._marks = {key: mark for key, mark in self._marks.items() if since <= mark[1] <= until}

    def plan(self, start: Point, goal: Point) -> list[Point]:
        """Raises BlockedError if only obstacles are in the way, and else as PathFinder.plan."""
        path = self.path_finder.plan(start, goal)
        centres = [at for at, _ in self._marks.values() if math.dist(at, start) > ROBOT_RADIUS]
        if not centres:
            return path
        seen = shapely.MultiPoint(centres)
        radius = max(_MARK_RADIUS, _BERTH - self._clearance)
        marks = seen.buffer(radius, quad_segs=4).simplify(_MARK_SLACK)
        if marks.distance(shapely.LineString(path)) >= ROBOT_RADIUS + self._clearance:
            return path
        if seen.distance(shapely.Point(goal)) < ROBOT_RADIUS + _MARK_RADIUS:
            raise BlockedError("an obstacle stands where the robot should stop")
        outlines = [tuple(part.exterior.coords[:-1]) for part in shapely.get_parts(marks)]
        floor = replace(self.floor, obstacles=(*self.floor.obstacles, *outlines))
        try:
            return PathFinder(floor, ROBOT_RADIUS, self._clearance).plan(start, goal)
        except RouteError:
            raise BlockedError("there is no way round an obstacle") from None
