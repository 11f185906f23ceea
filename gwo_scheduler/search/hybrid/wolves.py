"""The pack from Python: what can be done to its wolves, each through a kernel."""

import numpy as np
from numpy.typing import NDArray

from gwo_scheduler.search.arrays.compilation import Records
from gwo_scheduler.search.arrays.randomness import streams
from gwo_scheduler.search.arrays.task_list import SCORE, TASK, WORST, task_capacity, timed
from gwo_scheduler.search.harness.algorithm import Brief, Rank, rank_of, require_room
from gwo_scheduler.search.hybrid.kernels.annealing import anneal
from gwo_scheduler.search.hybrid.kernels.crossover import cross, new_nursery
from gwo_scheduler.search.hybrid.kernels.first_schedule import assign_robots, first_schedule
from gwo_scheduler.search.hybrid.kernels.sweep import new_sweep
from gwo_scheduler.search.hybrid.kernels.wolf_arrays import WOLF, Pack


class Wolves:
    """`find_slots` is how many trade-offs a wolf can keep in one turn."""

    def __init__(self, brief: Brief, count: int, find_slots: int = 0) -> None:
        self.shop = shop = brief.encoding.shop
        self.count, self._workers = count, brief.workers
        capacity = task_capacity(shop)
        require_room(count, (3 + find_slots) * capacity * TASK.itemsize)
        self.pack = Pack(
            wolves=np.zeros(count, WOLF),
            lists=np.zeros((count, capacity), TASK),
            scores=np.zeros(count, SCORE),
            best_lists=np.zeros((count, capacity), TASK),
            best_scores=np.full(count, WORST, SCORE),
            makespan_first=brief.by_makespan,
            front=np.zeros(0, SCORE),
            find_lists=np.zeros((count, find_slots, capacity), TASK),
            find_scores=np.full((count, find_slots), WORST, SCORE),
        )
        self.pack.wolves["stream"] = streams(brief.settings.seed, count)
        self._sweeps = [new_sweep(shop) for _ in range(min(count, brief.workers.size))]
        self._nursery = new_nursery(shop)

    def start(self, routings: list[list[int]], keep_options: bool) -> None:
        """Gives each wolf a first schedule, with a routing for each part."""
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

    def adopt(self, tasks: Records, wolves: slice) -> None:
        """Gives these wolves the list as their first schedule, and their best."""
        pack = self.pack
        self.restart_from(tasks, wolves)
        pack.best_lists[wolves], pack.best_scores[wolves] = pack.lists[wolves], pack.scores[wolves]

    def anneal(self, moves: int) -> None:
        """Gives each wolf a turn."""
        shop, pack, sweeps = self.shop, self.pack, self._sweeps
        if shop.relaxed:
            # No robot could drive these schedules, so none may count as a best.
            pack = pack._replace(best_scores=np.full(self.count, -1, SCORE))
        self._workers.share(
            self.count, lambda by, wolf: anneal(shop, pack, sweeps[by], wolf, moves)
        )

    def cross(self, wolf: int, one: Records, other: Records, tries: int) -> None:
        """Replaces the wolf by the best of several children of two task lists."""
        pack, parents = self.pack, (one.copy(), other.copy())
        pack.scores[wolf]["makespan"] = pack.scores[wolf]["driving"] = WORST
        for first, second in (parents, parents[::-1]):
            rows = (pack.wolves[wolf:], pack.scores[wolf:], pack.lists[wolf])
            cross(self.shop, self._nursery, *rows, first, second, tries)

    def relax(self, relaxed: bool) -> None:
        """Lets the parts carry themselves, or hands their trips back to the robots."""
        before, self.shop = self.shop, self.shop._replace(relaxed=relaxed)
        for wolf in range(self.count):
            tasks = self.tasks(wolf)
            tasks[:] = tasks[np.argsort(timed(before, tasks)[0], kind="stable")]
            assign_robots(self.shop, self.pack.scores[wolf:], tasks, self._sweeps[0].lanes)

    def restart_from(self, tasks: Records, wolves: int | slice = slice(None)) -> None:
        self.pack.lists[wolves, : len(tasks)] = tasks
        self.pack.scores[wolves] = timed(self.shop, tasks)[1]

    def energies(self) -> NDArray[np.float64]:
        weights, scores = self.pack.wolves, self.pack.scores
        terms = [
            weights[f"{name}_weight"] * scores[name] for name in ("makespan", "driving", "work")
        ]
        energies: NDArray[np.float64] = np.sum(terms, axis=0)
        return energies

    def tasks(self, wolf: int) -> Records:
        return self.pack.lists[wolf, : self.pack.scores[wolf]["length"]]

    def ranks(self) -> list[Rank]:
        """Of each wolf's best."""
        return [rank_of(score, self.pack.makespan_first) for score in self.pack.best_scores]

    def best_wolf(self) -> int:
        ranks = self.ranks()
        return ranks.index(min(ranks))

    def best_tasks(self) -> Records:
        wolf = self.best_wolf()
        return self.pack.best_lists[wolf, : self.pack.best_scores[wolf]["length"]]

    @property
    def evaluations(self) -> int:
        return int(self.pack.wolves["evaluations"].sum())
