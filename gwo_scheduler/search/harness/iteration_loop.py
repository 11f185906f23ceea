"""Runs an algorithm's iterations, and reports their progress."""

from collections.abc import Callable

from gwo_scheduler.model.schedule import Progress
from gwo_scheduler.search.harness.algorithm import Algorithm, Brief, Rank

Report = Callable[[Progress], None]

_PROGRESS_INTERVAL = 0.05  # seconds


class Tracker:
    """Keeps the history of improvements, and reports progress now and then."""

    def __init__(self, brief: Brief, on_progress: Report | None) -> None:
        self.history: list[tuple[int, float]] = []
        self._brief, self._on_progress = brief, on_progress
        self._next_report = 0.0

    def note(self, rank: Rank, evaluations: int, fraction: float) -> None:
        self.note_value(self._brief.encoding.value(rank[0]), evaluations, fraction)

    def note_value(self, value: float, evaluations: int, fraction: float = 0.0) -> None:
        budget = self._brief.budget
        if not self.history or value < self.history[-1][1]:
            self.history.append((evaluations, value))
        if self._on_progress and budget.elapsed >= self._next_report:
            self._next_report = budget.elapsed + _PROGRESS_INTERVAL
            if self._brief.settings.algorithm == "exact" or not fraction:
                fraction = budget.elapsed / budget.seconds if budget.seconds else 0.0
            self._on_progress(Progress("searching", min(fraction, 1.0), value, evaluations))


def iterate(search: Algorithm, brief: Brief, tracker: Tracker) -> None:
    """Runs iterations until the budget is spent or the goal is met."""
    budget, done = search.pace(brief.budget), 0
    while True:
        rank, evaluations = search.best_rank, search.evaluations
        fraction = budget.fraction(done, evaluations)
        tracker.note(rank, evaluations, fraction)
        if fraction >= 1 or budget.interrupted() or (budget.stop_at_bound and rank <= brief.goal):
            return
        search.iterate(fraction)
        done += 1
