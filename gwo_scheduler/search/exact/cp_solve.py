"""`--algorithm exact`: CP-SAT improves a schedule, or proves that nothing can."""

import heapq
import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import pairwise

import numpy as np
from ortools.sat.python import cp_model

from gwo_scheduler.search.arrays.compilation import Records
from gwo_scheduler.search.arrays.task_list import TASK, WORST, timed
from gwo_scheduler.search.exact.cp_model import ShopModel
from gwo_scheduler.search.exact.cp_run import TIE_BREAK_SECONDS, Interrupted, new_solver, run_solver
from gwo_scheduler.search.harness.algorithm import Brief, Rank, rank_of


class Exact:
    """`tasks` is the best schedule so far, and `bound` the objective's lower bound."""

    def __init__(
        self, brief: Brief, tasks: Records | None, on_poll: Callable[[Rank], None]
    ) -> None:
        self._brief, self._on_poll = brief, on_poll
        self._shop = brief.encoding.shop
        self._by_makespan = brief.by_makespan
        self.bound = brief.goal[0]
        self.tasks, self.rank = tasks, (WORST, WORST) if tasks is None else self._rank(tasks)

    def run(self) -> None:
        if self.rank <= self._brief.goal:
            return
        with suppress(Interrupted):
            built = ShopModel(self._shop, self._horizon(), self._checkpoint)
            built.model.add(built.makespan >= self._brief.bounds.makespan)
            objective = built.makespan if self._by_makespan else built.driving
            if self.rank[0] > self.bound:
                self._minimise(built, objective, 0, math.inf)
            if self._brief.encoding.objective == "travel" and self.rank[0] <= self.bound:
                built.model.add(objective <= self.rank[0])
                seconds = math.inf if self._brief.budget.seconds else TIE_BREAK_SECONDS
                self._minimise(built, built.makespan, 1, seconds)

    def _horizon(self) -> int:
        if self._by_makespan and self.tasks is not None:
            return self.rank[0]
        shop = self._shop
        longest = np.maximum.reduceat(shop.options["time"], shop.operations["first_option"])
        trip = 2 * int(shop.changeover.max()) + shop.handling
        return int(shop.starts["free"].max() + longest.sum()) + trip * len(longest)

    def _checkpoint(self) -> None:
        self._on_poll(self.rank)
        if self._brief.budget.interrupted():
            raise Interrupted

    def _minimise(self, built: ShopModel, objective: object, level: int, seconds: float) -> None:
        built.model.minimize(objective)
        if self.tasks is not None:
            built.model.add(objective <= self.rank[level])  # type: ignore[operator]
            built.hint(self.tasks.tolist(), timed(self._shop, self.tasks)[0].tolist())
        seconds = min(seconds, self._brief.budget.seconds or math.inf)
        solver = new_solver(self._brief.settings, seconds)
        if level == 0:
            solver.best_bound_callback = self._raise_bound
        status = run_solver(solver, built.model, partial(self._take, built), self._checkpoint)
        if level == 0 and status != cp_model.UNKNOWN:
            self._raise_bound(solver.best_objective_bound)

    def _raise_bound(self, bound: float) -> None:
        if math.isfinite(bound):
            self.bound = max(self.bound, math.ceil(bound - 1e-6))

    def _take(self, built: ShopModel, values: Sequence[int]) -> None:
        tasks = _task_list(built, values)
        if (rank := self._rank(tasks)) < self.rank:
            self.tasks, self.rank = tasks, rank

    def _rank(self, tasks: Records) -> Rank:
        return rank_of(timed(self._shop, tasks)[1], self._by_makespan)


def _task_list(built: ShopModel, values: Sequence[int]) -> Records:
    """The solution's tasks by time. Those that take no time follow their parts and robots."""
    shop, steps = built.shop, built.steps
    robots: dict[int, tuple[int, int]] = {}  # per operation: its trip's robot and place in line
    arcs = [pair for pair, arc in built.robot_arcs.items() if values[arc.index]]
    following = dict(arcs)
    for robot, operation in enumerate(later for earlier, later in arcs if earlier < 0):
        while operation >= 0:
            robots[operation] = (shop.first_robot + robot, len(robots))
            operation = following[operation]

    arcs = [pair for pair, arc in built.part_arcs.items() if values[arc.index]]
    following = dict(arcs)
    routings = [[later] for earlier, later in arcs if earlier < 0]
    for routing in routings:
        while following[routing[-1]] >= 0:
            routing.append(following[routing[-1]])
    if not shop.robots:
        spans = [(values[step.start.index], values[step.end.index]) for step in steps]
        routings = [
            sorted(
                (o for o in range(first, end) if values[steps[o].present.index]),
                key=spans.__getitem__,
            )
            for first, end, *_ in shop.parts.tolist()
        ]

    queues = []
    for routing in routings:
        chosen = [
            next(o for o, on in steps[op].options.items() if values[on.index]) for op in routing
        ]
        stations = [shop.depot, *shop.options["station"][chosen].tolist()]
        queue = []
        for operation, option, leg in zip(routing, chosen, pairwise(stations), strict=True):
            step = steps[operation]
            if operation in robots:
                start, end = values[step.trip_start.index], values[step.trip_end.index]
                lane, place = robots[operation]
                queue.append((start, end, place, (end - start, step.part, lane, *leg, option, 1)))
            start, end = values[step.start.index], values[step.end.index]
            lane = len(shop.parts) + leg[1]
            queue.append((start, end, -1, (end - start, step.part, lane, 0, 0, option, 0)))
        queues.append(queue)
    return np.array([entry[-1] for entry in heapq.merge(*queues)], TASK)
