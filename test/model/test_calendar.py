import math
from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gwo_scheduler.model.calendar import DAY, WEEK, make_calendar

HOUR = 3600
MONDAY = datetime(2026, 3, 2)
SPANS = st.lists(st.tuples(st.integers(0, 167), st.integers(1, 24)), min_size=1, max_size=4)


def seconds(spans):
    return [(first * HOUR, (first + length) * HOUR) for first, length in spans]


def test_closed_periods_are_sorted_joined_and_cut_at_zero():
    calendar = make_calendar([(8, 9), (-5, 1), (3, 5), (5, 6), (4, 4), (-3, -2)])
    assert calendar.closed == ((0, 1), (3, 6), (8, 9))
    assert list(calendar.open_between(2, math.inf)) == [(2, 3), (6, 8), (9, math.inf)]
    assert calendar.longest_opening == math.inf


@given(SPANS, SPANS, st.integers(0, 167), st.integers(0, 400), st.integers(0, 700))
def test_open_time_equals_a_count_of_hours(closed, shifts, zero, first, length):
    start = MONDAY.replace(day=2 + zero // 24, hour=zero % 24)
    calendar = make_calendar(seconds(closed), seconds(shifts), start)
    hours = sum(
        any((hour + zero - opens) % 168 < span for opens, span in shifts)
        and not any(0 <= hour - closes < span for closes, span in closed)
        for hour in range(first, first + length)
    )
    assert calendar.open_time(first * HOUR, (first + length) * HOUR) == hours * HOUR
    assert calendar.seen_from(first * HOUR).open_time(0, length * HOUR) == hours * HOUR


@pytest.mark.parametrize(
    ("shifts", "longest"),
    [
        ([(0, 2 * HOUR), (DAY, DAY + 5 * HOUR)], 5 * HOUR),
        ([(0, 6 * HOUR), (WEEK - 2 * HOUR, WEEK)], 8 * HOUR),
        ([(0, WEEK)], math.inf),
        ([], 0),
    ],
)
def test_the_longest_opening_may_span_the_end_of_the_week(shifts, longest):
    assert make_calendar([], shifts, MONDAY.replace(hour=1)).longest_opening == longest
