"""The search on cells with set-ups, places, closed times and due dates."""

from dataclasses import replace
from datetime import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.rule_cells import rule_cell
from gwo_scheduler import InputError, check, load_cell, solve
from gwo_scheduler.cli.main import main
from gwo_scheduler.model.calendar import make_calendar
from gwo_scheduler.model.cell import Start
from gwo_scheduler.search.harness.settings import Settings
from gwo_scheduler.search.pareto import find_front
from gwo_scheduler.search.replan import replan
from shops import FAMILIES, TIMES, cells, started, with_rules


@pytest.mark.parametrize("algorithm", ["hybrid", "gwo", "ga", "pso"])
@settings(max_examples=40)
@given(cell=cells().flatmap(with_rules), seed=st.integers(0, 99))
def test_every_schedule_keeps_every_rule(algorithm, cell, seed):
    result = solve(cell, algorithm=algorithm, population=3, iterations=2, seed=seed, threads=1)
    assert check(cell, result.schedule) == []
    assert result.lower_bound <= result.value + 1e-6


@given(before=cells().filter(lambda cell: cell.transport).flatmap(with_rules), data=st.data())
def test_a_replan_keeps_every_rule(before, data):
    old = solve(before, population=3, iterations=1, threads=1).schedule
    cell = data.draw(started(before, old))
    # With one place to spare on each machine, there is always a way on.
    present = [cell.place_of(part.name) for part in cell.parts]
    held = {"M1": (data.draw(TIMES),)}
    last_work = {"M2": ("P1", "1", data.draw(FAMILIES))}
    cell = replace(
        cell,
        places={name: present.count(name) + 1 for name in before.machines},
        start=replace(cell.start, places_held=held, last_work=last_work),
    )
    options = {"objective": cell.objective, "seed": 1, "trips": old.trips}
    repaired = replan(cell, old.operations, iterations=0, **options)
    result = replan(cell, old.operations, iterations=1, threads=1, **options)
    assert check(cell, repaired.schedule) == check(cell, result.schedule) == []


@settings(max_examples=10)
@given(seed=st.integers(0, 999))
def test_threads_do_not_change_the_schedule(seed):
    cell = load_cell(rule_cell(seed))
    one, two = (solve(cell, population=4, iterations=3, threads=n).schedule for n in (1, 2))
    assert one == two


def two_lots(**keys):
    routes = {"a": {"1": {"X": 2}, "2": {"Y": 3}}, "b": {"1": {"Y": 2}, "2": {"X": 3}}}
    parts = {name: {"operations": route} for name, route in routes.items()}
    return load_cell({"machines": ["X", "Y"], "parts": parts, "places": 1, **keys})


@pytest.mark.parametrize(("robots", "makespan"), [(0, 5), (1, 12), (2, 6)])
def test_two_lots_change_places_only_if_both_can_be_carried_at_once(robots, makespan):
    travel = {"to": ["X", "Y"], "from": {"X": [0, 1], "Y": [1, 0]}}
    cell = two_lots(**({"travel": travel, "robots": robots, "exchanges": False} if robots else {}))
    assert solve(cell, objective="makespan", iterations=3).value == makespan


def test_one_robot_exchanges_lots_unless_that_is_ruled_out():
    cell = two_lots(travel={"to": ["X", "Y"], "from": {"X": [0, 1], "Y": [1, 0]}})
    result = solve(cell, objective="makespan", iterations=3)
    assert result.value == 7
    (fault,) = check(replace(cell, exchanges=False), result.schedule)
    assert "which is full, before it has lifted" in fault


def test_lots_that_block_each_other_for_good_are_refused():
    cell = two_lots(travel={"to": ["X", "Y"], "from": {"X": [0, 1], "Y": [1, 0]}})
    cell = replace(cell, start=Start("X", part_places={"a": "X", "b": "Y"}))
    with pytest.raises(InputError, match="machines are full"):
        replan(cell, [], objective="makespan", seed=0, iterations=2)


@pytest.mark.parametrize(("pausing", "span"), [(False, (10, 14)), (True, (8, 12))])
def test_a_set_up_is_split_by_a_break_and_work_only_with_pausing(pausing, span):
    part = {"operations": {"cut": [{"times": {"saw": 3 + (not pausing)}, "setup": 4}]}}
    closed = {"saw": [[2, 6], [9, 10]]}
    cell = load_cell(
        {"machines": ["saw"], "parts": {"a": part}, "closed": closed, "pausing": pausing}
    )
    (work,) = solve(cell, iterations=1).schedule.operations
    assert (work.start, work.end) == span


def test_work_waits_for_the_next_shift_that_is_long_enough():
    hour = 3600
    cell = load_cell(
        {"machines": ["saw"], "parts": {"a": {"operations": {"1": {"saw": 5 * hour}}}}}
    )
    shifts = [(8 * hour, 12 * hour), (32 * hour, 40 * hour)]  # on Monday and on Tuesday
    wednesday = datetime(2027, 1, 6)
    cell = replace(cell, calendars={"saw": make_calendar([], shifts, wednesday)})
    assert solve(cell, iterations=1).schedule.operations[0].start == (6 * 24 + 8) * hour


def test_the_heavier_order_goes_first_and_ties_go_to_the_makespan():
    parts = {
        "light": {"operations": {"1": {"X": 2}}, "due": 2, "weight": 0.5},
        "heavy": {"operations": {"1": {"X": 3}}, "due": 3, "weight": 2},
        "free": {"operations": {"1": {"X": 1, "Y": 4}}},
    }
    result = solve(load_cell({"machines": ["X", "Y"], "parts": parts}))
    assert (result.objective, result.value, result.metrics.makespan) == ("tardiness", 1.5, 5)


def test_the_front_keeps_every_rule():
    cell = next(cell for seed in range(9) if (cell := load_cell(rule_cell(seed, 4))).transport)
    front = find_front(cell, Settings(iterations=2, threads=1), lambda _: None, lambda: False)
    assert [check(cell, result.schedule) for result in front] == [[]] * max(1, len(front))
    travels = [result.metrics.travel for result in front]
    assert travels == sorted(set(travels), reverse=True)


@pytest.mark.parametrize("exchanges", [True, False])
def test_solve_says_when_its_plan_needs_an_exchange(exchanges, tmp_path, capsys):
    routes = "{a: {operations: {1: {X: 2}, 2: {Y: 3}}}, b: {operations: {1: {Y: 2}, 2: {X: 3}}}}"
    travel = "{to: [X, Y], from: {X: [0, 1], Y: [1, 0]}}"
    keys = f"machines: [X, Y], places: 1, exchanges: {exchanges}, travel: {travel}"
    (tmp_path / "cell.yaml").write_text(f"{{format: 1, {keys}, parts: {routes}}}")
    arguments = ["solve", str(tmp_path / "cell.yaml"), "--objective=makespan", "--iterations=2"]
    assert main(arguments) == 0
    assert ("exchanges: false" in capsys.readouterr().err) == exchanges


@pytest.mark.parametrize("seed", range(3))
def test_equal_lots_start_in_the_order_of_their_names(seed):
    cell = load_cell(
        {
            "machines": ["X"],
            "parts": {"a": {"operations": {"1": {"X": 1}}, "quantity": 4, "lot": 1}},
        }
    )
    operations = solve(cell, seed=seed).schedule.operations
    assert [work.part for work in operations] == ["a", "a#2", "a#3", "a#4"]
