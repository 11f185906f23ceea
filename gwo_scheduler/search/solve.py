"""`solve`: from a cell to a checked result."""

import importlib.util
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gwo_scheduler.documents.arguments import require_type, shown
from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.schedule import Result
from gwo_scheduler.search.arrays.from_cell import unfinished_parts
from gwo_scheduler.search.arrays.to_schedule import checked_result, empty_result
from gwo_scheduler.search.harness.algorithm import briefing
from gwo_scheduler.search.harness.budget import Budget
from gwo_scheduler.search.harness.iteration_loop import Report, Tracker, iterate
from gwo_scheduler.search.harness.settings import Settings
from gwo_scheduler.search.hybrid.hybrid import Hybrid
from gwo_scheduler.search.hybrid.needs import needs_of
from gwo_scheduler.search.paper.algorithms import PAPER_ALGORITHMS
from gwo_scheduler.search.warm_up import warm_up

# The robots' routes take CP-SAT a variable for each pair of operations.
_MOST_EXACT_TRIPS = 600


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
    warm_up(algorithm, needs_of(cell, objective), on_progress)
    budget = Budget(settings.time_limit, settings.iterations, should_stop=should_stop)
    return run(cell, settings, budget, on_progress)


def run(
    cell: Cell, settings: Settings, budget: Budget, on_progress: Report | None = None
) -> Result:
    """The search itself, which `budget` alone ends."""
    is_exact = settings.algorithm == "exact"
    with briefing(cell, settings, budget) as brief:
        tracker = Tracker(brief, on_progress)
        # CP-SAT gets all but a tenth of the time.
        first = replace(brief, budget=budget.share(0.1)) if is_exact else brief
        search = PAPER_ALGORITHMS.get(settings.algorithm, Hybrid)(first)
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
