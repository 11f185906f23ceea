"""Shortest paths on a visibility graph of the floor, with everything grown by a clearance."""

from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.polygon import orient

from gwo_scheduler.documents.libraries import importing
from gwo_scheduler.floor.errors import RouteError
from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.floor.geometry import Point

Points = NDArray[np.float64]
Indices = NDArray[np.intp]

_CHORDS_PER_QUARTER_CIRCLE = 6
_GRAZE = 1e-6  # m: lets a path run along the very edge of the free space


class PathFinder:
    def __init__(self, floor: Floor, radius: float, clearance: float) -> None:
        """`clearance` is the gap to keep between the robot's rim and anything else."""
        # Here, as it takes a third of a node's start and many nodes never plan a path.
        with importing("scipy"):
            from scipy.sparse import coo_matrix
            from scipy.sparse.csgraph import dijkstra
        self._coo_matrix, self._dijkstra = coo_matrix, dijkstra
        self._radius, self._clearance = radius, clearance
        self._open_area = floor.open_area()
        self._free = self._open_area.buffer(
            -(radius + clearance), quad_segs=_CHORDS_PER_QUARTER_CIRCLE
        )
        self._passable = self._free.buffer(_GRAZE, join_style="mitre")
        shapely.prepare(self._passable)
        self._corners, self._before, self._after = _jutting_corners(self._free)
        self._edges = self._edges_between_corners()

    def plan(self, start: Point, goal: Point) -> list[Point]:
        """The shortest path's points, from `start` to `goal`. Raises RouteError if none exists."""
        nodes, onward = self._search([self._way_out(start), self._way_out(goal)])
        return self._trace(nodes, onward[1], len(self._corners), start, goal)

    def plan_between(self, places: Mapping[str, Point]) -> dict[tuple[str, str], list[Point]]:
        """One path for each pair of names, in the order given. Raises RouteError, naming them."""
        exits = []
        for name, point in places.items():
            try:
                exits.append(self._way_out(point))
            except RouteError as error:
                raise RouteError(f"from {name}: {error}") from None
        if len(places) < 2:
            return {}
        nodes, onward = self._search(exits)
        paths = {}
        for (first, start), (second, goal) in combinations(enumerate(places), 2):
            source, ends = len(self._corners) + first, (places[start], places[goal])
            try:
                paths[start, goal] = self._trace(nodes, onward[second], source, *ends)
            except RouteError as error:
                raise RouteError(f"from {start} to {goal}: {error}") from None
        return paths

    def _search(self, exits: Sequence[Points]) -> tuple[Points, Indices]:
        """The nodes, corners first, and for each exit every node's next one on the way there."""
        nodes = np.vstack([self._corners, *exits])
        ends = list(range(len(self._corners), len(nodes)))
        candidates = [(end, other) for end in ends for other in range(end)]
        edges = np.vstack([self._edges, self._visible(nodes, np.array(candidates))])
        lengths = np.linalg.norm(nodes[edges[:, 0]] - nodes[edges[:, 1]], axis=1)
        # A weight of zero would mean no edge.
        weights = (lengths + _GRAZE, edges.T.astype(np.int32))
        graph = self._coo_matrix(weights, shape=(len(nodes),) * 2)
        _, onward = self._dijkstra(graph, directed=False, indices=ends, return_predecessors=True)
        return nodes, onward

    def _trace(
        self, nodes: Points, onward: Indices, source: int, start: Point, goal: Point
    ) -> list[Point]:
        if onward[source] < 0:
            raise self._no_path()
        chain = [source]
        while onward[chain[-1]] >= 0:
            chain.append(onward[chain[-1]])
        line = shapely.LineString([start, *nodes[chain], goal]).simplify(_GRAZE)
        return [(x, y) for x, y in line.coords]

    def _way_out(self, point: Point) -> Points:
        """The nearest free point: a stop may be nearer to its machine than the clearance."""
        centre = shapely.Point(point)
        if self._passable.covers(centre):
            return np.array(point)
        if not self._open_area.covers(centre):
            raise RouteError(
                f"({point[0]:.3f}, {point[1]:.3f}) m is off the table or inside an obstacle"
            )
        edge = self._open_area.boundary
        room = min(self._radius, edge.distance(centre)) - _GRAZE
        lines = shapely.shortest_line(centre, shapely.get_parts(self._free))
        safe = [line for line in lines if line is not None and edge.distance(line) >= room]
        if not safe:
            raise self._no_path()
        return np.array(min(safe, key=shapely.length).coords[-1])

    def _no_path(self) -> RouteError:
        width = 2000 * (self._radius + self._clearance)
        return RouteError(f"no path is {width:g} mm wide, as the robot and its clearance need")

    def _edges_between_corners(self) -> Indices:
        """A shortest path only ever grazes a corner, which rules out most pairs cheaply."""
        pairs = [np.empty((0, 2), dtype=np.intp)]
        for index, corner in enumerate(self._corners):
            rays = self._corners[:index] - corner
            here = _cross(rays, self._before[index]) * _cross(rays, self._after[index])
            there = _cross(rays, self._before[:index]) * _cross(rays, self._after[:index])
            others = np.flatnonzero(np.minimum(here, there) > -1e-15)
            pairs.append(np.column_stack([np.full_like(others, index), others]))
        return self._visible(self._corners, np.vstack(pairs))

    def _visible(self, nodes: Points, pairs: Indices) -> Indices:
        clear = shapely.covers(self._passable, shapely.linestrings(nodes[pairs]))
        return pairs[np.flatnonzero(clear)]


def _jutting_corners(free: shapely.Geometry) -> tuple[Points, Points, Points]:
    """The corners that jut into the free space, and the vectors to each one's two neighbours."""
    found = [np.empty((3, 0, 2))]
    for part in shapely.get_parts(free):
        if part.is_empty:
            continue
        for ring in shapely.get_rings(orient(part)):  # the free space is on each ring's left
            corners = shapely.get_coordinates(ring)[:-1]
            before = np.roll(corners, 1, axis=0) - corners
            after = np.roll(corners, -1, axis=0) - corners
            found.append(np.array([corners, before, after])[:, _cross(before, after) > 0])
    corners, before, after = np.concatenate(found, axis=1)
    return corners, before, after


def _cross(a: Points, b: Points) -> Points:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]
