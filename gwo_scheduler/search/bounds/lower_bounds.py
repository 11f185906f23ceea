"""Lower bounds, in ticks, that no schedule can beat."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from gwo_scheduler.search.arrays.from_cell import Encoding
from gwo_scheduler.search.arrays.shop import Shop
from gwo_scheduler.search.bounds.rule_bounds import RuleBounds
from gwo_scheduler.search.bounds.shortest_routings import RoutingFinder, Routings

# How many groups of machines are tried, the busiest first.
_MOST_GROUPS = 60

_Job = tuple[int, int, int]  # head, time and tail


@dataclass(frozen=True)
class Bounds:
    makespan: int
    driving: int  # as the objective counts it: with empty trips, unless it is `loaded`
    tardiness: int  # times the rules' weights; 0 unless that is the objective
    routings: list[Routings]  # per part


def find_bounds(encoding: Encoding, interrupted: Callable[[], bool]) -> Bounds:
    """Once interrupted, it settles for weaker bounds on the remaining parts."""
    shop = encoding.shop
    finder = RoutingFinder(shop, timed=encoding.objective != "loaded")
    routings = [finder.find(part, hurry=interrupted()) for part in range(len(shop.parts))]
    loaded = sum(routing.least_driving for routing in routings)
    travel = loaded + _returns_to_depot(shop)
    makespan = max(
        *(routing.earliest_end for routing in routings),
        _share(sum(routing.least_work for routing in routings), len(encoding.cell.machines)),
        int(shop.starts["free"][-1]) + _share(travel, shop.robots) if travel else 0,
        *_machine_bounds(finder, routings),
    )
    grain, tardiness = encoding.grain, 0
    if encoding.rules:  # they only ever delay, so the bounds above hold with them too
        ruled = RuleBounds(shop, encoding.rules, routings, interrupted)
        makespan, tardiness = max(makespan, ruled.makespan), ruled.tardiness
    driving = travel if shop.count_empty else loaded
    return Bounds(_share(makespan, grain) * grain, driving, tardiness, routings)


def _share(total: int, count: int) -> int:
    return -(-total // count)


def _returns_to_depot(shop: Shop) -> int:
    """Each part but a robot's first is fetched by an empty trip, unless parts are brought back."""
    if not shop.depot or (shop.options["station"] == shop.depot).any():
        return 0
    at_depot = shop.starts["place"] == shop.depot
    fetched = max(0, int(at_depot[: len(shop.parts)].sum() - at_depot[shop.first_robot :].sum()))
    return fetched * int(shop.changeover[1 : shop.depot, shop.depot].min())


def _machine_bounds(finder: RoutingFinder, routings: list[Routings]) -> Iterator[int]:
    """For each group of machines, from the operations that can't be done elsewhere."""
    jobs: defaultdict[int, list[_Job]] = defaultdict(list)
    free = finder.shop.starts["free"][len(routings) :].tolist()  # per station
    for routing in routings:
        for operation, head in routing.heads.items():
            ways = finder.ways[operation]
            group = sum(1 << station for station, _, _ in ways)
            start = max(head, min(free[station] for station, _, _ in ways))
            jobs[group].append((start, ways[0][1], routing.tails[operation]))
    loads = {group: sum(job[1] for job in jobs[group]) / group.bit_count() for group in jobs}
    for group in heapq.nlargest(_MOST_GROUPS, loads, key=loads.__getitem__):
        confined = [job for other in jobs if not other & ~group for job in jobs[other]]
        if group.bit_count() == 1:
            yield _preemptive_makespan(confined)
        else:
            heads, times, tails = zip(*confined, strict=True)
            yield min(heads) + _share(sum(times), group.bit_count()) + min(tails)


def _preemptive_makespan(jobs: list[_Job]) -> int:
    """Jackson's rule: a machine that may interrupt work always runs the longest tail."""
    unreleased = sorted(jobs, reverse=True)
    ready: list[tuple[int, int]] = []
    now = makespan = 0
    while unreleased or ready:
        if not ready:
            now = max(now, unreleased[-1][0])
        while unreleased and unreleased[-1][0] <= now:
            _, time, tail = unreleased.pop()
            heapq.heappush(ready, (-tail, time))
        negative_tail, time = heapq.heappop(ready)
        run = min(time, unreleased[-1][0] - now) if unreleased else time
        now += run
        if run < time:
            heapq.heappush(ready, (negative_tail, time - run))
        else:
            makespan = max(makespan, now - negative_tail)
    return makespan
