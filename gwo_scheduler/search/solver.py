"""`solve`: from a cell to a checked result."""

import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass

from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.feasibility import check
from gwo_scheduler.model.part import Operation, Option, Part
from gwo_scheduler.model.schedule import Progress, Result, measure
from gwo_scheduler.search.algorithm import Algorithm, Brief
from gwo_scheduler.search.bounds import find_bounds
from gwo_scheduler.search.compiled import on_compiling
from gwo_scheduler.search.crew import Crew
from gwo_scheduler.search.encoding import encode
from gwo_scheduler.search.hybrid import Hybrid
from gwo_scheduler.search.readout import read_out
from gwo_scheduler.search.settings import Settings

__all__ = ["Progress", "run", "solve", "warm_up"]

_ALGORITHMS: dict[str, Callable[[Brief], Algorithm]] = {"hybrid": Hybrid}
_PROGRESS_INTERVAL = 0.05  # seconds

_warm: set[str] = set()


def solve(
    cell: Cell,
    *,
    objective: str | None = None,
    algorithm: str = "hybrid",
    time_limit: float | None = None,
    population: int | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Result:
    settings = Settings(objective, algorithm, time_limit, population, iterations, seed, threads)
    settings.objective_for(cell)
    warm_up(algorithm, on_progress)
    return run(cell, settings, on_progress, should_stop)


def warm_up(
    algorithm: str = "hybrid", on_progress: Callable[[Progress], None] | None = None
) -> None:
    """Loads or compiles an algorithm's kernels, so that this isn't counted as search time."""
    if algorithm not in _warm:
        part = Part.chain("part", (Operation("1", (Option("machine", 1.0),)),))
        settings = Settings(algorithm=algorithm, population=3, iterations=1, threads=1)
        with on_compiling(lambda: on_progress and on_progress(Progress("compiling"))):
            run(Cell("warm-up", ("machine",), (part,)), settings, stop_at_bound=False)
        _warm.add(algorithm)


def run(cell, settings, on_progress=None, should_stop=None, stop_at_bound=True) -> Result:
    began = time.perf_counter()
    limit = settings.time_limit

    def interrupted() -> bool:
        return bool(
            (limit and time.perf_counter() - began >= limit) or (should_stop and should_stop())
        )

    objective = settings.objective_for(cell)
    encoding = encode(cell, objective, every_option=settings.algorithm != "hybrid")
    bounds = find_bounds(encoding)
    bound = bounds.makespan if objective == "makespan" else bounds.driving
    goal = (bound, bounds.makespan if objective == "travel" else 2**63)
    with closing(Crew(settings.thread_count, interrupted)) as crew:
        search = _ALGORITHMS[settings.algorithm](Brief(encoding, bounds, settings, crew))
        iterations = settings.iterations or (None if limit else search.default_iterations)
        done, reported = 0, -1.0
        while not (stop_at_bound and search.best_rank <= goal) and not interrupted():
            now = time.perf_counter() - began
            fraction = done / iterations if iterations else now / limit
            if fraction >= 1:
                break
            if on_progress and now - reported > _PROGRESS_INTERVAL:
                reported = now
                value = encoding.time(search.best_rank[0])
                on_progress(Progress("searching", fraction, value, search.evaluations))
            search.iterate(fraction)
            done += 1
    seconds = time.perf_counter() - began
    schedule = read_out(encoding, search.best_tasks())
    result = Result(
        schedule,
        objective,
        measure(cell, schedule),
        encoding.time(bound),
        "optimal" if search.best_rank[0] <= bound else "feasible",
        search.evaluations,
        seconds,
    )
    faults = check(cell, schedule)
    if faults or abs(result.value - encoding.time(search.best_rank[0])) > 1e-5:
        raise RuntimeError(f"{faults} {result.value} {search.best_rank}")
    run.last = search
    return result
