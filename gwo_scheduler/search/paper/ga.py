"""A generational genetic algorithm on the paper's five strings, for comparison.

Parents win a tournament. Crossover takes each part's plan and order from one parent, as
precedence-preserving order crossover does, and each operation's option from either. The best
individual always survives.
"""

import numpy as np
from numpy.typing import NDArray

from gwo_scheduler.search.arrays.compilation import Record, Records, inner, vector_kernel
from gwo_scheduler.search.arrays.randomness import below, run_length, uniform
from gwo_scheduler.search.arrays.shop import Shop
from gwo_scheduler.search.paper.five_strings import Decoder, Vector
from gwo_scheduler.search.paper.population import (
    Population,
    PopulationSearch,
    copy_vector,
    evaluate,
    is_better,
)

_TOURNAMENT = 3
_CROSSOVER = 0.9
_FURTHER_MUTATION = 0.5


class Generations(PopulationSearch):
    def iterate(self, fraction: float) -> None:
        population = self.population
        self._parents, self._parent_scores = population.positions.copy(), population.scores.copy()
        self._parents[0], self._parent_scores[0] = (
            population.leaders[0],
            population.leader_scores[0],
        )
        super().iterate(fraction)

    def move(self, decoder: Decoder, first: int, end: int, fraction: float) -> None:
        _breed(self.shop, self.population, decoder, self._parents, self._parent_scores, first, end)


@vector_kernel
def _breed(
    shop: Shop,
    population: Population,
    decoder: Decoder,
    parents: NDArray[np.float32],
    scores: Records,
    first: int,
    end: int,
) -> None:
    for member in range(first, end):
        child, owner = population.positions[member], population.members[member]
        copy_vector(child, parents[_select(population, scores, owner)])
        if uniform(owner) < _CROSSOVER:
            _cross(shop, child, parents[_select(population, scores, owner)], owner)
        for _ in range(run_length(owner, _FURTHER_MUTATION)):
            _mutate(shop, population, child, owner)
        evaluate(shop, population, decoder, member)


@inner
def _select(population: Population, scores: Records, owner: Record) -> int:
    winner = below(owner, len(scores))
    for _ in range(_TOURNAMENT - 1):
        rival = below(owner, len(scores))
        if is_better(population, scores[rival], scores[winner]):
            winner = rival
    return winner


@inner
def _cross(shop: Shop, child: Vector, other: Vector, owner: Record) -> None:
    count = len(shop.operations)
    for part in range(len(shop.parts)):
        takes_order = uniform(owner) < 0.5
        if takes_order:
            child[part] = other[part]
        for operation in range(shop.parts[part].first_operation, shop.parts[part].end_operation):
            at = len(shop.parts) + operation
            if takes_order:
                child[at] = other[at]
            if uniform(owner) < 0.5:
                for string in range(1, 4):
                    child[at + string * count] = other[at + string * count]


@inner
def _mutate(shop: Shop, population: Population, child: Vector, owner: Record) -> None:
    """Draws anew an operation's key, its option, or its part's plan."""
    count = len(shop.operations)
    operation = below(owner, count)
    facts, at = shop.operations[operation], len(shop.parts) + operation
    kind = below(owner, 5)
    if kind == 0 and population.upper[facts.part] > 2:
        lower, upper = population.lower[facts.part], population.upper[facts.part]
        child[facts.part] = lower + uniform(owner) * (upper - lower)
    elif kind <= 2 and facts.end_option - facts.first_option > 1:
        option = shop.options[
            facts.first_option + below(owner, facts.end_option - facts.first_option)
        ]
        child[at + count] = option.station
        child[at + 2 * count] = option.tool
        child[at + 3 * count] = option.tad
    else:
        child[at] = uniform(owner)
