"""The planner's paths between many places at once, which share most of the work."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np
import shapely
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import dijkstra

from khepera_driver.navigation.errors import RouteError
from khepera_driver.navigation.geometry import Point
from khepera_driver.navigation.planner import _GRAZE, Planner


class AllPathsPlanner(Planner):
    def plan_between(self, places: Mapping[str, Point]) -> dict[tuple[str, str], list[Point]]:
        """One path for each pair of names, in the order given. Raises RouteError, naming them."""
        count = len(self._corners)
        exits = []
        for name, point in places.items():
            try:
                exits.append(self._way_out(point))
            except RouteError as error:
                raise RouteError(f"from {name}: {error}") from None
        nodes = np.vstack([self._corners, *exits])
        ends = dict(zip(places, range(count, len(nodes)), strict=True))
        candidates = np.array([(end, other) for end in ends.values() for other in range(end)])
        if not len(candidates):
            return {}
        edges = np.vstack([self._edges, self._visible(nodes, candidates)])
        lengths = np.linalg.norm(nodes[edges[:, 0]] - nodes[edges[:, 1]], axis=1)
        graph = coo_matrix((lengths + _GRAZE, edges.T.astype(np.int32)), shape=(len(nodes),) * 2)
        _, onward = dijkstra(graph, False, list(ends.values()), return_predecessors=True)
        paths = {}
        for start, goal in combinations(places, 2):
            chain = [ends[start]]
            while chain[-1] != ends[goal]:
                chain.append(onward[ends[goal] - count, chain[-1]])
                if chain[-1] < 0:
                    raise RouteError(f"from {start} to {goal}: {self._no_path()}")
            line = shapely.LineString([places[start], *nodes[chain], places[goal]])
            paths[start, goal] = [(x, y) for x, y in line.simplify(_GRAZE).coords]
        return paths
