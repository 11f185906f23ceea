"""Searching on a thread of its own, so that the caller never waits for it or for the compiler."""

import math
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any, Protocol

from gwo_scheduler.dispatch.remaining_work import RemainingWork
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.schedule import Progress, Result
from gwo_scheduler.search.harness.settings import Settings

# Machines wait for a new plan, and it must be ready within a second.
_REPLANNING_SECONDS = 0.25


@dataclass
class Search:
    """The search's thread keeps this up to date."""

    phase: str  # compiling or searching
    fraction: float = 0.0
    best_value: float = math.inf
    stopping: threading.Event = field(default_factory=threading.Event)
    result: "Future[Result]" = field(default_factory=Future)

    @classmethod
    def finished(cls, result: Result) -> "Search":
        search = cls("searching")
        search.result.set_result(result)
        return search

    def stop(self) -> None:
        self.stopping.set()
        self.result.cancel()

    def note(self, progress: Progress) -> None:
        self.phase, self.fraction = progress.phase, progress.fraction
        if progress.best_value is not None:
            self.best_value = progress.best_value


class Searches(Protocol):
    def start(self, cell: Cell, settings: Settings) -> Search: ...

    def replan(self, remaining: RemainingWork, objective: str, seed: int) -> Search: ...


class SearchThread:
    """Runs one search at a time, in the order asked."""

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(max_workers=1, thread_name_prefix="search")
        self._unfinished: set[Future[Any]] = set()
        self._warm_up: Future[None] | None = None

    @property
    def busy(self) -> bool:
        return bool(self._unfinished)

    def warm_up(self, cell: Cell, expects_due_dates: bool) -> None:
        """Have the kernels ready for the first goal, which also meets any error of this step."""
        self._warm_up = self._submit(lambda: _warm_up(cell, expects_due_dates))

    def start(self, cell: Cell, settings: Settings) -> Search:
        return self._search(lambda search: _solve(cell, settings, search))

    def replan(self, remaining: RemainingWork, objective: str, seed: int) -> Search:
        return self._search(lambda search: _replan(remaining, objective, seed, search))

    def _search(self, work: Callable[[Search], Result]) -> Search:
        search = Search("searching" if self._warm_up and self._warm_up.done() else "compiling")
        search.result = self._submit(lambda: work(search))
        return search

    def _submit(self, work: Callable[[], Any]) -> Future[Any]:
        future = self._thread.submit(work)
        self._unfinished.add(future)
        future.add_done_callback(self._unfinished.discard)
        return future


# The solver is imported on the thread, since importing Numba alone can take seconds.
def _warm_up(cell: Cell, expects_due_dates: bool) -> None:
    from gwo_scheduler.search.hybrid.needs import needs_of
    from gwo_scheduler.search.warm_up import warm_up

    for objective in (cell.objective, *["tardiness"] * expects_due_dates):
        warm_up(Settings.algorithm, needs_of(cell, objective))


def _solve(cell: Cell, settings: Settings, search: Search) -> Result:
    from gwo_scheduler.search.solve import solve

    return solve(
        cell,
        objective=settings.objective,
        algorithm=settings.algorithm,
        time_limit=settings.time_limit,
        seed=settings.seed,
        on_progress=search.note,
        should_stop=search.stopping.is_set,
    )


def _replan(remaining: RemainingWork, objective: str, seed: int, search: Search) -> Result:
    from gwo_scheduler.search.replan import replan

    return replan(
        remaining.cell,
        remaining.current.operations,
        trips=remaining.current.trips,
        objective=objective,
        seed=seed,
        time_limit=_REPLANNING_SECONDS,
        should_stop=search.stopping.is_set,
    )
