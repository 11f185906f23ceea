"""Cells whose bound is their optimum. That no bound exceeds one is tested beside `exact`."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gwo_scheduler import load_cell
from gwo_scheduler.model.calendar import make_calendar
from gwo_scheduler.search.arrays.from_cell import encode
from gwo_scheduler.search.bounds.lower_bounds import find_bounds
from gwo_scheduler.search.bounds.open_clock import OpenClock


def periods(last):
    spans = st.lists(st.tuples(st.integers(0, last - 3), st.integers(1, 3)), max_size=3)
    return spans.map(lambda all: make_calendar((a, a + b) for a, b in all).closed)


def part(time, setup=0, machines="A", **keys):
    return {"operations": {"x": [{"times": dict.fromkeys(machines, time), "setup": setup}]}, **keys}


@given(periods(40), periods(10), st.integers(0, 30), st.integers(0, 20))
def test_the_clock_equals_a_count_of_ticks(closed, weekly, start, work):
    time, left = start, work
    while left:
        is_closed = any(a <= time < b for a, b in closed)
        left -= not (is_closed or any(a <= time % 10 < b for a, b in weekly))
        time += 1
    assert OpenClock(closed, weekly, 10).finish(start, work) == time


@pytest.mark.parametrize(
    ("parts", "rules", "optimum"),
    [
        ({"P": part(2, 5, quantity=3, lot=1), "Q": part(1, 4)}, {}, 16),
        ({"P": part(2, 5, release=9)}, {}, 11),
        ({"P": part(4, 1)}, {"closed": {"A": [[3, 10]]}}, 14),
        ({"P": part(4, 1)}, {"closed": {"A": [[3, 10]]}, "pausing": True}, 12),
        ({"P": part(2, 3, due=1, weight=0.5, quantity=2, lot=1)}, {}, 3),
        ({"P": part(3, due=3), "Q": part(2, due=3), "R": part(4, due=3)}, {}, 8),
        ({"P": part(2, 1, due=0, weight=2), "Q": part(2, 1, due=0, weight=2)}, {}, 18),
        ({"P": part(2, 0, "AB", due=1, quantity=4, lot=1)}, {}, 3),
    ],
)
def test_the_bound_knows_the_rules(parts, rules, optimum):
    cell = load_cell({"machines": ["A", "B"], "parts": parts, **rules})
    encoding = encode(cell, cell.objective)
    bounds = find_bounds(encoding, bool)
    assert encoding.value(bounds.tardiness if cell.has_due_dates else bounds.makespan) == optimum
