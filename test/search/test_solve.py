import itertools
import os
import shutil
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.public.instances import HALVED, LARGE, family
from gwo_scheduler import InputError, check, load_cell, load_schedule, solve
from gwo_scheduler.model.part import Branch, Operation, Option, Part
from gwo_scheduler.search.arrays.from_cell import encode
from gwo_scheduler.search.compare import Runs, rank_tested
from gwo_scheduler.search.paper.five_strings import string_limits
from support import ROOT, SHARED, needs_ortools

PAPER = load_cell("paper")
FOREVER = 1e6


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("objective", ["loaded", "travel"])
def test_the_papers_33_seconds_are_reached_and_proven(objective, seed):
    result = solve(PAPER, objective=objective, seed=seed)
    assert (result.value, result.lower_bound, result.status) == (33, 33, "optimal")


def test_ties_in_travel_are_broken_by_makespan():
    assert solve(PAPER).metrics.makespan == 83.4


@pytest.mark.parametrize("seed", range(3))
def test_the_papers_best_makespan_is_reached(seed):
    assert solve(PAPER, objective="makespan", seed=seed).value == 52.8


def test_plain_gwo_reaches_the_papers_figure_on_some_seeds():
    values = [solve(PAPER, objective="loaded", algorithm="gwo", seed=s).value for s in range(30)]
    assert min(values) == 33 < max(values)


@pytest.mark.parametrize("algorithm", ["gwo", "ga", "pso"])
def test_iterations_beat_as_many_random_positions(algorithm):
    cell = PAPER.with_parts(["P1", "P2", "P3"] * 2)

    def mean(**budget):
        options = {"objective": "makespan", "algorithm": algorithm, **budget}
        return np.mean([solve(cell, seed=seed, **options).value for seed in range(8)])

    assert mean(population=100, iterations=99) < mean(population=5000, iterations=1)


@pytest.mark.parametrize("algorithm", ["hybrid", "gwo", "ga", "pso"])
def test_a_seed_and_iterations_give_one_result_on_any_threads(algorithm):
    cell = PAPER.with_parts(["P1", "P2", "P3"] * 6)
    population = None if algorithm == "hybrid" else 400
    options = {"algorithm": algorithm, "population": population, "iterations": 12}
    first, *others = (solve(cell, seed=5, threads=n, **options) for n in (1, 2, 5))
    for other in others:
        assert (other.schedule, other.evaluations) == (first.schedule, first.evaluations)
    assert solve(cell, seed=6, **options).schedule != first.schedule


def test_the_search_stops_at_the_bound():
    assert solve(PAPER, objective="loaded", time_limit=FOREVER).status == "optimal"
    alone = PAPER.with_parts(["P1"])
    assert solve(alone, objective="makespan", time_limit=FOREVER).status == "optimal"


@pytest.mark.parametrize("algorithm", ["hybrid", "gwo", pytest.param("exact", marks=needs_ortools)])
def test_a_stop_gives_the_best_so_far(algorithm):
    reports = []
    result = solve(
        PAPER,
        objective="makespan",
        algorithm=algorithm,
        time_limit=FOREVER,
        on_progress=reports.append,
        should_stop=lambda: sum(report.phase == "searching" for report in reports) >= 3,
    )
    assert check(PAPER, result.schedule) == []
    assert result.value <= reports[-1].best_value


def test_a_network_with_countless_plans_is_not_listed():
    arms = [(f"{step}a", f"{step}b") for step in range(80)]
    operations = tuple(
        Operation(name, (Option(f"M{1 + (step + side) % 3}", 1 + side),))
        for step, names in enumerate(arms)
        for side, name in enumerate(names)
    )
    network = Branch((), tuple((Branch((a,)), Branch((b,))) for a, b in arms))
    order = tuple(p for one, two in itertools.pairwise(arms) for p in itertools.product(one, two))
    cell = replace(PAPER, parts=(Part("P", operations, network, order),))
    assert solve(cell, objective="loaded").status == "optimal"
    assert len(solve(cell, algorithm="gwo", iterations=2).schedule.operations) == 80


def test_many_steps_in_any_order_get_a_weaker_bound_but_a_good_route():
    operations = tuple(Operation(str(n), (Option(f"M{1 + n % 3}", 1),)) for n in range(40))
    part = Part("P", operations, Branch(tuple(each.name for each in operations)), ())
    result = solve(replace(PAPER, parts=(part,)), objective="loaded")
    assert result.lower_bound <= result.value == 7  # M1, M2, M3


def test_the_five_strings_have_one_plan_per_part_and_four_numbers_per_operation():
    lower, upper = string_limits(encode(PAPER, "loaded", every_option=True).shop)
    assert len(lower) == 3 + 4 * 48
    assert (upper - lower)[:3].tolist() == [6, 6, 4]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"objective": "makespn"}, "did you mean 'makespan'"),
        ({"algorithm": "tabu"}, "unknown algorithm"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"population": 2}, "population"),
        ({"iterations": 0}, "iterations"),
        ({"threads": 1.5}, "threads"),
    ],
)
def test_bad_settings_are_named(options, message):
    with pytest.raises(InputError, match=message):
        solve(PAPER, **options)


def test_the_rank_test_is_corrected_and_has_a_side():
    def runs(values):
        return Runs("any", np.array(values, float)[:, None], 0)

    base = [10, 11, 12, 13, 14]
    _, low, same, high = rank_tested(list(map(runs, [base, range(5), base, range(20, 25)])))
    assert [r.verdict for r in (low, same, high)] == ["better", "no clear difference", "worse"]
    assert low.p_value == pytest.approx(3 * 2 / 252)


def test_an_install_with_nowhere_to_write_still_solves(tmp_path):
    for folder in ("gwo_scheduler", "khepera_driver", "config", "resource"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("__py*"))
    # A file in a folder's place stops root too, where permissions would not.
    blocker = tmp_path / "gwo_scheduler/search/__pycache__"
    blocker.touch()
    places = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(blocker))
    program = (
        "import gwo_scheduler as g; print(g.solve(g.load_cell('paper'), algorithm='ga').value)"
    )
    output = subprocess.check_output(
        [sys.executable, "-c", program], cwd=tmp_path, env=os.environ | places, text=True
    )
    assert float(output) == solve(PAPER, algorithm="ga").value


def test_compiled_code_is_cached():
    solve(PAPER, iterations=1)
    program = (
        "import gwo_scheduler as g;"
        "g.solve(g.load_cell('paper'), iterations=1, on_progress=lambda p: print(p.phase))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "searching\n"


@pytest.mark.skipif(not SHARED.is_dir(), reason="needs the public benchmark instances")
@pytest.mark.parametrize(
    ("file", "best"),
    [
        ("bilge_ulusoy/EX11.dat", 96),
        ("deroussi_norre/FJSPT5.dat", 94),
        ("fattahi/SFJS10.dat", 531),
        ("kim/problem05.ipps", 318),
        ("fjsp/mk01.txt", 40),
        ("jsp/ft06.txt", 55),
    ],
)
def test_published_optima_are_reached(file, best):
    assert solve(load_cell(SHARED / "benchmarks" / file)).value == best


@pytest.mark.skipif(not SHARED.is_dir(), reason="needs the public benchmark instances")
@pytest.mark.parametrize("path", sorted(ROOT.glob("benchmarks/records/*")), ids=lambda p: p.stem)
def test_a_kept_record_is_feasible_and_as_good_as_its_name_says(path):
    label, value = path.stem.rsplit("-", 1)
    shops = [shop for name in (LARGE, *HALVED) for shop in family(SHARED / "benchmarks", name)]
    (shop,) = (shop for shop in shops if shop.label == label)
    cell, schedule = shop.cell(), load_schedule(path)
    assert check(cell, schedule) == []
    ends = {
        part: max(w.end for w in schedule.operations if w.part == part.name) for part in cell.parts
    }
    if cell.has_due_dates:
        reached = sum(part.weight * max(0, end - part.due) for part, end in ends.items())
    else:
        reached = max(ends.values())
    assert reached == float(value) < shop.best_known


@pytest.mark.parametrize(
    ("keys", "kernel", "others"),
    [
        ({}, "tabu_search", ("anneal", "first_plan")),
        ({"places": 1}, "anneal_lots", ("tabu_search", "anneal_graph", "anneal_genes")),
        (
            {"objective": "tardiness"},
            "anneal_graph",
            ("tabu_search", "anneal_lots", "anneal_genes"),
        ),
    ],
)
def test_a_solve_loads_only_the_kernels_that_its_cell_needs(keys, kernel, others):
    routes = {"a": {"1": {"X": 2}, "2": {"Y": 3}}, "b": {"1": {"X": 3}, "2": {"Y": 1}}}
    parts = {name: {"operations": route, "due": 5} for name, route in routes.items()}
    cell = {"machines": ["X", "Y"], "parts": parts, "objective": "makespan", **keys}
    program = (
        f"import gc, gwo_scheduler as g; g.solve(g.load_cell({cell}), iterations=9);"
        "from numba.core.dispatcher import Dispatcher;"
        "kernels = [each for each in gc.get_objects() if type(each).__mro__.count(Dispatcher)];"
        "print(*(each.__name__ for each in kernels if each.overloads))"
    )
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert kernel in loaded
    assert not set(others) & set(loaded)
