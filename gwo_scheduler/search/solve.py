"""`solve`: from a cell to a checked result."""

import importlib.util
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gwo_scheduler.documents.arguments import require_type, shown
from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.documents.libraries import importing
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.part import Operation, Option, Part
from gwo_scheduler.model.schedule import Progress, Result
from gwo_scheduler.search.arrays.compilation import on_compiling
from gwo_scheduler.search.arrays.from_cell import unfinished_parts
from gwo_scheduler.search.arrays.rules.encode_rules import has_rules
from gwo_scheduler.search.arrays.task_list import listed
from gwo_scheduler.search.arrays.to_schedule import checked_result, empty_result
from gwo_scheduler.search.harness.algorithm import Algorithm, Brief, briefing
from gwo_scheduler.search.harness.budget import Budget
from gwo_scheduler.search.harness.iteration_loop import Report, Tracker, iterate
from gwo_scheduler.search.harness.settings import Settings
from gwo_scheduler.search.hybrid.hybrid import Hybrid
from gwo_scheduler.search.paper.ga import Generations
from gwo_scheduler.search.paper.gwo import GreyWolves
from gwo_scheduler.search.paper.pso import Swarm

_ALGORITHMS: dict[str, Callable[[Brief], Algorithm]] = {
    "hybrid": Hybrid,
    "gwo": GreyWolves,
    "ga": Generations,
    "pso": Swarm,
    "exact": Hybrid,
}
# The robots' routes take CP-SAT a variable for each pair of operations.
_MOST_EXACT_TRIPS = 600

_warm: set[tuple[str, bool]] = set()


def solve(
    cell: Cell,
    *,
    objective: str | None = None,
    algorithm: str = "hybrid",
    time_limit: float | None = None,
    population: int | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    on_progress: Report | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Result:
    """Plans the cell. Both callbacks run on the calling thread. Bad input raises InputError."""
    settings = Settings(objective, algorithm, time_limit, population, iterations, seed, threads)
    require_type("the cell", cell, Cell)
    for name, callback in (("on_progress", on_progress), ("should_stop", should_stop)):
        if not (callback is None or callable(callback)):
            raise InputError(f"{name} must be a function, not {shown(callback)}")
    objective, algorithm = settings.objective_for(cell), settings.algorithm
    if cell.start and algorithm != "hybrid":
        raise InputError(
            f"the algorithm {algorithm!r} can't plan from a present state; 'hybrid' can"
        )
    if not unfinished_parts(cell):
        return empty_result(objective)
    if algorithm == "exact":
        _require_exact_possible(cell)
    warm_up(algorithm, on_progress, has_rules(cell, objective))
    budget = Budget(settings.time_limit, settings.iterations, should_stop=should_stop)
    return run(cell, settings, budget, on_progress)


def warm_up(
    algorithm: str = "hybrid", on_progress: Report | None = None, with_rules: bool = False
) -> None:
    """Loads or compiles an algorithm's kernels, so that this isn't counted as search time."""
    if (algorithm, with_rules) not in _warm:
        part = Part.chain("part", (Operation("1", (Option("machine", 1.0, setup=with_rules),)),))
        cell = Cell("warm-up", ("machine",), (part,))
        settings = Settings(algorithm=algorithm, population=3, threads=1)
        with on_compiling(lambda: on_progress and on_progress(Progress("compiling"))):
            with briefing(cell, settings, Budget()) as brief:
                search = _ALGORITHMS[algorithm](brief)
                search.iterate(0.9)
                if isinstance(search, Hybrid) and not with_rules:
                    # One iteration reaches none of these kernels.
                    search.wolves.cross(0, search.best_tasks(), search.best_tasks(), 1)
                    search.wolves.relax(False)
                    listed(brief.encoding.shop, np.zeros((1, 2), np.int64))
                checked_result(brief.encoding, search.best_tasks(), search.best_rank[0], 0)
            if algorithm == "exact":
                with importing("ortools"):
                    importlib.import_module("gwo_scheduler.search.exact.cp_solve")
                    importlib.import_module("gwo_scheduler.search.exact.rules.rule_solve")
        _warm.add((algorithm, with_rules))


def run(
    cell: Cell, settings: Settings, budget: Budget, on_progress: Report | None = None
) -> Result:
    """The search itself, which `budget` alone ends."""
    is_exact = settings.algorithm == "exact"
    with briefing(cell, settings, budget) as brief:
        tracker = Tracker(brief, on_progress)
        # CP-SAT gets all but a tenth of the time.
        first = replace(brief, budget=budget.share(0.1)) if is_exact else brief
        search = _ALGORITHMS[settings.algorithm](first)
        iterate(search, first, tracker)
    tasks, rank, bound = search.best_tasks(), search.best_rank, brief.goal[0]
    needs_rule_model = bool(brief.encoding.rules or cell.tool_change_time or cell.setup_time)
    if is_exact and not needs_rule_model:
        from gwo_scheduler.search.exact.cp_solve import Exact

        exact = Exact(brief, tasks, lambda best: tracker.note(best, search.evaluations, 0.0))
        exact.run()
        tasks, rank, bound = exact.tasks, exact.rank, exact.bound
    seconds = budget.elapsed
    result = checked_result(brief.encoding, tasks, rank[0], bound)
    if is_exact and needs_rule_model:
        from gwo_scheduler.search.exact.rules.rule_solve import improved

        result = improved(brief, result, lambda best: tracker.note_value(best, search.evaluations))
        seconds = budget.elapsed
    return replace(
        result, evaluations=search.evaluations, seconds=seconds, history=tuple(tracker.history)
    )


def _require_exact_possible(cell: Cell) -> None:
    if importlib.util.find_spec("ortools") is None:
        raise InputError(
            "the algorithm 'exact' needs OR-Tools: run `pip install ortools"
            f' "numpy<{int(np.__version__[0]) + 1}"`, which keeps the NumPy that ROS is built on'
        )
    if cell.transport and cell.places and not cell.exchanges:
        raise InputError(
            "the algorithm 'exact' does not support `places` with `exchanges: false`, which every"
            " driven run has; 'hybrid' does"
        )
    if cell.transport and sum(len(part.operations) for part in cell.parts) > _MOST_EXACT_TRIPS:
        raise InputError(
            f"the algorithm 'exact' does not support transport with more than {_MOST_EXACT_TRIPS}"
            " operations; 'hybrid' does"
        )
