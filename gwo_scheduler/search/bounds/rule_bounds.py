"""What set-ups and closed times add to the makespan's bound, and the bound on tardiness."""

import heapq
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from gwo_scheduler.search.arrays.rules.rule_arrays import Rules
from gwo_scheduler.search.arrays.shop import Shop
from gwo_scheduler.search.bounds.open_clock import OpenClock
from gwo_scheduler.search.bounds.shortest_routings import Routings

# These keep the effort linear.
_MOST_GROUPS = 24  # of machines, the busiest first
_MOST_CALENDARS = 4  # in a group. With more, it counts as always open
_WEIGHT_LEVELS = 4
_MOST_POSTPONEMENTS = 3  # of work that may not pause


class _Job(NamedTuple):
    """An operation that is in each plan of its lot."""

    order: int
    work: int  # the same for all lots of its product
    head: int
    time: int
    tail: int


class RuleBounds:
    """`makespan` is in ticks, and `tardiness` in ticks times the rules' weights."""

    def __init__(
        self, shop: Shop, rules: Rules, routings: list[Routings], interrupted: Callable[[], bool]
    ) -> None:
        self._shop, self._rules = shop, rules
        self._free: list[int] = shop.starts["free"][len(routings) :].tolist()  # per station
        self._clocks = _clocks(rules)
        self._ways, self._works, self._set_ups = _least_ways(shop, rules)
        self._jobs: defaultdict[int, list[_Job]] = defaultdict(list)  # by their stations' bits
        self._finishes: defaultdict[int, int] = defaultdict(int)  # per order, were it alone
        for lot, (order, routing) in enumerate(zip(rules.orders.tolist(), routings, strict=True)):
            end = routing.earliest_end if interrupted() else self._add_lot(lot, order, routing)
            self._finishes[order] = max(self._finishes[order], end)
        self.makespan = max(self._finishes.values())
        self._dues: list[tuple[int, float]] = rules.dues.tolist()
        alone = sum(
            weight * max(0, self._finishes[order] - due)
            for order, (due, weight) in enumerate(self._dues)
        )
        queueing = 0.0
        for stations, jobs in self._groups():
            if interrupted():
                break
            self.makespan = max(self.makespan, self._last_finish(stations, jobs))
            queueing = max(queueing, self._queueing(stations, jobs))
        total = alone + queueing
        is_exact = total < 2**52 and all(weight.is_integer() for _, weight in self._dues)
        self.tardiness = math.floor(total if is_exact else total * (1 - 1e-9))

    def _add_lot(self, lot: int, order: int, routing: Routings) -> int:
        """Returns its earliest end. Someone must have set a machine up before any lot's work."""
        first = int(self._shop.parts["first_operation"][lot])
        finish, last, end = routing.earliest_end, -1, 0
        for operation in sorted(routing.heads):
            head, tail, work = (
                routing.heads[operation],
                routing.tails[operation],
                self._works[operation],
            )
            word, bit = divmod(last - first, 64)
            if last >= 0 and int(self._shop.predecessors[operation, word]) >> bit & 1:
                head = max(head, end)
            ways, spans = self._ways[operation], []
            for station, time in ways.items():
                set_up = self._clocks[station].finish(
                    self._free[station], self._set_ups[work][station]
                )
                spans.append(self._span(station, max(head, set_up), time))
            head, end, last = min(spans)[0], min(end for _, end in spans), operation
            job = _Job(order, work, head, min(ways.values()), tail)
            self._jobs[sum(1 << station for station in ways)].append(job)
            finish = max(finish, end + tail)
        return finish

    def _span(self, station: int, start: int, time: int) -> tuple[int, int]:
        """The work can neither start nor end sooner."""
        clock = self._clocks[station]
        end = clock.finish(start, time)
        for _ in range(0 if self._rules.pausing else _MOST_POSTPONEMENTS):
            if end == start + time:
                break
            start = end - time
            end = clock.finish(start, time)
        return start, end

    def _groups(self) -> Iterator[tuple[list[int], list[_Job]]]:
        """Groups of machines, each with the work that can't be done elsewhere."""
        jobs, everywhere = self._jobs, 0
        loads = {group: sum(job.time for job in jobs[group]) / group.bit_count() for group in jobs}
        for group in filter(loads.__getitem__, loads):
            everywhere |= group
        busiest = heapq.nlargest(_MOST_GROUPS, loads, key=loads.__getitem__)
        for group in filter(None, dict.fromkeys([everywhere, *busiest])):
            stations = [station for station in range(group.bit_length()) if group >> station & 1]
            yield stations, [job for other in jobs if not other & ~group for job in jobs[other]]

    def _last_finish(self, stations: list[int], jobs: list[_Job]) -> int:
        set_ups = sum(min(self._set_ups[work].values()) for work in {job.work for job in jobs})
        work, head = sum(job.time for job in jobs), min(job.head for job in jobs)
        (end,) = self._ends(stations, head, [work], [work + set_ups])
        return end + min(job.tail for job in jobs)

    def _queueing(self, stations: list[int], jobs: list[_Job]) -> float:
        """The tardiness that orders add by sharing these machines.

        The k-th of them to get through can't do so before the k shortest could. Pairing those
        times with the due dates in order gives the least sum. Weights are taken a layer at a time.
        """
        if not self._dues:
            return 0.0
        works: defaultdict[int, int] = defaultdict(int)
        tails: dict[int, int] = {}
        users: defaultdict[int, set[int]] = defaultdict(set)
        for job in jobs:
            works[job.order] += job.time
            tails[job.order] = min(tails.get(job.order, job.tail), job.tail)
            users[job.work].add(job.order)
        with_set_ups = works.copy()
        for work, sharing in users.items():
            if len(sharing) == 1:
                with_set_ups[min(sharing)] += min(self._set_ups[work].values())
        weights = sorted({self._dues[order][1] for order in works} - {0.0})
        levels = weights[:: -(-len(weights) // _WEIGHT_LEVELS) or 1]
        head, total = min(job.head for job in jobs), 0.0
        for below, level in zip([0.0, *levels], levels, strict=False):
            orders = [order for order in works if self._dues[order][1] >= level]
            dues = sorted(max(self._dues[o][0], self._finishes[o]) - tails[o] for o in orders)
            sums = (accumulate(sorted(each[o] for o in orders)) for each in (works, with_set_ups))
            ends = self._ends(stations, head, *sums)
            total += (level - below) * sum(max(0, a - b) for a, b in zip(ends, dues, strict=True))
        return total

    def _ends(
        self, stations: Sequence[int], head: int, works: Iterable[int], with_set_ups: Iterable[int]
    ) -> Iterator[int]:
        """For each amount of work. Some machine does at least its share, and may set up early."""
        clocks = {self._clocks[station] for station in stations}
        clocks = clocks if len(clocks) <= _MOST_CALENDARS else {OpenClock((), (), 1)}
        free, count = min(self._free[station] for station in stations), len(stations)
        for work, whole in zip(works, with_set_ups, strict=True):
            yield max(
                min(clock.finish(start, -(-amount // count)) for clock in clocks)
                for start, amount in ((head, work), (free, whole))
            )


def _clocks(rules: Rules) -> list[OpenClock]:
    """Per station. Those with one calendar share one."""
    periods, made, clocks = rules.periods.tolist(), {}, []
    for key in rules.stations[["first_closed", "end_closed", "end_weekly"]].tolist():
        first, middle, end = key
        if key not in made:
            made[key] = OpenClock(periods[first:middle], periods[middle:end], rules.week)
        clocks.append(made[key])
    return clocks


def _least_ways(
    shop: Shop, rules: Rules
) -> tuple[list[dict[int, int]], list[int], dict[int, dict[int, int]]]:
    """Each operation's time by station and its work, and each work's set-up by station."""
    ways: list[dict[int, int]] = [{} for _ in shop.operations]
    works, last_works = [0] * len(ways), rules.stations["work"].tolist()
    set_ups: defaultdict[int, dict[int, int]] = defaultdict(dict)
    options = shop.options[["time", "operation", "station"]].tolist()
    rows = zip(options, rules.ways[["set_up", "work"]].tolist(), strict=True)
    for (time, operation, station), (set_up, work) in rows:
        ways[operation].setdefault(station, time)  # the quickest comes first
        works[operation] = work
        due = 0 if last_works[station] == work else set_up
        set_ups[work][station] = min(set_ups[work].get(station, due), due)
    return ways, works, set_ups
