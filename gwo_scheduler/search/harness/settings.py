"""What a search is asked to do. Checked here, without importing Numba."""

import os
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any

from gwo_scheduler.documents.arguments import (
    as_positive,
    as_whole,
    shown,
)
from gwo_scheduler.documents.errors import InputError, suggest
from gwo_scheduler.model.cell import OBJECTIVES, Cell

ALGORITHMS = ("hybrid", "gwo", "ga", "pso", "exact")
MAX_POPULATION = 10_000
MAX_THREADS = 1_024


@dataclass(frozen=True)
class Settings:
    """None leaves a setting to the cell or the algorithm."""

    objective: str | None = None
    algorithm: str = "hybrid"
    time_limit: float | None = None
    population: int | None = None
    iterations: int | None = None
    seed: int = 0
    threads: int | None = None

    def __post_init__(self) -> None:
        """Leaves plain Python values, whatever kind of number or text was given."""
        for field in fields(self):
            value = getattr(self, field.name)
            plain = field.default if value is None else _READERS[field.name](value)
            object.__setattr__(self, field.name, plain)

    def objective_for(self, cell: Cell) -> str:
        objective = self.objective or cell.objective
        if objective == "tardiness" and not (cell.has_due_dates or cell.start):
            raise InputError(f"the objective 'tardiness' needs a due date; {cell.name} has none")
        if objective in ("loaded", "travel") and cell.transport is None:
            raise InputError(
                f"the objective {objective!r} needs travel times; {cell.name} has none"
            )
        return objective

    @property
    def thread_count(self) -> int:
        if self.threads:
            return self.threads
        if hasattr(os, "sched_getaffinity"):
            return len(os.sched_getaffinity(0))
        return os.cpu_count() or 1


def _known(what: str, name: Any, known: tuple[str, ...]) -> str:
    if not (isinstance(name, str) and name in known):
        raise InputError(f"unknown {what} {shown(name)}; {suggest(shown(name)[1:-1], known)}")
    return str(name)


_READERS: dict[str, Callable[[Any], object]] = {
    "objective": lambda value: _known("objective", value, OBJECTIVES),
    "algorithm": lambda value: _known("algorithm", value, ALGORITHMS),
    "time_limit": lambda value: as_positive("the time limit", value),
    "population": lambda value: as_whole("the population", value, 3, MAX_POPULATION),
    "iterations": lambda value: as_whole("the number of iterations", value, 1, 10**12),
    "seed": lambda value: as_whole("the seed", value, -(2**63), 2**64 - 1),
    "threads": lambda value: as_whole("the number of threads", value, 1, MAX_THREADS),
}
