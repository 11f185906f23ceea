from datetime import datetime
from itertools import pairwise

import pytest

from gwo_scheduler.model.calendar import DAY, make_calendar
from gwo_scheduler.views.time_axis import TimeAxis, rests

START = datetime(2026, 3, 4, 6, 7)


@pytest.mark.parametrize("span", [5, 100, 7000, DAY, 3 * DAY, 10 * DAY, 30 * DAY, 400 * DAY])
@pytest.mark.parametrize("hours", [None, 8, 16])
def test_ticks_are_few_apart_and_begin_with_a_day(span, hours):
    week = hours and [(day * DAY + 6 * 3600, day * DAY + (6 + hours) * 3600) for day in range(5)]
    closed = list(make_calendar((), week, START).closed_between(0, span))
    axis = TimeAxis(START, span, rests([closed], (), span))
    ticks = axis.ticks(9)
    shares = [axis.share(time) for time, _, _ in ticks]
    assert 3 <= len(ticks) <= 13 and ticks[0][2]
    assert shares[0] >= 0 and shares[-1] <= 1
    assert all(later - earlier > 0.07 for earlier, later in pairwise(shares))


def test_the_shop_rests_only_while_all_machines_and_robots_do():
    closed = [[(0, DAY)], [(0.25 * DAY, 2 * DAY)]]
    assert rests(closed, [(0.75 * DAY, 1.5 * DAY)], 2 * DAY) == [(0.25 * DAY, 0.75 * DAY)]
