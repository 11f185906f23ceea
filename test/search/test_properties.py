import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gwo_scheduler import check, solve
from gwo_scheduler.search.arrays.task_list import timed
from gwo_scheduler.search.arrays.to_schedule import checked_result
from gwo_scheduler.search.harness.algorithm import briefing
from gwo_scheduler.search.harness.budget import Budget
from gwo_scheduler.search.harness.settings import Settings
from gwo_scheduler.search.hybrid.annealing.task_wolves import TaskWolves
from shops import brute_force, cells, routings
from support import needs_ortools


@pytest.mark.parametrize("algorithm", ["hybrid", "gwo", "ga", "pso"])
@given(cell=cells(), seed=st.integers(0, 99))
def test_every_schedule_is_feasible_and_no_bound_exceeds_it(algorithm, cell, seed):
    result = solve(cell, algorithm=algorithm, population=4, iterations=8, seed=seed, threads=1)
    assert check(cell, result.schedule) == []
    assert result.lower_bound <= result.value
    assert (result.status == "optimal") == (result.lower_bound == result.value)


@needs_ortools
@settings(max_examples=25)
@given(cell=cells(operations=9))
def test_exact_is_feasible_and_no_worse_than_its_start(cell):
    start = solve(cell, population=3, iterations=1)
    result = solve(cell, algorithm="exact", population=3, iterations=1, time_limit=2)
    assert check(cell, result.schedule) == []
    assert start.lower_bound <= result.lower_bound <= result.value <= start.value


@given(cell=cells(operations=5))
def test_hybrid_equals_brute_force(cell):
    value, makespan = brute_force(cell)
    result = solve(cell)
    assert result.lower_bound <= result.value == value
    if cell.objective == "travel":
        assert result.metrics.makespan == makespan


@needs_ortools
@given(cell=cells(operations=5, changeovers=False))
def test_cp_sat_alone_equals_brute_force_and_proves_it(cell):
    from gwo_scheduler.search.exact.cp_solve import Exact

    value, makespan = brute_force(cell)
    with briefing(cell, Settings(algorithm="exact"), Budget()) as brief:
        exact = Exact(brief, None, lambda rank: None)
        exact.run()
    result = checked_result(brief.encoding, exact.tasks, exact.rank[0], exact.bound)
    assert (result.value, result.status) == (value, "optimal")
    if cell.objective == "travel":
        assert result.metrics.makespan == makespan


@given(cell=cells(operations=6).filter(lambda cell: cell.transport))
def test_loaded_is_the_shortest_route_of_each_part(cell):
    def length(routing):
        stations = [cell.depot or routing[0][0], *(step[0] for step in routing)]
        return sum(map(cell.transport.time, stations, stations[1:]))

    shortest = sum(min(map(length, routings(cell, part))) for part in cell.parts)
    result = solve(cell, objective="loaded", iterations=1)
    assert (result.value, result.status) == (pytest.approx(shortest), "optimal")


@settings(max_examples=150)
@given(cell=cells(operations=20), relaxed=st.booleans(), temperature=st.sampled_from([1, 30]))
def test_scores_kept_move_by_move_equal_a_full_timing(cell, relaxed, temperature):

    with briefing(cell, Settings("makespan", threads=1), Budget()) as brief:
        wolves = TaskWolves(brief, 3)
        for field in ("makespan_weight", "driving_weight", "work_weight"):
            wolves.pack.wolves[field] = 0.5
        wolves.pack.wolves["temperature"] = temperature
        wolves.start([routing.quickest for routing in brief.bounds.routings], keep_options=False)
        wolves.relax(relaxed and cell.transport is not None)
        for _ in range(4):
            wolves.anneal(700)
            wolves.cross(0, wolves.tasks(1), wolves.tasks(2), 1)
            for wolf in range(3):
                assert timed(wolves.shop, wolves.tasks(wolf))[1] == wolves.pack.scores[wolf]
        wolves.relax(False)
    for wolf in range(3):
        makespan = wolves.pack.scores[wolf]["makespan"]
        result = checked_result(brief.encoding, wolves.tasks(wolf), makespan, brief.goal[0])
        assert check(cell, result.schedule) == []
