"""`replan`: from a cell's present state and its current plan to a plan for the rest."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.schedule import Result, ScheduledOperation, Trip
from gwo_scheduler.search.arrays.from_cell import unfinished_parts
from gwo_scheduler.search.arrays.rules.encode_rules import has_rules
from gwo_scheduler.search.arrays.task_list import WORST
from gwo_scheduler.search.arrays.to_schedule import checked_result, empty_result, score_of
from gwo_scheduler.search.harness.algorithm import briefing, rank_of
from gwo_scheduler.search.harness.budget import Budget
from gwo_scheduler.search.harness.iteration_loop import Tracker, iterate
from gwo_scheduler.search.harness.settings import Settings
from gwo_scheduler.search.hybrid.annealing.pack import AnnealingPack
from gwo_scheduler.search.hybrid.needs import Needs
from gwo_scheduler.search.plan_repair import repair
from gwo_scheduler.search.warm_up import warm_up

_BOUNDS_SHARE = 0.3  # of the time limit, at most
_ITERATIONS_TO_UNBLOCK = 3  # if the current plan has become a deadlock


def replan(
    cell: Cell,
    current: Sequence[ScheduledOperation],
    *,
    objective: str,
    seed: int,
    trips: Sequence[Trip] = (),
    time_limit: float | None = None,
    iterations: int | None = None,
    threads: int | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Result:
    """Plans from `cell.start`. The result is never worse than the current plan, once repaired.

    `current` holds that plan's operations in order, and `trips` its trips, on the same clock.
    Without them, the robot serves the operations in their order. With `iterations=0` the repaired
    plan is the result. Raises InputError if full machines leave no way on.
    """
    settings = Settings(objective, "hybrid", time_limit, None, iterations or None, seed, threads)
    if not unfinished_parts(cell):
        return empty_result(objective)
    warm_up("hybrid", Needs(has_rules(cell, objective)))
    budget = Budget(time_limit, iterations, should_stop=should_stop)
    with briefing(cell, settings, budget, _BOUNDS_SHARE) as brief:
        tasks, evaluations = repair(brief.encoding, current, trips, brief.routings), 1
        if iterations == 0 and score_of(brief.encoding, tasks)["makespan"] == WORST:
            brief = replace(brief, budget=replace(budget, iterations=_ITERATIONS_TO_UNBLOCK))
        if brief.budget.iterations != 0:
            search = AnnealingPack(brief, current=tasks)
            iterate(search, brief, Tracker(brief, None))
            tasks, evaluations = search.best_tasks(), search.evaluations
    value, _ = rank_of(score_of(brief.encoding, tasks), brief.by_makespan)
    result = checked_result(brief.encoding, tasks, value, brief.goal[0])
    return replace(result, evaluations=evaluations, seconds=budget.elapsed)
