"""What dispatching needs of whatever drives the robot."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from khepera_driver.navigation.geometry import Pose
from khepera_driver.navigation.route import Step, Visit


@dataclass
class RouteStatus:
    """Counts of visits rather than events, so that a repeated or overtaken report does no harm."""

    reached: int = 0
    unloaded: int = 0
    left: int = 0
    stamp: float = 0.0  # of the latest arrival
    ended: bool = False
    failure: str | None = None
    blocked: bool = False

    def note_step(self, visit: int, step: Step, stamp: float) -> None:
        reached = visit + (step is not Step.DRIVING)
        if reached > self.reached:
            self.reached, self.stamp = reached, stamp
        self.unloaded = max(self.unloaded, visit + (step not in (Step.DRIVING, Step.PUTTING_DOWN)))
        self.left = max(self.left, visit + (step is Step.DONE))

    def note_end(self, visits_done: int, failure: str | None, blocked: bool) -> None:
        self.left = max(self.left, visits_done)  # it may overtake the last step
        self.ended, self.failure, self.blocked = True, failure, blocked


class Robot(Protocol):
    """None of these calls blocks."""

    @property
    def available(self) -> bool:
        """Whether there is a driver to take a route."""

    @property
    def heartbeats(self) -> int:
        """Grows for as long as the driver lives."""

    @property
    def pose(self) -> Pose | None: ...

    def follow(self, visits: Sequence[Visit]) -> RouteStatus:
        """Start a route. The status is kept up to date."""

    def release(self, event: str) -> None:
        """End the wait of the route's visit that names this event."""

    def stop(self) -> None:
        """Cancel the route. Its status says when it has ended."""

    def reclaim(self) -> RouteStatus:
        """Cancel whatever route the driver has, such as that of a scheduler that was killed."""
