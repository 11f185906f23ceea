"""What dispatching needs of whatever drives the robot."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from khepera_driver.navigation.geometry import Pose
from khepera_driver.navigation.route import Visit


@dataclass
class RouteStatus:
    """Counts rather than events, so that a repeated or overtaken report does no harm."""

    reached: int = 0  # visits
    left: int = 0
    ended: bool = False
    failure: str | None = None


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
