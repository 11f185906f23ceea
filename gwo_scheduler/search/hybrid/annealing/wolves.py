"""The pack from Python: what can be done to its wolves, each through a kernel."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import NDArray

from gwo_scheduler.search.arrays.compilation import Record, Records
from gwo_scheduler.search.arrays.randomness import streams
from gwo_scheduler.search.arrays.task_list import SCORE, WORST
from gwo_scheduler.search.harness.algorithm import Brief, Rank, rank_of, require_room
from gwo_scheduler.search.hybrid.annealing.kernels.wolf_arrays import WOLF, Pack

Selection = int | slice | NDArray[np.intp]


class Wolves(ABC):
    """`find_slots` is how many trade-offs a wolf can keep in one turn."""

    can_relax = False

    def __init__(
        self, brief: Brief, count: int, find_slots: int, entry: np.dtype[np.void], capacity: int
    ) -> None:
        self.shop = brief.encoding.shop
        self.count, self._workers = count, brief.workers
        require_room(count, (3 + find_slots) * capacity * entry.itemsize)
        self.pack = Pack(
            wolves=np.zeros(count, WOLF),
            lists=np.zeros((count, capacity), entry),
            scores=np.zeros(count, SCORE),
            best_lists=np.zeros((count, capacity), entry),
            best_scores=np.full(count, WORST, SCORE),
            makespan_first=brief.by_makespan,
            front=np.zeros(0, SCORE),
            find_lists=np.zeros((count, find_slots, capacity), entry),
            find_scores=np.full((count, find_slots), WORST, SCORE),
        )
        self.pack.wolves["stream"] = streams(brief.settings.seed, count)

    @abstractmethod
    def start(self, routings: list[list[int]], keep_options: bool) -> None:
        """Gives each wolf a first schedule, with a routing for each part."""

    @abstractmethod
    def anneal(self, moves: int) -> None:
        """Gives each wolf a turn."""

    @abstractmethod
    def cross(self, wolf: int, one: Records, other: Records, tries: int) -> None:
        """Replaces the wolf by the best of several children of two lists."""

    @abstractmethod
    def score_of(self, tasks: Records) -> Record: ...

    @property
    @abstractmethod
    def task_time(self) -> float:
        """A typical one, in ticks. It is asked once the wolves have started."""

    def relax(self, relaxed: bool) -> None:
        """Lets the parts carry themselves, or hands their trips back. Only if `can_relax`."""
        raise NotImplementedError

    def adopt(self, tasks: Records, wolves: slice) -> None:
        """Gives these wolves the list as their first schedule, and their best."""
        pack = self.pack
        self.restart_from(tasks, wolves)
        pack.best_lists[wolves], pack.best_scores[wolves] = pack.lists[wolves], pack.scores[wolves]

    def scatter(self, routings: list[list[int]]) -> None:
        """Gives each wolf a new first schedule. It keeps its best."""
        pack = self.pack
        lists, scores = pack.best_lists.copy(), pack.best_scores.copy()
        self.start(routings, keep_options=False)
        pack.best_lists[:], pack.best_scores[:] = lists, scores

    def restart_from(self, tasks: Records, wolves: Selection = slice(None)) -> None:
        self.pack.lists[wolves, : len(tasks)] = tasks
        self.pack.scores[wolves] = self.score_of(tasks)

    def energies(self, scores: Records, wolves: Selection = slice(None)) -> NDArray[np.float64]:
        """Of the scores, as these wolves weigh them."""
        weights = self.pack.wolves[wolves]
        scales = {"makespan": 1.0, "driving": self._driving_scale, "work": 1.0}
        terms = [weights[f"{name}_weight"] * scale * scores[name] for name, scale in scales.items()]
        energies: NDArray[np.float64] = np.sum(terms, axis=0)
        return energies

    @property
    def _driving_scale(self) -> float:
        return 1.0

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
