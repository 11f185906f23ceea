"""A sequence of station visits, taken one step at a time."""

from collections import deque
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Protocol

from khepera_driver.documents.errors import suggest
from khepera_driver.navigation.drivetrain import STILL, Velocity
from khepera_driver.navigation.errors import RouteError
from khepera_driver.navigation.floor import Floor
from khepera_driver.navigation.geometry import Point, Pose
from khepera_driver.navigation.journey import Journey
from khepera_driver.navigation.localiser import Localiser
from khepera_driver.navigation.obstacles import ObstacleMap
from khepera_driver.navigation.planner import Planner
from khepera_driver.navigation.settings import Settings
from khepera_driver.navigation.wheels import Wheels

MAX_VISITS = 100_000


class Step(Enum):
    DRIVING = auto()
    PUTTING_DOWN = auto()
    WAITING = auto()
    PICKING_UP = auto()
    DONE = auto()


@dataclass(frozen=True)
class Visit:
    station: str
    put_down: str = ""
    wait_for: str = ""
    pick_up: str = ""

    def steps(self) -> Iterator[Step]:
        yield Step.DRIVING
        if self.put_down:
            yield Step.PUTTING_DOWN
        if self.wait_for:
            yield Step.WAITING
        if self.pick_up:
            yield Step.PICKING_UP
        yield Step.DONE


class RouteClient(Protocol):
    """Whoever asked for the route."""

    def events(self) -> Collection[str]:
        """The events that have happened on the route so far."""

    def step_began(self, visit: int, step: Step, now: float) -> None: ...

    def path_planned(self, path: Sequence[Point], goal: Pose) -> None: ...

    def route_ended(self, visits_done: int, failure: str | None, blocked: bool) -> None:
        """Called once, after the wheels were told to stop. `blocked` is as in BlockedError."""


class Route:
    def __init__(
        self,
        visits: Sequence[Visit],
        client: RouteClient,
        obstacles: ObstacleMap,
        localiser: Localiser,
        settings: Settings,
    ) -> None:
        """Raises RouteError for a station that is unknown or out of reach."""
        require_known_stations(visits, obstacles.floor)
        for name in dict.fromkeys(visit.station for visit in visits):
            _require_reachable(name, obstacles.floor, obstacles.planner)
        self.client = client
        self.visits_done = 0
        self.journey: Journey | None = None  # while driving
        self._visits = visits
        self._obstacles = obstacles
        self._localiser = localiser
        self._settings = settings
        self._steps = deque(step for visit in visits for step in visit.steps())
        self._announced = False

    @property
    def finished(self) -> bool:
        return not self._steps

    def steer(self, wheels: Wheels, now: float, seconds: float) -> Velocity:
        """One control cycle. At most one step begins in it, so each has a stamp of its own."""
        visit, step = self._visits[self.visits_done], self._steps[0]
        if not self._announced:
            self._announced = True
            self.client.step_began(self.visits_done, step, now)
            return STILL
        if step is Step.DRIVING:
            velocity = self._drive(visit.station, wheels.at_rest, now, seconds)
            if velocity is not None:
                return velocity
        elif step is Step.DONE:
            self.visits_done += 1
        elif not self._is_over(step, visit, wheels, now):
            return STILL
        self._steps.popleft()
        self._announced = False
        return STILL if self.finished else self.steer(wheels, now, seconds)

    def _is_over(self, step: Step, visit: Visit, wheels: Wheels, now: float) -> bool:
        if step is Step.WAITING:
            return visit.wait_for in self.client.events()
        try:
            return wheels.handle("pick_up" if step is Step.PICKING_UP else "put_down", now)
        except RouteError as error:
            raise RouteError(f"at {visit.station}: {error}") from None

    def _drive(self, station: str, at_rest: bool, now: float, seconds: float) -> Velocity | None:
        """None once the robot rests at the station."""
        if self.journey is None:
            goal, on_path = self._obstacles.floor.stations[station].pose, self.client.path_planned
            self.journey = Journey(
                goal, self._localiser, self._obstacles, self._settings, on_path, now
            )
        try:
            velocity = self.journey.steer(at_rest, now, seconds)
        except RouteError as error:
            raise type(error)(f"on the way to {station}: {error}") from None
        if velocity is None:
            self.journey = None
        return velocity


def require_known_stations(visits: Sequence[Visit], floor: Floor) -> None:
    """Raises RouteError, also for a route past the limit."""
    if len(visits) > MAX_VISITS:
        raise RouteError(f"the route has more than {MAX_VISITS:,} visits")
    for name in (visit.station for visit in visits):
        if name not in floor.stations:
            raise RouteError(f"unknown station {name[:100]!r}; {suggest(name, floor.stations)}")


def _require_reachable(name: str, floor: Floor, planner: Planner) -> None:
    try:
        planner.plan(floor.home.position, floor.stations[name].pose.position)
    except RouteError as error:
        raise RouteError(f"station {name} can't be reached from home: {error}") from None
