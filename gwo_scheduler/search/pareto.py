"""The front of makespan against travel: schedules of which none beats another in both."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.schedule import Progress, Result
from gwo_scheduler.search.arrays.compilation import Records
from gwo_scheduler.search.arrays.task_list import SCORE, WORST
from gwo_scheduler.search.arrays.to_schedule import checked_result, score_of
from gwo_scheduler.search.harness.algorithm import Brief, Rank, briefing
from gwo_scheduler.search.harness.budget import Budget
from gwo_scheduler.search.harness.iteration_loop import Report, Tracker, iterate
from gwo_scheduler.search.harness.settings import Settings
from gwo_scheduler.search.hybrid.annealing.hunt import Course
from gwo_scheduler.search.hybrid.annealing.pack import AnnealingPack
from gwo_scheduler.search.hybrid.hybrid import Hybrid
from gwo_scheduler.search.hybrid.needs import needs_of
from gwo_scheduler.search.warm_up import warm_up

# The two ends are searched first, then what lies between: (objective, share of the time).
_STAGES = (("makespan", 0.2), ("travel", 0.2), (None, 0.6))
_WOLVES = 8
_FINDS_PER_TURN = 8
_DEFAULT_EFFORT = 4  # times that of one objective

Front = dict[Rank, Records]  # task lists by (makespan, driving)


def find_front(
    cell: Cell, settings: Settings, on_progress: Report, should_stop: Callable[[], bool]
) -> list[Result]:
    """From the shortest makespan to the least travel."""
    warm_up("hybrid", needs_of(cell, "makespan")._replace(annealing=True), on_progress)
    whole = Budget(settings.time_limit, settings.iterations, should_stop=should_stop)
    front: Front = {}
    evaluations, spent = 0, 0.0
    with briefing(cell, replace(settings, objective="makespan"), whole) as brief:
        for objective, share in _STAGES:

            def report(progress: Progress, spent: float = spent, share: float = share) -> None:
                on_progress(Progress(progress.phase, spent + share * progress.fraction))

            spent += share
            seconds = whole.seconds and max(1e-6, spent * whole.seconds - whole.elapsed)
            stage = replace(
                brief,
                encoding=replace(brief.encoding, objective=objective or "makespan"),
                budget=Budget(seconds, whole.iterations, None, should_stop, objective is not None),
            )
            search = Hybrid(stage) if objective else _Between(stage, front)
            iterate(search, stage, Tracker(stage, report))
            _offer(front, brief, search.best_tasks())
            evaluations += search.evaluations
    seconds = whole.elapsed
    return [
        replace(
            checked_result(brief.encoding, tasks, makespan, brief.bounds.makespan),
            evaluations=evaluations,
            seconds=seconds,
        )
        for (makespan, _), tasks in sorted(front.items())
    ]


def _offer(front: Front, brief: Brief, tasks: Records) -> None:
    makespan, driving, *_ = score_of(brief.encoding, tasks).item()
    if not any(known[0] <= makespan and known[1] <= driving for known in front):
        for known in [known for known in front if makespan <= known[0] and driving <= known[1]]:
            del front[known]
        front[makespan, driving] = tasks.copy()


class _Between(AnnealingPack):
    """Each wolf weighs travel differently, and every schedule that any passes is considered.

    So the front also gets points that no weighted sum would choose.
    """

    def __init__(self, brief: Brief, front: Front) -> None:
        self._front = front
        settings = replace(brief.settings, population=max(_WOLVES, brief.settings.population or 0))
        super().__init__(replace(brief, settings=settings), 0, _FINDS_PER_TURN)

    def pace(self, budget: Budget) -> Budget:
        return budget.or_iterations(_DEFAULT_EFFORT * (super().pace(Budget()).iterations or 1))

    def course(self) -> Course:
        wolves = self.wolves
        weights = 0.15 * 60 ** ((np.arange(wolves.count) + self.random.random()) / wolves.count)
        for wolf, weight in enumerate(weights):
            _, start = min((point[0] + weight * point[1], point) for point in self._front)
            wolves.restart_from(self._front[start], wolf)
        course, total = super().course(), np.maximum(weights, 1)
        return replace(
            course,
            makespan_weight=1 / total,
            driving_weight=weights / total,
            work_weight=course.work_weight / total,
            heeds_makespan=weights < 2,
            relaxed=False,
        )

    def iterate(self, fraction: float) -> None:
        known = np.array([(*point, 0, 0) for point in self._front], SCORE)
        pack = self.wolves.pack = self.wolves.pack._replace(front=known)
        super().iterate(fraction)
        for wolf, slot in np.argwhere(pack.find_scores["length"] < WORST):
            length = pack.find_scores[wolf, slot]["length"]
            _offer(self._front, self.brief, pack.find_lists[wolf, slot, :length])
        pack.find_scores[:] = WORST
