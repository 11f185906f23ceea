"""Planning from a present state, and from the current plan."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gwo_scheduler import check, load_cell, solve
from gwo_scheduler.model.cell import Start
from gwo_scheduler.model.part import Branch, Operation, Option, Part
from gwo_scheduler.model.remaining_part import Unfinishable, remaining_part
from gwo_scheduler.search.arrays.compilation import on_compiling
from gwo_scheduler.search.hybrid.needs import Needs
from gwo_scheduler.search.replan import replan
from gwo_scheduler.search.warm_up import warm_up
from shops import brute_force, cells, orders, parts, started


def one_robot_cells(operations):
    return (
        cells(operations)
        .filter(lambda cell: cell.transport)
        .map(lambda cell: replace(cell, transport=replace(cell.transport, robots=1)))
    )


def slower(operation):
    options = [replace(option, time=option.time + 1) for option in operation.options]
    return replace(operation, options=tuple(options))


def some_plan(cell):
    return solve(cell, algorithm="ga", population=3, iterations=1).schedule


@given(cell=one_robot_cells(5).flatmap(lambda cell: started(cell, some_plan(cell))))
def test_hybrid_from_a_start_equals_brute_force(cell):
    value, makespan = brute_force(cell)
    result = solve(cell, threads=1, iterations=12)
    assert result.lower_bound <= result.value == value
    if cell.objective == "travel":
        assert result.metrics.makespan == makespan


@given(before=one_robot_cells(18), data=st.data())
def test_a_replan_is_feasible_repeatable_and_no_worse_than_the_repaired_plan(before, data):
    old = some_plan(before)
    cell = data.draw(started(before, old))
    new_part = data.draw(st.sampled_from([None, "P1"]))
    current = [entry for entry in old.operations if entry.part != new_part]
    options = {
        "objective": cell.objective,
        "seed": 1,
        "trips": data.draw(st.sampled_from([(), old.trips])),
    }
    repaired = replan(cell, current, iterations=0, **options)
    result = replan(cell, current, iterations=6, threads=1, **options)
    assert check(cell, repaired.schedule) == check(cell, result.schedule) == []
    assert result.lower_bound <= result.value <= repaired.value
    for part in cell.parts:
        if part.name == cell.carried:
            assert result.schedule.trips[0].start == max(cell.start.robot_free, part.release)
    assert replan(cell, current, iterations=6, threads=2, **options).schedule == result.schedule


@given(cell=one_robot_cells(18).filter(lambda cell: cell.depot))
def test_a_plan_that_still_fits_needs_no_repair(cell):
    # Tasks that take no time leave their order open.
    parts = [replace(part, operations=tuple(map(slower, part.operations))) for part in cell.parts]
    cell = replace(cell, parts=tuple(parts), transport=replace(cell.transport, unloading_time=1))
    old = solve(cell, iterations=1, threads=1)
    repaired = replan(
        replace(cell, start=Start(cell.depot)),
        old.schedule.operations,
        trips=old.schedule.trips,
        objective=cell.objective,
        seed=0,
        iterations=0,
    )
    assert set(repaired.schedule.operations) == set(old.schedule.operations)
    assert repaired.schedule.trips == old.schedule.trips


def test_nothing_is_compiled_after_warming_up():
    warm_up("hybrid", Needs())
    cell, compiled = load_cell("paper"), []
    cell = replace(cell, start=Start("M2", carried="P2"))
    with on_compiling(lambda: compiled.append(True)):
        result = replan(cell, [], objective="makespan", seed=0, iterations=30)
    assert not compiled
    assert (result.schedule.trips[0].part, result.schedule.trips[0].origin) == ("P2", "M2")


@settings(max_examples=150)
@given(part=parts("P", ["M1", "M2", "M3"], 5), data=st.data())
def test_the_remainder_has_exactly_the_ways_that_are_left(part, data):
    order = data.draw(st.sampled_from(orders(part)))
    begun = order[: data.draw(st.integers(0, len(order)))]
    down = data.draw(st.sets(st.sampled_from(["M1", "M2"])))
    stuck = {o.name for o in part.operations if {option.machine for option in o.options} <= down}
    ways = {each[len(begun) :] for each in orders(part) if each[: len(begun)] == begun}
    ways = {way for way in ways if not stuck.intersection(way)}
    if not ways:
        with pytest.raises(Unfinishable, match=r"operation \d needs M\d"):
            remaining_part(part, begun, down)
        return
    rest = remaining_part(part, begun, down)
    assert set(orders(rest)) == ({()} if () in ways else ways)
    assert not down & {option.machine for o in rest.operations for option in o.options}


def test_each_blocked_branch_is_named():
    operations = tuple(Operation(name, (Option(f"M{name}", 1),)) for name in "123")
    part = Part("P", operations, Branch(("1",), ((Branch(("2",)), Branch(("3",))),)), ())
    with pytest.raises(Unfinishable, match=r"^operation 2 needs M2, and operation 3 needs M3$"):
        remaining_part(part, ["1"], ["M1", "M2", "M3"])
