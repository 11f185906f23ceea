"""Shortest paths through one part's network, as if it had the cell to itself.

A state is the set of operations and choices still pending, with the station that the part is at.
Plans that meet again share their states, so they are never listed one by one.
"""

import heapq
from dataclasses import dataclass
from typing import NamedTuple

from gwo_scheduler.search.arrays.network import Network
from gwo_scheduler.search.arrays.shop import Shop

# Steps in any order make the states multiply. Beyond an allowance of its own, a part draws on
# this many steps for the whole cell, and then estimates stand in.
_STEP_LIMIT = 400_000
_LOOK_AHEAD = 64  # operations, for the guess that then stands in


@dataclass(frozen=True)
class Routings:
    """All in ticks. Past the step limit, the figures are lower bounds and the routings guesses."""

    least_driving: int
    least_work: int
    earliest_end: int
    shortest: list[int]  # the options of the routing with the least driving
    quickest: list[int]
    heads: dict[int, int]  # per operation of every plan: its earliest start
    tails: dict[int, int]  # and the least time that must follow its end


class _Label(NamedTuple):
    cost: int
    tie_break: int
    option: int
    previous: "_Label | None"


class RoutingFinder:
    """Unless `timed`, only the driving matters, and the figures on time are rough lower bounds."""

    def __init__(self, shop: Shop, timed: bool) -> None:
        self.shop, self._timed = shop, timed
        self._spare_steps = _STEP_LIMIT
        stations = shop.first_robot - len(shop.parts)
        self.travel: list[list[int]] = shop.changeover[:stations, :stations].tolist()
        self.ways: list[list[tuple[int, int, int]]] = [[] for _ in shop.operations]
        seen = set()
        for option, (time, operation, station, *_) in enumerate(shop.options.tolist()):
            if (operation, station) not in seen:
                seen.add((operation, station))
                self.ways[operation].append((station, time, option))

    def find(self, part: int, hurry: bool) -> Routings:
        network = Network(self.shop, part)
        work, plan = network.lightest_plan()
        thorough = self.shop.robots > 0 and not hurry
        if thorough and (graph := self._explore(network)):
            return self._search(network, graph, work)
        quickest = [self.ways[operation][0][2] for operation in plan]
        shortest = self._nearest_first(network, plan) if thorough else quickest
        heads, tails = network.margins()
        return Routings(0, work, network.release + work, shortest, quickest, heads, tails)

    def _nearest_first(self, network: Network, plan: list[int]) -> list[int]:
        """A short routing through a plan, by always going to the nearest free operation."""
        routing: list[int] = []
        left, at = plan.copy(), network.place
        pending = sum(1 << operation - network.first for operation in plan)
        while left:
            _, operation, at, option = min(
                (self.travel[at][station], operation, station, option)
                for operation in left[:_LOOK_AHEAD]
                if not network.before[operation - network.first] & pending
                for station, _, option in self.ways[operation]
            )
            routing.append(option)
            left.remove(operation)
            pending ^= 1 << operation - network.first
        return routing

    def _explore(self, network: Network) -> dict[int, list[tuple[int, int]]] | None:
        """Each pending set's steps, as (operation or -1, the next set), in order of progress."""
        graph: dict[int, list[tuple[int, int]]] = {}
        own_steps = 200 * network.count
        queue, widths = [-network.everything], {network.everything: 1}
        while queue:
            pending = -heapq.heappop(queue)
            graph[pending] = list(network.steps(pending))
            for operation, rest in graph[pending]:
                width = len(self.ways[operation]) if operation >= 0 else widths[pending]
                own_steps -= 10 + width * widths[pending]
                if rest not in widths:
                    heapq.heappush(queue, -rest)
                widths[rest] = min(widths.get(rest, 0) + width, len(self.travel))
            if own_steps + self._spare_steps < 0:
                break
        self._spare_steps = max(0, self._spare_steps + min(own_steps, 0))
        return None if queue else graph

    def _search(
        self, network: Network, graph: dict[int, list[tuple[int, int]]], work: int
    ) -> Routings:
        by_driving = self._labels(network, graph, driving_first=True)
        shortest = min(by_driving[0].values(), key=_costs)
        if not self._timed:
            routing = _options(shortest)
            return Routings(shortest.cost, work, network.release + work, routing, routing, {}, {})
        by_time = self._labels(network, graph, driving_first=False)
        quickest = min(by_time[0].values(), key=_costs)
        heads: dict[int, int] = {}
        tails: dict[int, int] = {}
        onward = {0: dict.fromkeys(by_time[0], 0)}  # the least time left, per set and station
        for pending in list(graph)[-2::-1]:
            left = onward[pending] = dict.fromkeys(by_time[pending], 2**62)
            for operation, rest in graph[pending]:
                if operation < 0:
                    left.update({at: min(left[at], onward[rest][at]) for at in left})
                    continue
                for station, time, _ in self.ways[operation]:
                    tail, head = onward[rest][station], heads.get(operation, 2**62)
                    tails[operation] = min(tails.get(operation, tail), tail)
                    for at, label in by_time[pending].items():
                        trip = self._trip(at, station)
                        left[at] = min(left[at], trip + time + tail)
                        head = min(head, network.release + label.cost + trip)
                    heads[operation] = head
        return Routings(
            least_driving=shortest.cost,
            least_work=work,
            earliest_end=network.release + quickest.cost,
            shortest=_options(shortest),
            quickest=_options(quickest),
            heads={operation: heads[operation] for operation in network.mandatory},
            tails={operation: tails[operation] for operation in network.mandatory},
        )

    def _labels(
        self, network: Network, graph: dict[int, list[tuple[int, int]]], driving_first: bool
    ) -> dict[int, dict[int, _Label]]:
        labels: dict[int, dict[int, _Label]] = {pending: {} for pending in graph}
        labels[network.everything][network.place] = _Label(0, 0, -1, None)
        for pending, steps in graph.items():
            for operation, rest in steps:
                known = labels[rest]
                for at, label in labels[pending].items():
                    if operation < 0:
                        known[at] = min(known.get(at, label), label, key=_costs)
                        continue
                    for station, time, option in self.ways[operation]:
                        cost, tie_break = self.travel[at][station], self._trip(at, station) + time
                        if not driving_first:
                            cost, tie_break = tie_break, cost
                        costs = (label.cost + cost, label.tie_break + tie_break)
                        if station not in known or costs < known[station][:2]:
                            known[station] = _Label(*costs, option, label)
        return labels

    def _trip(self, origin: int, station: int) -> int:
        return 0 if origin in (0, station) else self.travel[origin][station] + self.shop.handling


def _costs(label: _Label) -> tuple[int, int]:
    return label[:2]


def _options(label: _Label) -> list[int]:
    options = []
    while label.previous is not None:
        options.append(label.option)
        label = label.previous
    return options[::-1]
