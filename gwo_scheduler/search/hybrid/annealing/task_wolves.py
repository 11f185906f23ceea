"""The wolves of a cell without the rules of a shop. Their lists are task lists."""

import numpy as np

from gwo_scheduler.search.arrays.compilation import Record, Records
from gwo_scheduler.search.arrays.task_list import SCORE, TASK, WORST, task_capacity, timed
from gwo_scheduler.search.harness.algorithm import Brief
from gwo_scheduler.search.hybrid.annealing.kernels.annealing import anneal
from gwo_scheduler.search.hybrid.annealing.kernels.crossover import cross, new_nursery
from gwo_scheduler.search.hybrid.annealing.kernels.first_schedule import (
    assign_robots,
    first_schedule,
)
from gwo_scheduler.search.hybrid.annealing.kernels.sweep import new_sweep
from gwo_scheduler.search.hybrid.annealing.wolves import Wolves


class TaskWolves(Wolves):
    can_relax = True

    def __init__(self, brief: Brief, count: int, find_slots: int = 0) -> None:
        shop = brief.encoding.shop
        super().__init__(brief, count, find_slots, TASK, task_capacity(shop))
        self._sweeps = [new_sweep(shop) for _ in range(min(count, brief.workers.size))]
        self._nursery = new_nursery(shop)

    def start(self, routings: list[list[int]], keep_options: bool) -> None:
        pack, options = self.pack, np.concatenate(routings)
        ends = np.cumsum([len(routing) for routing in routings])
        ranges = np.column_stack([np.r_[0, ends[:-1]], ends])

        def step(worker: int, wolf: int) -> None:
            rows = (pack.wolves[wolf:], pack.scores[wolf:], pack.lists[wolf])
            lanes = self._sweeps[worker].lanes
            first_schedule(self.shop, *rows, lanes, options, ranges.copy(), keep_options)

        self._workers.share(self.count, step)
        unmade = pack.scores["length"] == 0
        pack.lists[unmade], pack.scores[unmade] = pack.lists[0], pack.scores[0]
        pack.best_lists[:], pack.best_scores[:] = pack.lists, pack.scores
        pack.wolves["evaluations"] += ~unmade

    def anneal(self, moves: int) -> None:
        shop, pack, sweeps = self.shop, self.pack, self._sweeps
        if shop.relaxed:
            # No robot could drive these schedules, so none may count as a best.
            pack = pack._replace(best_scores=np.full(self.count, -1, SCORE))
        self._workers.share(
            self.count, lambda by, wolf: anneal(shop, pack, sweeps[by], wolf, moves)
        )

    def cross(self, wolf: int, one: Records, other: Records, tries: int) -> None:
        pack, parents = self.pack, (one.copy(), other.copy())
        pack.scores[wolf]["makespan"] = pack.scores[wolf]["driving"] = WORST
        for first, second in (parents, parents[::-1]):
            rows = (pack.wolves[wolf:], pack.scores[wolf:], pack.lists[wolf])
            cross(self.shop, self._nursery, *rows, first, second, tries)

    def relax(self, relaxed: bool) -> None:
        before, self.shop = self.shop, self.shop._replace(relaxed=relaxed)
        for wolf in range(self.count):
            tasks = self.tasks(wolf)
            tasks[:] = tasks[np.argsort(timed(before, tasks)[0], kind="stable")]
            assign_robots(self.shop, self.pack.scores[wolf:], tasks, self._sweeps[0].lanes)

    def score_of(self, tasks: Records) -> Record:
        return timed(self.shop, tasks)[1]

    @property
    def task_time(self) -> float:
        first = self.pack.scores[0]
        return float(max(1, first["work"] + first["driving"]) / first["length"])
