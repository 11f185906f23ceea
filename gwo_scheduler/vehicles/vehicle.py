"""The one interface between a run and a robot of any kind."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from gwo_scheduler.floor.geometry import Pose
from gwo_scheduler.vehicles.route import RouteListener, Visit


class Vehicle(ABC):
    """A robot with its driver. It takes one route at a time, and no call waits for a drive."""

    heartbeats = 0  # grows for as long as the robot is heard from

    @property
    def available(self) -> bool:
        """Whether there is a driver to answer a route, if only with a refusal."""
        return True

    @property
    @abstractmethod
    def pose(self) -> Pose | None:
        """In the floor's frame. None until it is known."""

    @abstractmethod
    def start_route(self, visits: Sequence[Visit], listener: RouteListener) -> None:
        """Raises RouteError for a route that is refused at once, and then never calls back."""

    @abstractmethod
    def release(self, event: str) -> None:
        """Ends the wait of the route's visit that names this event, now or once it gets there."""

    @abstractmethod
    def stop(self, reason: str) -> None:
        """Stops the robot, and ends any route with this reason."""

    def reclaim(self, listener: RouteListener) -> None:
        """Ends whoever's route it has, such as a killed scheduler's, and then says so."""
        self.stop("cancelled")
        listener.route_ended(0, None, False)
