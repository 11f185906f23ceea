"""The pack's best plans, kept apart from each other, and a wolf's step towards the leaders."""

from typing import NamedTuple

import numpy as np

from gwo_scheduler.search.arrays.compilation import Records
from gwo_scheduler.search.harness.algorithm import Rank

_LEADERS = 3  # α, β and δ
_APART = 0.5  # at first, as a share of the mean distance between fresh plans


class Wolf(NamedTuple):
    rank: Rank
    plan: Records


class Den:
    def __init__(self, random: np.random.Generator, can_blend: bool) -> None:
        self.wolves: list[Wolf] = []  # the best first
        self._random, self._can_blend, self._spread = random, can_blend, 0.0
        self._distances = np.zeros((0, 0))

    def admit(self, wolf: Wolf, size: int, closeness: float) -> None:
        """Keeps `size` wolves. `closeness` falls from 1 to 0: how far apart they must stay."""
        row = [_distance(wolf.plan, other.plan) for other in self.wolves]
        at = sum(other.rank < wolf.rank for other in self.wolves)
        self.wolves.insert(at, wolf)
        self._distances = np.insert(
            np.insert(self._distances, at, row, axis=0), at, np.insert(row, at, 0), axis=1
        )
        count = len(self.wolves)
        if count <= size or not self._spread:
            self._spread = float(self._distances.sum()) / max(1, count * (count - 1))
        while len(self.wolves) > size:
            self._drop(_APART * self._spread * closeness)

    def _drop(self, least: float) -> None:
        """The wolf that is nearest to a better one, if that is too near, or else the worst."""
        count = len(self.wolves)
        nearest = np.where(np.tri(count, k=-1, dtype=bool), self._distances, np.inf).min(axis=1)
        index = int(nearest.argmin()) if nearest.min() <= least else count - 1
        del self.wolves[index]
        self._distances = np.delete(np.delete(self._distances, index, axis=0), index, axis=1)

    def step(self, share: float) -> Records:
        """Some wolf's plan, moved that share of the way to the leaders.

        The starts are averaged, as the paper averages positions. Sorting by them keeps every
        order on which the parents agree, so the result is a plan.
        """
        random, count = self._random, len(self.wolves)
        own = int(random.integers(count))
        if not self._can_blend:
            return self.wolves[min(own, int(random.integers(count)))].plan
        leaders = [index for index in range(count) if index != own][:_LEADERS]
        weights = np.r_[1 - share, share * random.dirichlet(np.ones(len(leaders)))]
        parents = np.stack([self.wolves[index].plan for index in (own, *leaders)])
        plan = parents[0].copy()
        starts = sum(w * parent["start"] for w, parent in zip(weights, parents, strict=True))
        plan["start"], plan["node"] = starts, np.argsort(starts, kind="stable")
        donors = random.choice(len(parents), len(plan), p=weights)
        plan["choice"] = parents["choice"][donors, np.arange(len(plan))]
        return plan


def _distance(one: Records, other: Records) -> float:
    """How far a node lies from its place in the other plan, on average."""
    return float(np.abs(one["start"] - other["start"]).mean())
