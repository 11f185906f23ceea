import pytest
from hypothesis import given, settings

from gwo_scheduler import InputError, Schedule, check, load_cell, solve
from gwo_scheduler.model.schedule import ScheduledOperation
from gwo_scheduler.search.arrays.from_cell import encode
from gwo_scheduler.search.bounds.lower_bounds import find_bounds
from gwo_scheduler.search.harness.budget import Budget
from gwo_scheduler.search.harness.settings import Settings
from rule_shops import best_by_trying, tiny_cell
from shops import brute_force, cells
from support import needs_ortools

pytestmark = needs_ortools

HOUR = 3600
QUICK_TO_TRY = [
    seed for seed in range(2, 60) if sum(len(lot.operations) for lot in tiny_cell(seed).parts) < 5
]


def proven(cell, schedule=None):
    """By CP-SAT alone, with no bound to go by."""
    from gwo_scheduler.search.exact.rules.rule_solve import RuleExact

    result = RuleExact(cell, Settings(threads=1), Budget(), schedule).run()
    assert (result.status, check(cell, result.schedule)) == ("optimal", [])
    return result


def cell_of(parts, **rules):
    return load_cell({"machines": ["A", "B"], "parts": parts, **rules})


def route(*steps, **keys):
    return {"operations": dict(zip("xyz", steps, strict=False)), **keys}


@pytest.mark.parametrize("seed", QUICK_TO_TRY)
def test_it_equals_trying_every_move(seed):
    cell = tiny_cell(seed)
    result, (value, makespan) = proven(cell), best_by_trying(cell)
    assert result.value == value
    assert result.metrics.makespan == makespan or cell.objective == "loaded"


@settings(max_examples=20)
@given(cell=cells(operations=5))
def test_it_equals_brute_force_with_changes_of_tool_and_tad(cell):
    result, (value, makespan) = proven(cell), brute_force(cell)
    assert result.value == value
    assert result.metrics.makespan == makespan or cell.objective == "loaded"


@pytest.mark.parametrize("seed", range(100, 124))
def test_no_bound_exceeds_the_optimum_and_no_start_changes_it(seed):
    cell = tiny_cell(seed, least=seed % 2)
    alone = proven(cell)
    encoding = encode(cell, cell.objective)
    assert encoding.time(find_bounds(encoding, bool).makespan) <= alone.metrics.makespan
    start = solve(cell, population=3, iterations=1, threads=1)
    assert start.lower_bound <= alone.value <= start.value
    result = solve(cell, algorithm="exact", population=3, iterations=1, threads=1)
    assert (result.value, result.status) == (alone.value, "optimal")
    assert check(cell, result.schedule) == []


def test_a_less_tardy_schedule_may_end_a_week_after_the_given_one():
    parts = {
        "urgent": route({"A": "1 h"}, release="1 h", due="2 h"),
        "long": route({"A": "8 h"}, {"B": "8 h"}),
    }
    shifts = {"A": {"mon": "06:00-15:00"}, "B": {"mon": "14:00-22:00"}}
    cell = cell_of(parts, start="2026-03-02 06:00", shifts=shifts)
    work = [("long", "x", "A", 0, 8), ("urgent", "x", "A", 8, 9), ("long", "y", "B", 8, 16)]
    entries = (ScheduledOperation(*w[:3], None, None, w[3] * HOUR, w[4] * HOUR) for w in work)
    given = Schedule(tuple(entries), ())
    assert check(cell, given) == []
    result = proven(cell, given)
    assert (result.value, result.metrics.makespan) == (0, (168 + 16) * HOUR)


@pytest.mark.parametrize(("pausing", "hours"), [(True, 68 + 4), (False, 68 + 6)])
def test_a_set_up_or_work_goes_on_after_the_weekend(pausing, hours):
    part = route([{"times": {"A": "3 h"}, "setup": "2 h"}], quantity=2)
    shifts = {"mon-fri": "10:00-18:00"}
    cell = cell_of({"P": part}, start="2026-03-06 14:00", shifts=shifts, pausing=pausing)
    assert proven(cell).value == hours * HOUR


def test_a_lot_cannot_slip_through_a_full_machine():
    parts = {
        "P": route({"A": 2}, {"A": 2}, due=4, weight=5),
        "Q": route({"A": 0}, {"B": 1}, release=2, due=3),
    }
    assert proven(cell_of(parts, places=1)).value == 2
    assert proven(cell_of(parts, places={"A": 2})).value == 0


def test_no_work_waits_without_need():
    parts = {"P": route({"A": 50}, due=1, weight=1 / 3), "Q": route({"B": 1}, {"B": 1}, due=99)}
    result = proven(cell_of(parts))
    assert [entry.start for entry in result.schedule.operations] == [0, 0, 1]
    assert result.value == pytest.approx(49 / 3, abs=1e-4)


def test_a_model_that_is_too_large_is_refused():
    part = route([{"times": {"A": 1}, "setup": 1}], quantity=720, lot=1)
    with pytest.raises(InputError, match="too large for the algorithm 'exact'"):
        proven(cell_of({"P": part}))
