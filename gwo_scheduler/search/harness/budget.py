"""When a search ends, and how far along it is."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace


@dataclass(frozen=True)
class Budget:
    """The clock starts when it is made. Counts set the pace where given, so that runs repeat."""

    seconds: float | None = None
    iterations: int | None = None
    evaluations: int | None = None
    should_stop: Callable[[], bool] | None = None
    stop_at_bound: bool = True
    began: float = field(default_factory=time.perf_counter)

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self.began

    def interrupted(self) -> bool:
        if self.seconds and self.elapsed >= self.seconds:
            return True
        return bool(self.should_stop and self.should_stop())

    def fraction(self, iterations: int, evaluations: int) -> float:
        if self.iterations:
            return iterations / self.iterations
        if self.evaluations:
            return evaluations / self.evaluations
        return self.elapsed / self.seconds if self.seconds else 0.0

    def or_iterations(self, iterations: int) -> "Budget":
        """This budget, or so many iterations if it sets no end."""
        has_end = self.seconds or self.iterations or self.evaluations
        return self if has_end else replace(self, iterations=iterations)

    def share(self, part: float) -> "Budget":
        """The first part of its time."""
        return replace(self, seconds=self.seconds and self.seconds * part)
