"""What the solver gives an algorithm, and what it expects back."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import Protocol

from gwo_scheduler.model.cell import Cell
from gwo_scheduler.search.bounds import Bounds, find_bounds
from gwo_scheduler.search.budget import Budget
from gwo_scheduler.search.compiled import Records
from gwo_scheduler.search.crew import Crew
from gwo_scheduler.search.encoding import Encoding, encode
from gwo_scheduler.search.settings import Settings
from khepera_driver.documents.errors import InputError

MAX_POPULATION_BYTES = 2 * 10**9

Rank = tuple[int, int]  # the objective and its tie-break, in ticks


@dataclass(frozen=True)
class Brief:
    encoding: Encoding
    bounds: Bounds
    settings: Settings
    budget: Budget
    crew: Crew

    @property
    def goal(self) -> Rank:
        """No schedule ranks better. Only `travel` has a tie to break."""
        objective, bounds = self.encoding.objective, self.bounds
        if objective == "makespan":
            return bounds.makespan, 2**62
        return bounds.driving, bounds.makespan if objective == "travel" else 2**62

    @property
    def routes(self) -> list[list[int]]:
        """Each part's best route for the objective, if it had the cell to itself."""
        by_makespan = self.encoding.objective == "makespan"
        return [each.quickest if by_makespan else each.shortest for each in self.bounds.routes]


@contextmanager
def briefing(
    cell: Cell, settings: Settings, budget: Budget, bounds_share: float = 1.0
) -> Iterator[Brief]:
    """Past `bounds_share` of the time limit, weaker bounds will do."""
    uses_strings = settings.algorithm in ("gwo", "ga", "pso")
    encoding = encode(cell, settings.objective_for(cell), every_option=uses_strings)
    bounds = find_bounds(encoding, budget.share(bounds_share).interrupted)
    with closing(Crew(settings.thread_count, budget.interrupted)) as crew:
        yield Brief(encoding, bounds, settings, budget, crew)


class Algorithm(Protocol):
    """Its constructor takes a `Brief`, and makes the first schedules."""

    @property
    def evaluations(self) -> int: ...

    @property
    def best_rank(self) -> Rank: ...

    def pace(self, budget: Budget) -> Budget:
        """The budget that it will work to, with its own default where the user gave none."""

    def iterate(self, fraction: float) -> None:
        """One iteration, with `fraction` of the budget spent."""

    def best_tasks(self) -> Records: ...


def require_room(population: int, bytes_each: int) -> None:
    if population * bytes_each > MAX_POPULATION_BYTES:
        most = MAX_POPULATION_BYTES // bytes_each
        raise InputError(f"a population of {population:,} is too large here; the most is {most:,}")
