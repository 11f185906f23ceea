"""What the solver gives an algorithm, and what it expects back."""

from dataclasses import dataclass
from typing import Protocol

from gwo_scheduler.search.bounds import Bounds
from gwo_scheduler.search.compiled import Records
from gwo_scheduler.search.crew import Crew
from gwo_scheduler.search.encoding import Encoding
from gwo_scheduler.search.settings import Settings
from khepera_driver.documents.errors import InputError

MAX_POPULATION_BYTES = 2 * 10**9

Rank = tuple[int, int]  # the objective and its tie-break, in ticks


@dataclass(frozen=True)
class Brief:
    encoding: Encoding
    bounds: Bounds
    settings: Settings
    crew: Crew


class Algorithm(Protocol):
    """Its constructor takes a `Brief`, and makes the first schedules."""

    default_iterations: int
    evaluations: int
    best_rank: Rank

    def iterate(self, fraction: float) -> None:
        """One iteration, with `fraction` of the budget spent."""

    def best_tasks(self) -> Records: ...


def require_room(population: int, bytes_each: int) -> None:
    if population * bytes_each > MAX_POPULATION_BYTES:
        most = MAX_POPULATION_BYTES // bytes_each
        raise InputError(f"a population of {population:,} is too large here; the most is {most:,}")
