"""Shortest paths through one part's network, as if it had the cell to itself.

A state is the set of operations and choices still pending, with the station that the part is at.
Plans that meet again share their states, so they are never listed one by one.
"""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from gwo_scheduler.search.shop import Shop

# Steps in any order make the states multiply. Past this many steps, estimates stand in.
STEP_LIMIT = 400_000


@dataclass(frozen=True)
class Routes:
    """All in ticks. Unless `exact`, the figures are only lower bounds and the routes only good."""

    exact: bool
    least_driving: int
    least_work: int
    earliest_end: int
    shortest: list[int]  # the options of the route with the least driving
    quickest: list[int]
    heads: dict[int, int]  # per operation of every plan: its earliest start
    tails: dict[int, int]  # and the least time that must follow its end


class _Label(NamedTuple):
    cost: int
    tie_break: int
    option: int
    previous: "_Label | None"


class RouteFinder:
    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        self.steps_left = STEP_LIMIT + 10 * len(shop.options)
        stations = shop.first_robot - len(shop.parts)
        self.travel: list[list[int]] = shop.changeover[:stations, :stations].tolist()
        self.operations = shop.operations.tolist()
        self.branch_ends = shop.branches["end"].tolist()
        self.ways: list[list[tuple[int, int, int]]] = [[] for _ in self.operations]
        seen = set()
        for option, (time, operation, station, *_) in enumerate(shop.options.tolist()):
            if (operation, station) not in seen:
                seen.add((operation, station))
                self.ways[operation].append((station, time, option))

    def find(self, part: int) -> Routes:
        network = _Network(self, part)
        work, plan = network.lightest_plan()
        if self.shop.lanes > self.shop.first_robot and (graph := self._explore(network)):
            return self._search(network, graph, work)
        options = [self.ways[operation][0][2] for operation in plan]
        heads, tails = network.margins()
        exact = self.shop.lanes == self.shop.first_robot
        return Routes(exact, 0, work, network.release + work, options, options, heads, tails)

    def _explore(self, network: "_Network") -> dict[int, list[tuple[int, int]]] | None:
        """Each pending set's steps, as (operation or -1, the next set), in order of progress."""
        graph: dict[int, list[tuple[int, int]]] = {}
        queue, widths = [-network.everything], {network.everything: 1}
        while queue:
            pending = -heapq.heappop(queue)
            graph[pending] = list(network.steps(pending))
            for operation, rest in graph[pending]:
                width = len(self.ways[operation]) if operation >= 0 else widths[pending]
                self.steps_left -= 10 + width * widths[pending]
                if rest not in widths:
                    heapq.heappush(queue, -rest)
                widths[rest] = min(widths.get(rest, 0) + width, len(self.travel))
            if self.steps_left < 0:
                return None
        return graph

    def _search(
        self, network: "_Network", graph: dict[int, list[tuple[int, int]]], work: int
    ) -> Routes:
        by_driving = self._labels(network, graph, driving_first=True)
        by_time = self._labels(network, graph, driving_first=False)
        shortest, quickest = (min(each[0].values(), key=_costs) for each in (by_driving, by_time))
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
        return Routes(
            exact=True,
            least_driving=shortest.cost,
            least_work=work,
            earliest_end=network.release + quickest.cost,
            shortest=_options(shortest),
            quickest=_options(quickest),
            heads={operation: heads[operation] for operation in network.mandatory},
            tails={operation: tails[operation] for operation in network.mandatory},
        )

    def _labels(
        self, network: "_Network", graph: dict[int, list[tuple[int, int]]], driving_first: bool
    ) -> dict[int, dict[int, _Label]]:
        labels: dict[int, dict[int, _Label]] = {pending: {} for pending in graph}
        labels[network.everything][self.shop.depot] = _Label(0, 0, -1, None)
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


class _Network:
    """One part's operations and choices as bits: first the operations, then the choices."""

    def __init__(self, finder: RouteFinder, part: int) -> None:
        shop = finder.shop
        self.release, self.first, end, self.root, first_choice, end_choice, self.reorderable = (
            shop.parts[part].tolist()
        )
        self.count = end - self.first
        self.everything = (1 << self.count + end_choice - first_choice) - 1
        self.times = [ways[0][1] for ways in finder.ways[self.first : end]]
        self.branch_of = [operation[1] for operation in finder.operations[self.first : end]]
        self.mandatory = [self.first + i for i, b in enumerate(self.branch_of) if b == self.root]
        rows = shop.predecessors[self.first : end]
        self.before = [int.from_bytes(row.tobytes(), "little") for row in rows]
        # Per branch: its bits with all those below it, and the choices that lead to it.
        self.bits = dict.fromkeys(range(self.root, finder.branch_ends[self.root]), 0)
        self.above: dict[int, list[int]] = {self.root: []}
        self.choices: list[tuple[int, list[int]]] = []  # its parent and its arms
        for index, branch in enumerate(self.branch_of):
            self.bits[branch] |= 1 << index
        for _, parent, arm, end_arm, _ in shop.choices[first_choice:end_choice].tolist():
            arms = []
            while arm < end_arm:
                arms.append(arm)
                self.above[arm] = [*self.above[parent], len(self.choices)]
                arm = finder.branch_ends[arm]
            self.choices.append((parent, arms))
        for choice, (parent, arms) in reversed(list(enumerate(self.choices))):
            self.bits[parent] |= 1 << self.count + choice | sum(self.bits[arm] for arm in arms)

    def steps(self, pending: int) -> Iterator[tuple[int, int]]:
        """Decides a choice that holds up a free operation, or else does any free operation."""
        free, unseen = [], pending & (1 << self.count) - 1
        while unseen:
            index = (unseen & -unseen).bit_length() - 1
            unseen &= unseen - 1
            if self.before[index] & pending:
                continue
            for choice in self.above[self.branch_of[index]]:
                if pending >> self.count + choice & 1:
                    arms = [self.bits[arm] for arm in self.choices[choice][1]]
                    rest = pending & ~(sum(arms) | 1 << self.count + choice)
                    yield from ((-1, rest | pending & arm) for arm in arms)
                    return
            free.append(index)
            if not self.reorderable:
                break
        yield from ((self.first + index, pending & ~(1 << index)) for index in free)
        if pending and not free:
            yield -1, 0

    def lightest_plan(self) -> tuple[int, list[int]]:
        """The least machine time of any plan, and that plan's operations in an allowed order."""
        work = dict.fromkeys(self.bits, 0)
        for branch, time in zip(self.branch_of, self.times, strict=True):
            work[branch] += time
        left_out = 0
        for parent, arms in reversed(self.choices):
            best = min(arms, key=work.__getitem__)
            work[parent] += work[best]
            left_out |= sum(self.bits[arm] for arm in arms if arm != best)
        plan = [self.first + index for index in range(self.count) if not left_out >> index & 1]
        return work[self.root], plan

    def margins(self) -> tuple[dict[int, int], dict[int, int]]:
        """Heads and tails, from a chain of mandatory operations that precede one another."""
        heads, tails = dict.fromkeys(self.mandatory, self.release), dict.fromkeys(self.mandatory, 0)
        links = [
            (self.first + earlier, later)
            for later in self.mandatory
            if (earlier := self._last_mandatory_before(later - self.first)) >= 0
        ]
        for earlier, later in links:
            heads[later] = heads[earlier] + self.times[earlier - self.first]
        for earlier, later in reversed(links):
            tails[earlier] = max(tails[earlier], tails[later] + self.times[later - self.first])
        return heads, tails

    def _last_mandatory_before(self, index: int) -> int:
        optional = sum(self.bits[a] for p, arms in self.choices if p == self.root for a in arms)
        return (self.before[index] & ~optional).bit_length() - 1
