"""Particle swarm optimisation on the paper's five strings, for comparison.

It has Clerc and Kennedy's constriction coefficients and a ring of neighbours, as in Bratton and
Kennedy's standard PSO.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gwo_scheduler.search.arrays.compilation import Records, bundle, vector_kernel
from gwo_scheduler.search.arrays.randomness import new_key, uniform_pair
from gwo_scheduler.search.arrays.shop import Shop
from gwo_scheduler.search.arrays.task_list import copy_score
from gwo_scheduler.search.harness.algorithm import Brief
from gwo_scheduler.search.paper.five_strings import Decoder
from gwo_scheduler.search.paper.population import (
    Population,
    PopulationSearch,
    copy_vector,
    evaluate,
    is_better,
)

_INERTIA = np.float32(0.7298)
_PULL = np.float32(1.4962)
_NEIGHBOURS = 2  # on each side


@bundle
class Memory(NamedTuple):
    velocities: NDArray[np.float32]
    bests: NDArray[np.float32]
    best_scores: Records


class Swarm(PopulationSearch):
    def __init__(self, brief: Brief) -> None:
        super().__init__(brief)
        positions = self.population.positions
        towards_another = (np.roll(positions, len(positions) // 2, axis=0) - positions) / 2
        self._memory = Memory(towards_another, positions.copy(), self.population.scores.copy())

    def iterate(self, fraction: float) -> None:
        super().iterate(fraction)
        _remember(self.population, self._memory)

    def move(self, decoder: Decoder, first: int, end: int, fraction: float) -> None:
        _fly(self.shop, self.population, decoder, self._memory, first, end)


@vector_kernel
def _fly(
    shop: Shop, swarm: Population, decoder: Decoder, memory: Memory, first: int, end: int
) -> None:
    for particle in range(first, end):
        guide = particle
        for offset in range(-_NEIGHBOURS, _NEIGHBOURS + 1):
            neighbour = (particle + offset) % len(swarm.members)
            if is_better(swarm, memory.best_scores[neighbour], memory.best_scores[guide]):
                guide = neighbour
        position, velocity = swarm.positions[particle], memory.velocities[particle]
        own, guiding = memory.bests[particle], memory.bests[guide]
        key = new_key(swarm.members[particle])
        for index in range(np.uint64(len(position))):
            x, (r1, r2) = position[index], uniform_pair(key, index)
            pull = r1 * (own[index] - x) + r2 * (guiding[index] - x)
            step = _INERTIA * velocity[index] + _PULL * pull
            inside = min(max(x + step, swarm.lower[index]), swarm.upper[index])
            # A particle bounces softly off a limit.
            velocity[index] = step if inside == x + step else np.float32(-0.5) * step
            position[index] = inside
        evaluate(shop, swarm, decoder, particle)


@vector_kernel
def _remember(swarm: Population, memory: Memory) -> None:
    """An equal position counts as better, so that particles drift across plateaus."""
    for particle in range(len(swarm.members)):
        if not is_better(swarm, memory.best_scores[particle], swarm.scores[particle]):
            copy_vector(memory.bests[particle], swarm.positions[particle])
            copy_score(memory.best_scores[particle], swarm.scores[particle])
