"""What a search is asked to do. Checked here, without importing Numba."""

import math
import os
from dataclasses import dataclass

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
        if self.objective is not None:
            _require_known("objective", self.objective, OBJECTIVES)
        _require_known("algorithm", self.algorithm, ALGORITHMS)
        if self.time_limit is not None and not 0 < self.time_limit < math.inf:
            raise InputError(f"the time limit must be a positive number, not {self.time_limit:g}")
        _require_whole("population", self.population, 3, MAX_POPULATION)
        _require_whole("number of iterations", self.iterations, 1, 10**12)
        _require_whole("number of threads", self.threads, 1, MAX_THREADS)
        _require_whole("seed", self.seed, -(2**63), 2**64 - 1)

    def objective_for(self, cell: Cell) -> str:
        objective = self.objective or cell.objective
        if objective != "makespan" and cell.transport is None:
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


def _require_known(what: str, name: str, known: tuple[str, ...]) -> None:
    if name not in known:
        raise InputError(f"unknown {what} {name!r}; {suggest(name, known)}")


def _require_whole(what: str, value: int | None, least: int, most: int) -> None:
    if value is not None and not (hasattr(value, "__index__") and least <= value <= most):
        raise InputError(
            f"the {what} must be a whole number from {least:,} to {most:,}, not {value}"
        )
