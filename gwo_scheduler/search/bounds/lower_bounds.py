"""Lower bounds, in ticks, that no schedule can beat."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from gwo_scheduler.search.encoding import Encoding
from gwo_scheduler.search.routes import RouteFinder, Routes
from gwo_scheduler.search.shop import Shop

# How many groups of machines are tried, the busiest first.
_MOST_GROUPS = 60

_Job = tuple[int, int, int]  # head, time and tail


@dataclass(frozen=True)
class Bounds:
    makespan: int
    driving: int  # as the objective counts it: with empty trips, unless it is `loaded`
    routes: list[Routes]  # per part


def find_bounds(encoding: Encoding, interrupted: Callable[[], bool]) -> Bounds:
    """Once interrupted, it settles for weaker bounds on the remaining parts."""
    shop = encoding.shop
    finder = RouteFinder(shop, timed=encoding.objective != "loaded")
    routes = [finder.find(part, hurry=interrupted()) for part in range(len(shop.parts))]
    loaded = sum(route.least_driving for route in routes)
    travel = loaded + _returns_to_depot(shop)
    makespan = max(
        *(route.earliest_end for route in routes),
        _share(sum(route.least_work for route in routes), len(encoding.cell.machines)),
        int(shop.starts["free"][-1]) + _share(travel, shop.robots) if travel else 0,
        *_machine_bounds(finder, routes),
    )
    grain = encoding.grain
    return Bounds(_share(makespan, grain) * grain, travel if shop.count_empty else loaded, routes)


def _share(total: int, count: int) -> int:
    return -(-total // count)


def _returns_to_depot(shop: Shop) -> int:
    """Each part but a robot's first is fetched by an empty trip, unless parts are brought back."""
    if not shop.depot or (shop.options["station"] == shop.depot).any():
        return 0
    at_depot = shop.starts["place"] == shop.depot
    fetched = max(0, int(at_depot[: len(shop.parts)].sum() - at_depot[shop.first_robot :].sum()))
    return fetched * int(shop.changeover[1 : shop.depot, shop.depot].min())


def _machine_bounds(finder: RouteFinder, routes: list[Routes]) -> Iterator[int]:
    """For each group of machines, from the operations that can't be done elsewhere."""
    jobs: defaultdict[int, list[_Job]] = defaultdict(list)
    free = finder.shop.starts["free"][len(routes) :].tolist()  # per station
    for route in routes:
        for operation, head in route.heads.items():
            ways = finder.ways[operation]
            group = sum(1 << station for station, _, _ in ways)
            start = max(head, min(free[station] for station, _, _ in ways))
            jobs[group].append((start, ways[0][1], route.tails[operation]))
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
