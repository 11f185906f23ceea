"""What the solver gives an algorithm, and what it expects back."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import Protocol

from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.plannable import plannable
from gwo_scheduler.search.arrays.compilation import Record, Records
from gwo_scheduler.search.arrays.from_cell import Encoding, encode
from gwo_scheduler.search.arrays.task_list import WORST
from gwo_scheduler.search.bounds.lower_bounds import Bounds, find_bounds
from gwo_scheduler.search.harness.budget import Budget
from gwo_scheduler.search.harness.settings import Settings
from gwo_scheduler.search.harness.threads import WorkerThreads

MAX_POPULATION_BYTES = 2 * 10**9

Rank = tuple[int, int]  # the objective and its tie-break, in ticks


def rank_of(score: Record, makespan_first: bool) -> Rank:
    makespan, driving, *_ = score.item()
    return (makespan, driving) if makespan_first else (driving, makespan)


@dataclass(frozen=True)
class Brief:
    encoding: Encoding
    bounds: Bounds
    settings: Settings
    budget: Budget
    workers: WorkerThreads

    @property
    def by_makespan(self) -> bool:
        return self.encoding.objective == "makespan"

    @property
    def by_driving(self) -> bool:
        return self.encoding.objective in ("loaded", "travel")

    @property
    def goal(self) -> Rank:
        """No schedule ranks better. Only `travel` and `tardiness` have a tie to break."""
        bounds = self.bounds
        if self.by_makespan:
            return bounds.makespan, WORST
        if not self.by_driving:
            return bounds.tardiness, bounds.makespan
        return bounds.driving, bounds.makespan if self.encoding.objective == "travel" else WORST

    @property
    def routings(self) -> list[list[int]]:
        """Each part's best routing for the objective, if it had the cell to itself."""
        routings = self.bounds.routings
        return [each.shortest if self.by_driving else each.quickest for each in routings]


@contextmanager
def briefing(
    cell: Cell, settings: Settings, budget: Budget, bounds_share: float = 1.0
) -> Iterator[Brief]:
    """Past `bounds_share` of the time limit, weaker bounds will do."""
    uses_strings = settings.algorithm in ("gwo", "ga", "pso")
    encoding = encode(plannable(cell), settings.objective_for(cell), every_option=uses_strings)
    bounds = find_bounds(encoding, budget.share(bounds_share).interrupted)
    with closing(WorkerThreads(settings.thread_count, budget.interrupted)) as workers:
        yield Brief(encoding, bounds, settings, budget, workers)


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
