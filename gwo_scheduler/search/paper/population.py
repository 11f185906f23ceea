"""What GWO, GA and PSO share: a population of five-string positions, and its three leaders."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gwo_scheduler.search.arrays.compilation import Record, Records, bundle, inner, vector_kernel
from gwo_scheduler.search.arrays.randomness import streams
from gwo_scheduler.search.arrays.shop import Shop, record_type
from gwo_scheduler.search.arrays.task_list import SCORE, WORST, copy_score
from gwo_scheduler.search.harness.algorithm import Brief, Rank, rank_of, require_room
from gwo_scheduler.search.harness.budget import Budget
from gwo_scheduler.search.paper.five_strings import (
    Decoder,
    Vector,
    decode,
    new_decoder,
    string_limits,
)
from gwo_scheduler.search.paper.rounding import new_rounding

# The paper's experiment.
DEFAULT_SIZE = 100
DEFAULT_ITERATIONS = 100

# Handing a thread fewer components than this costs more than it saves.
_COMPONENTS_PER_BATCH = 100_000

MEMBER = record_type(stream=np.uint64, evaluations=np.int64)


@bundle
class Population(NamedTuple):
    members: Records
    positions: NDArray[np.float32]  # a row per member
    scores: Records
    leaders: NDArray[np.float32]  # α, β and δ: the best three so far
    leader_scores: Records
    lower: Vector
    upper: Vector
    makespan_first: bool
    tie_break: bool


@inner
def is_better(population: Population, score: Record, other: Record) -> bool:
    if population.makespan_first:
        return bool(score.makespan < other.makespan)
    if population.tie_break and score.driving == other.driving:
        return bool(score.makespan < other.makespan)
    return bool(score.driving < other.driving)


@inner
def copy_vector(target: Vector, source: Vector) -> None:
    for index in range(np.uint64(len(source))):
        target[index] = source[index]


@inner
def evaluate(shop: Shop, population: Population, decoder: Decoder, member: int) -> None:
    decode(shop, decoder, population.positions[member], population.scores[member])
    population.members[member].evaluations += 1


@vector_kernel
def evaluate_range(
    shop: Shop, population: Population, decoder: Decoder, first: int, end: int
) -> None:
    for member in range(first, end):
        evaluate(shop, population, decoder, member)


@vector_kernel
def elect(population: Population) -> None:
    """A member that beats a leader takes its place, and the leaders below move down."""
    leaders, scores = population.leaders, population.leader_scores
    for member in range(len(population.members)):
        place = len(leaders)
        while place > 0 and is_better(population, population.scores[member], scores[place - 1]):
            place -= 1
        if place < len(leaders):
            for lower in range(len(leaders) - 1, place, -1):
                copy_vector(leaders[lower], leaders[lower - 1])
                copy_score(scores[lower], scores[lower - 1])
            copy_vector(leaders[place], population.positions[member])
            copy_score(scores[place], population.scores[member])


class PopulationSearch(ABC):
    """Starts from uniformly random positions. A subclass says how members move."""

    def __init__(self, brief: Brief) -> None:
        self.shop, self._workers = brief.encoding.shop, brief.workers
        size = brief.settings.population or DEFAULT_SIZE
        lower, upper = string_limits(self.shop)
        require_room(size, 3 * lower.nbytes)
        shares = np.random.default_rng(brief.settings.seed % 2**64).random(
            (size, len(lower)), np.float32
        )
        self.population = population = Population(
            members=np.zeros(size, MEMBER),
            positions=lower + shares * (upper - lower),
            scores=np.full(size, WORST, SCORE),
            leaders=np.zeros((3, len(lower)), np.float32),
            leader_scores=np.full(3, WORST, SCORE),
            lower=lower,
            upper=upper,
            makespan_first=brief.by_makespan,
            tie_break=brief.encoding.objective in ("travel", "tardiness"),
        )
        population.members["stream"] = streams(brief.settings.seed, size)
        batches = max(1, min(size, shares.size // _COMPONENTS_PER_BATCH))
        self._edges = [size * batch // batches for batch in range(batches + 1)]
        rounding, threads = new_rounding(self.shop), min(batches, brief.workers.size)
        rules = brief.encoding.rules
        self._decoders = [new_decoder(self.shop, rounding, rules) for _ in range(threads)]
        self._run(lambda decoder, *span: evaluate_range(self.shop, population, decoder, *span))

    @abstractmethod
    def move(self, decoder: Decoder, first: int, end: int, fraction: float) -> None:
        """Moves and evaluates a range of members."""

    def pace(self, budget: Budget) -> Budget:
        return budget.or_iterations(DEFAULT_ITERATIONS)

    def iterate(self, fraction: float) -> None:
        self._run(lambda decoder, first, end: self.move(decoder, first, end, fraction))

    def _run(self, step: Callable[[Decoder, int, int], None]) -> None:
        edges, decoders = self._edges, self._decoders
        self._workers.share(
            len(edges) - 1, lambda worker, i: step(decoders[worker], edges[i], edges[i + 1])
        )
        elect(self.population)

    @property
    def evaluations(self) -> int:
        return int(self.population.members["evaluations"].sum())

    @property
    def best_rank(self) -> Rank:
        return rank_of(self.population.leader_scores[0], self.population.makespan_first)

    def best_tasks(self) -> Records:
        alpha = self.population._replace(
            members=np.zeros(1, MEMBER),
            positions=self.population.leaders,
            scores=np.zeros(1, SCORE),
        )
        evaluate_range(self.shop, alpha, self._decoders[0], 0, 1)
        decoder = self._decoders[0]
        return (decoder.board.genes if decoder.board else decoder.tasks)[
            : alpha.scores[0]["length"]
        ]
