"""Takes a stretch of a part's tasks out of the list, and puts its new ones where they fit best."""

import numpy as np

from gwo_scheduler.search.arrays.compilation import Record, inner, signed
from gwo_scheduler.search.arrays.randomness import uniform
from gwo_scheduler.search.arrays.shop import Shop
from gwo_scheduler.search.arrays.task_list import effort, needs_trip, set_operation, set_trip
from gwo_scheduler.search.hybrid.annealing.kernels.sweep import Sweep, copy_lanes

_HORIZON = 2  # how far past the old tasks the new ones may go, in tasks per lane
_PATH_WEIGHT = 0.1  # of the longest chain through a new task, even where it is not critical


@inner
def reinsert(
    shop: Shop,
    sweep: Sweep,
    part: int,
    origin: int,
    first: int,
    old_end: int,
    new_end: int,
    count: int,
) -> bool:
    """Replaces the part's operations `first` to `old_end` by the routing's `first` to `new_end`.

    Rows 1 and 2 of `sweep.numbers` hold the positions of its `count` next operations and the new
    routing. `origin` is where the part is at the cursor.
    """
    state, tasks, links = sweep.state[0], sweep.tasks, sweep.links
    positions, routing, gaps = sweep.numbers[1], sweep.numbers[2], sweep.numbers[3]
    low, ready, removed = state.cursor, sweep.lanes[part].free, signed(sweep.lanes[part].upcoming)
    if first > 0:
        before = positions[first - 1]
        low, ready = before + 1, links[before].start + tasks[before].duration
        origin = signed(shop.options[tasks[before].option].station)
        removed = signed(links[before].next_of_part)
    # The trip to the next operation changes too, and that operation must be free to follow it.
    if shop.robots > 0 and old_end < count:
        changed = shop.options[routing[new_end - 1]].station if new_end > first else origin
        was = (
            shop.options[tasks[positions[old_end - 1]].option].station
            if old_end > first
            else origin
        )
        if changed != was:
            old_end += 1
            new_end += 1
    high = signed(links[positions[old_end - 1]].next_of_part) if old_end > first else removed

    spare = added = state.end + 1
    for index in range(first, new_end):
        if needs_trip(shop, origin, routing[index]):
            set_trip(shop, tasks[added], origin, routing[index])
            added += 1
        set_operation(shop, tasks[added], routing[index])
        origin = signed(shop.options[routing[index]].station)
        added += 1
    remaining, driving, work = links[high].tail, 0, 0
    for index in range(spare, added):
        remaining += tasks[index].duration
        more_driving, more_work = effort(shop, tasks[index], 0)
        driving += more_driving
        work += more_work
    index, end = removed, low
    while index < high:
        less_driving, less_work = effort(shop, tasks[index], 0)
        driving -= less_driving
        work -= less_work
        end = index + 1
        index = signed(links[index].next_of_part)
    guide = state.driving_weight * driving + state.work_weight * work
    if guide > state.allowance + 1.5 * state.margin * state.temperature:
        return False

    copy_lanes(sweep.trial, sweep.lanes, len(shop.parts), shop.lanes)
    horizon = min(high, end + int(_HORIZON * shop.lanes))
    gap, old, is_new = low, removed, False
    for index in range(spare, added):
        remaining -= tasks[index].duration
        gap, ready = _place(
            shop, sweep, tasks[index], gap, horizon, removed, high, ready, remaining
        )
        gaps[index - spare] = gap
        is_new = is_new or old >= high or not _is_as_before(sweep, tasks[index], old, high)
        old = signed(links[old].next_of_part)
    if not is_new and old >= high:
        return False

    state.window_end = max(end, gap)
    length, placed = 0, spare
    for index in range(state.cursor, state.window_end + 1):
        while placed < added and gaps[placed - spare] == index:
            sweep.window[length] = placed
            length += 1
            placed += 1
        if index < state.window_end and (index < low or tasks[index].part != part):
            sweep.window[length] = index
            length += 1
    state.window_length = length
    return True


@inner
def _place(
    shop: Shop,
    sweep: Sweep,
    task: Record,
    low: int,
    horizon: int,
    removed: int,
    high: int,
    ready: int,
    remaining: int,
) -> tuple[int, int]:
    """Chooses the task's resource and the index that it goes in front of. Also returns its end.

    Gaps are judged by the old starts and tails, which is only an estimate.
    """
    if task.is_trip and shop.relaxed:
        task.resource = task.part
        return low, ready + task.duration
    state, tasks, links, change = sweep.state[0], sweep.tasks, sweep.links, shop.changeover
    first, end = signed(task.resource), signed(task.resource) + 1
    weight = state.work_weight
    if task.is_trip:
        first, end, weight = shop.first_robot, shop.lanes, state.driving_weight * shop.count_empty
    least, best_gap, best_end, best_next = np.inf, low, ready, state.end
    for resource in range(first, end):
        lane = sweep.trial[resource]
        free, place, upcoming, gap = lane.free, lane.place, signed(lane.upcoming), low
        while True:
            if removed <= upcoming < high and tasks[upcoming].part == task.part:
                upcoming = signed(links[upcoming].next_on_resource)
                continue
            following = tasks[upcoming]
            if upcoming >= low:
                approach, onward = change[place, task.entry], change[task.exit, following.entry]
                finish = max(ready, free + approach) + task.duration
                path = finish + max(remaining, onward + links[upcoming].tail)
                cost = (
                    state.makespan_weight * (max(path - state.makespan, 0) + _PATH_WEIGHT * path)
                    + weight * (approach + onward - change[place, following.entry])
                    + 0.8 * state.margin * state.temperature * uniform(state)
                )
                if cost < least:
                    least, best_gap, best_end, best_next = cost, gap, finish, upcoming
                    task.resource = resource
                if upcoming >= horizon:
                    break
                gap = upcoming + 1
            free, place = max(free, links[upcoming].start) + following.duration, following.exit
            upcoming = signed(links[upcoming].next_on_resource)
    lane = sweep.trial[task.resource]
    lane.free, lane.place, lane.upcoming = best_end, task.exit, best_next
    return best_gap, best_end


@inner
def _is_as_before(sweep: Sweep, task: Record, old: int, high: int) -> bool:
    """Whether the task just placed is the old one again, in front of the same task."""
    tasks = sweep.tasks
    if task.resource == task.part:
        return bool(task.option == tasks[old].option and tasks[old].is_trip)
    following = signed(sweep.links[old].next_on_resource)
    while following < high and tasks[following].part == task.part:
        following = signed(sweep.links[following].next_on_resource)
    return bool(
        task.option == tasks[old].option
        and task.resource == tasks[old].resource
        and sweep.trial[task.resource].upcoming == following
    )
