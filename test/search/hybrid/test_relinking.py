"""The local searches of the relinking pack, against the decoders that they stand in for."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from benchmarks.rule_cells import RULES, rule_cell
from gwo_scheduler import check, load_cell, solve
from gwo_scheduler.search.arrays.randomness import streams
from gwo_scheduler.search.arrays.to_schedule import checked_result, score_of
from gwo_scheduler.search.harness.algorithm import briefing, rank_of
from gwo_scheduler.search.harness.budget import Budget
from gwo_scheduler.search.harness.settings import Settings
from gwo_scheduler.search.hybrid.annealing.rule_wolves import RuleWolves
from gwo_scheduler.search.hybrid.annealing.task_wolves import TaskWolves
from gwo_scheduler.search.hybrid.needs import Needs, hunter_for, needs_of
from gwo_scheduler.search.hybrid.relinking.den import Den, Wolf
from gwo_scheduler.search.hybrid.relinking.hunters import BlockingHunter, DueDateHunter, TabuHunter
from gwo_scheduler.search.hybrid.relinking.plans import PLAN, Nodes
from shops import cells, with_rules


def without_places(cell):
    return replace(
        cell, places={}, objective=cell.objective if cell.objective == "tardiness" else "makespan"
    )


def without_calendars(cell):
    return replace(cell, places={}, calendars={}, objective="makespan")


@st.composite
def blocking(draw):
    cell = draw(cells(operations=24, changeovers=False))
    cell = cell.with_parts([part.name for part in cell.parts] * 2)
    full = draw(st.sets(st.sampled_from(cell.machines), min_size=1))
    return replace(cell, transport=None, objective="makespan", places=dict.fromkeys(full, 1))


KINDS = {
    "plain": cells(operations=24).map(without_calendars),
    "set-ups": cells(operations=20).flatmap(with_rules).map(without_calendars),
    "due dates and closed times": cells(operations=20).flatmap(with_rules).map(without_places),
    "blocking": blocking(),
}


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=80)
@given(data=st.data(), seed=st.integers(0, 99))
def test_a_hunters_rank_is_that_of_its_plan_as_decoded(kind, data, seed):
    cell = data.draw(KINDS[kind])
    hunter = hunter_for(cell, cell.objective)
    assume(hunter)
    with briefing(cell, Settings(seed=seed, threads=1), Budget()) as brief:
        nodes = Nodes(brief.encoding, brief.routings)
        starters = (RuleWolves if brief.encoding.rules else TaskWolves)(brief, 2, 0)
        starters.start(brief.routings, keep_options=False)
    hunter, den = (
        hunter(nodes, streams(seed, 1)[0]),
        Den(np.random.default_rng(seed), hunter.can_blend),
    )
    for run in range(4):
        hunter.begin(nodes.plan_of(starters.tasks(run)) if run < 2 else den.step(0.5))
        for progress in (0, 0.9):
            hunter.turn(60, progress, 1.0)
        tasks = nodes.list_of(hunter.best)
        value = rank_of(score_of(brief.encoding, tasks), brief.by_makespan)[0]
        assert value == hunter.rank[0]
        assert check(cell, checked_result(brief.encoding, tasks, value, 0).schedule) == []
        den.admit(Wolf(hunter.rank, hunter.best.copy()), 3, 0.5)


def generated(*rules, **keys):
    return load_cell(rule_cell(4, products=14, steps=5, machines=5, rules=rules) | keys)


def rigid(**keys):
    fields = rule_cell(4, products=14, steps=5, machines=5, rules=())
    for part in fields["parts"].values():
        part["operations"] = {name: ways[:1] for name, ways in part["operations"].items()}
    return load_cell(fields | keys)


MACHINES = [f"M{number}" for number in range(1, 6)]
TRAVEL = {a: [3 * (a != b) for b in MACHINES] for a in MACHINES}
ROBOT = {"travel": {"to": MACHINES, "from": TRAVEL}, "robots": 2}
CELLS = {
    "machines": (generated(), Needs(False, False, TabuHunter)),
    "robots": (generated(**ROBOT), Needs(False, True, TabuHunter)),
    "plans": (generated("choices"), Needs(False, True, TabuHunter)),
    "few plans": (load_cell(rule_cell(4, rules=["choices"])), Needs()),
    "many trips": (load_cell(rule_cell(4, 90, 5, 5, rules=()) | ROBOT), Needs()),
    "set-ups": (generated("set-ups"), Needs(True, False, TabuHunter)),
    "due dates": (generated("due", objective="tardiness"), Needs(True, False, DueDateHunter)),
    "closed times": (generated("closed"), Needs(True, False, DueDateHunter)),
    "blocking": (rigid(places=1), Needs(True, False, BlockingHunter)),
    "flexible blocking": (generated(places=1), Needs(True, True, BlockingHunter)),
    "every rule": (generated(*RULES), Needs(True, True, None)),
}


@pytest.mark.parametrize("name", CELLS)
def test_the_cell_alone_chooses_the_moves(name):
    cell, needs = CELLS[name]
    assert needs_of(cell, cell.objective) == needs


@pytest.mark.parametrize("name", CELLS)
def test_a_seed_and_iterations_give_one_schedule_on_any_threads(name):
    first, *others = (solve(CELLS[name][0], iterations=24, threads=n) for n in (1, 2, 5))
    for other in others:
        assert (other.schedule, other.evaluations) == (first.schedule, first.evaluations)


@pytest.mark.parametrize("name", CELLS)
@pytest.mark.parametrize("calls", [1, 2, 5, 40, 200])
def test_a_stop_at_any_moment_gives_a_feasible_schedule(name, calls):
    cell, asked = CELLS[name][0], itertools.count(1)
    result = solve(cell, iterations=30, threads=1, should_stop=lambda: next(asked) >= calls)
    assert check(cell, result.schedule) == []


def wolf(value, starts):
    plan = np.zeros(len(starts), PLAN)
    plan["start"], plan["node"] = starts, np.argsort(starts, kind="stable")
    return Wolf((value, 0), plan)


@pytest.mark.parametrize(("closeness", "kept"), [(1, [1, 3, 4]), (0, [1, 2, 3])])
def test_the_den_drops_a_near_twin_early_and_its_worst_wolf_late(closeness, kept):
    den = Den(np.random.default_rng(0), can_blend=True)
    for value, start in ((4, 100), (3, 200), (1, 300), (2, 301)):
        den.admit(wolf(value, [start, 0]), 3, closeness)
    assert [each.rank[0] for each in den.wolves] == kept


@given(seed=st.integers(0, 99), share=st.floats(0, 1))
def test_a_step_keeps_every_order_on_which_the_wolves_agree(seed, share):
    random = np.random.default_rng(seed)
    den, starts = Den(random, can_blend=True), random.integers(0, 6, (4, 12))
    for value, row in enumerate(starts):
        den.admit(wolf(value, row), 4, 0)
    places = np.argsort(den.step(share)["node"])
    for one, other in itertools.combinations(range(12), 2):
        if (starts[:, one] <= starts[:, other]).all():
            assert places[one] < places[other]
