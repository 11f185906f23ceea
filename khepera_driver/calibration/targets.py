"""Which flat sides on the floor to measure against, and in what order."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.floor.errors import RouteError
from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.floor.geometry import Outline, Point, Pose
from gwo_scheduler.floor.shortest_paths import PathFinder
from khepera_driver.localisation.walls import Wall, Walls
from khepera_driver.size_and_limits import ROBOT_RADIUS

STANDOFF = 0.045  # m of gap, from which the robot creeps up to a side

_NARROWEST = 0.06  # m
_ELBOW_ROOM = 0.02  # m
_FIRST_TRIP = 0.4  # m at most, as it is driven with wheels that may be 7% off
_FURTHEST = 1.0  # m from home
_MOST_TARGETS = 8
# The error of the ruler's scale, as a share, if each side is 1 mm out of place.
_GOOD_SCALE, _LOOSEST_SCALE = 0.003, 0.009


@dataclass(frozen=True)
class Target:
    name: str  # of the machine or obstacle
    side: Wall

    def facing(self, gap: float) -> Pose:
        """Square to the middle of the side, with this gap to the robot's rim."""
        x, y, dx, dy, length = self.side
        along = Pose(x, y, math.atan2(dy, dx))
        return along.compose(Pose(length / 2, ROBOT_RADIUS + gap, -math.pi / 2))

    def gap(self, pose: Pose) -> float:
        x, y, dx, dy, _ = self.side
        return (pose.y - y) * dx - (pose.x - x) * dy - ROBOT_RADIUS


def plan_tour(floor: Floor, path_finder: PathFinder) -> list[Target]:
    """It ends with its first target again. Raises InputError if the floor is too poor a ruler."""
    machines = {name: station.footprint for name, station in floor.stations.items()}
    obstacles = {_obstacle_name(outline): outline for outline in floor.obstacles}
    # Machines come first: an obstacle's outline may stand for something with no flat sides.
    trips: dict[Target, float] = {}
    for solids in (machines, obstacles):
        for target in _free_sides(floor, solids):
            if (length := _trip(path_finder, floor.home.position, target)) <= _FURTHEST:
                trips[target] = length
        chosen = _best_rulers(trips)
        if _scale_error(chosen) <= _GOOD_SCALE:
            break
    if not chosen:
        raise InputError(
            f"calibration needs a machine or an obstacle within {1000 * _FIRST_TRIP:g} mm of home"
            f" that has a flat side of {1000 * _NARROWEST:g} mm or more, with room in front of it"
        )
    if _scale_error(chosen) > _LOOSEST_SCALE:
        raise InputError(
            f"calibration needs more flat sides within {_FURTHEST:g} m of home; stand two boxes on"
            " the table, 400 mm or more apart, and add them to the floor as obstacles"
        )
    tour = [chosen.pop(0)]
    while chosen:
        here = tour[-1].facing(STANDOFF).position
        tour.append(min(chosen, key=lambda target: _trip(path_finder, here, target)))
        chosen.remove(tour[-1])
    return [*tour, tour[0]]


def _best_rulers(trips: Mapping[Target, float]) -> list[Target]:
    """The nearest side, then whichever adds most to what is known. None, if none is near."""
    if min(trips.values(), default=math.inf) > _FIRST_TRIP:
        return []
    chosen = [min(trips, key=trips.__getitem__)]
    while len(chosen) < min(len(trips), _MOST_TARGETS):
        others = [target for target in trips if target not in chosen]
        chosen.append(max(others, key=lambda t: np.linalg.det(_information([*chosen, t]))))
    return chosen


def _obstacle_name(outline: Outline) -> str:
    middle = shapely.Polygon(outline).centroid
    return f"the obstacle at ({middle.x:.2f}, {middle.y:.2f}) m"


def _free_sides(floor: Floor, solids: Mapping[str, Outline]) -> list[Target]:
    """Never the table's edge, which may have no wall."""
    area = floor.open_area()
    half_width = ROBOT_RADIUS + _ELBOW_ROOM
    outlines = {name: shapely.LinearRing(outline) for name, outline in solids.items()}
    targets = []
    for side in Walls(area, reach=0.0).all:
        if side.length < _NARROWEST - 1e-9:
            continue
        middle = shapely.Point(Target("", side).facing(-ROBOT_RADIUS).position)
        for name, outline in outlines.items():
            if outline.distance(middle) < 1e-6:
                target = Target(name, side)
                gaps = (1e-4 - ROBOT_RADIUS, STANDOFF + half_width)
                lane = shapely.LineString([target.facing(gap).position for gap in gaps])
                if area.covers(lane.buffer(half_width, cap_style="flat")):
                    targets.append(target)
                break
    return targets


def _trip(path_finder: PathFinder, start: Point, target: Target) -> float:
    goal = target.facing(STANDOFF).position
    if math.dist(start, goal) > 2 * _FURTHEST:
        return math.inf
    try:
        return float(shapely.LineString(path_finder.plan(start, goal)).length)
    except RouteError:
        return math.inf


def _scale_error(targets: list[Target]) -> float:
    return 0.001 * math.sqrt(np.linalg.inv(_information(targets))[0, 0]) if targets else math.inf


def _information(targets: list[Target]) -> NDArray[np.float64]:
    """What the distances to these sides tell of the scale, the start's x and y, and a bias."""
    first = targets[0].facing(-ROBOT_RADIUS)
    rows = np.array(
        [
            [(y - first.y) * dx - (x - first.x) * dy, -dy, dx, 1.0]
            for x, y, dx, dy, _ in (target.side for target in targets)
        ]
    )
    # Beforehand, the start and the sensors' bias in distance are known to some 4 mm.
    return np.asarray(rows.T @ rows + np.diag([1e-4, 0.06, 0.06, 0.06]))
