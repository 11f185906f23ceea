"""When a machine can do an operation: after its set-up, and while it is open."""

import numpy as np
from numpy.typing import NDArray

from gwo_scheduler.search.arrays.compilation import Record, Records, inner, signed
from gwo_scheduler.search.arrays.rules.rule_arrays import Rules
from gwo_scheduler.search.arrays.shop import Shop
from gwo_scheduler.search.arrays.task_list import WORST


@inner
def set_up_time(shop: Shop, rules: Rules, machine: Record, option: int) -> int:
    """With the changeover, and the changes of tool and TAD."""
    way = rules.ways[option]
    time = shop.changeover[machine.set_up, shop.options[option].set_up]
    if way.work != machine.work:
        time += way.set_up
    row = (rules.rows[machine.row], rules.rows[machine.row + 1])
    return int(time + listed_changeover(rules.families, rules.changeovers, row, way.family))


@inner
def listed_changeover(
    families: NDArray[np.int64], times: NDArray[np.int64], row: tuple[int, int], family: int
) -> int:
    """`row` is a range of the two arrays. A family that it lacks takes no time."""
    low, high = row
    while low < high:
        middle = (low + high) >> 1
        if families[middle] == family:
            return int(times[middle])
        if families[middle] < family:
            low = middle + 1
        else:
            high = middle
    return 0


@inner
def work_span(
    rules: Rules, place: int, machine: Record, set_up: int, ready: int, time: int
) -> tuple[int, int]:
    """The start and end of work that takes `time`, on a lot that is there at `ready`."""
    closed = (machine.closes, machine.opens)
    return open_span(rules, place, machine.free, closed, set_up, ready, time)


@inner
def open_span(
    rules: Rules, place: int, now: int, closed: tuple[int, int], set_up: int, ready: int, time: int
) -> tuple[int, int]:
    """The same, for a machine that is free `now` and is next `closed` in that period."""
    closes, opens = closed
    start = max(now + set_up, ready)
    if start + time <= closes:
        return start, start + time
    is_set_up, start, left = False, -1, set_up
    while True:
        if not is_set_up and (left == 0 or now + left <= closes):
            is_set_up, now, left = True, max(now + left, ready), time
        if now >= opens:
            closes, opens = next_closed(rules, place, now)
        elif is_set_up and now + left <= closes:
            return (now if start < 0 else start), now + left
        else:
            if now < closes and (rules.pausing or not is_set_up):
                left -= closes - now
                if is_set_up and start < 0:
                    start = now
            now = opens


@inner
def next_closed(rules: Rules, place: int, now: int) -> tuple[int, int]:
    """The first closed period that ends after `now`."""
    station = rules.stations[place]
    closes = opens = WORST
    index = _first_after(rules.periods, signed(station.first_closed), station.end_closed, now)
    if index < station.end_closed:
        closes, opens = rules.periods[index].closes, rules.periods[index].opens
    if station.end_closed < station.end_weekly:
        first, week = signed(station.end_closed), now - now % rules.week
        index = _first_after(rules.periods, first, station.end_weekly, now - week)
        if index == station.end_weekly:
            index, week = first, week + rules.week
        if week + rules.periods[index].closes < closes:
            closes, opens = week + rules.periods[index].closes, week + rules.periods[index].opens
    return closes, opens


@inner
def _first_after(periods: Records, low: int, end: int, now: int) -> int:
    high = signed(end)
    while low < high:
        middle = (low + high) >> 1
        if periods[middle].opens <= now:
            low = middle + 1
        else:
            high = middle
    return low
