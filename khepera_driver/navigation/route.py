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
from khepera_driver.navigation.leg import ARRIVAL_TOLERANCE, Leg
from khepera_driver.navigation.manoeuvres import Limits
from khepera_driver.navigation.planner import Planner

_MAX_APPROACHES = 5  # a leg that strays or ends wide is planned again from where it stopped


@dataclass(frozen=True)
class Visit:
    station: str
    put_down: str = ""
    wait_for: str = ""
    pick_up: str = ""


class Step(Enum):
    DRIVING = auto()
    PUTTING_DOWN = auto()
    WAITING = auto()
    PICKING_UP = auto()
    DONE = auto()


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
        floor: Floor,
        planner: Planner,
        limits: Limits,
    ) -> None:
        """Raises RouteError for a station that is unknown or out of reach."""
        for name in dict.fromkeys(visit.station for visit in visits):
            _require_reachable(name, floor, planner)
        self.client = client
        self.visits_done = 0
        self._visits = visits
        self._floor = floor
        self._planner = planner
        self._limits = limits
        self._steps = deque(step for visit in visits for step in _steps_of(visit))
        self._announced = False
        self._leg: Leg | None = None
        self._approaches = 0

    @property
    def finished(self) -> bool:
        return not self._steps

    def steer(self, pose: Pose, at_rest: bool, now: float, seconds: float) -> Velocity:
        """One control cycle. At most one step begins in it, so each has a stamp of its own."""
        visit, step = self._visits[self.visits_done], self._steps[0]
        if not self._announced:
            self._announced = True
            self.client.step_began(self.visits_done, step, now)
            return STILL
        if step is Step.DRIVING:
            try:
                velocity = self._drive(visit.station, pose, at_rest, seconds)
            except RouteError as error:
                raise type(error)(f"on the way to {visit.station}: {error}") from None
            if velocity is not None:
                return velocity
        elif step is Step.WAITING and visit.wait_for not in self.client.events():
            return STILL
        elif step is Step.DONE:
            self.visits_done += 1
        self._steps.popleft()
        self._announced = False
        return STILL if self.finished else self.steer(pose, at_rest, now, seconds)

    def _drive(self, station: str, pose: Pose, at_rest: bool, seconds: float) -> Velocity | None:
        """None once the robot rests at the station."""
        if self._leg is not None:
            velocity = self._leg.steer(pose, seconds)
            if velocity is not None:
                return velocity
            self._leg = None
        if not at_rest:
            return STILL
        goal = self._floor.stations[station].pose
        if self._approaches and pose.distance_to(goal) <= ARRIVAL_TOLERANCE:
            self._approaches = 0
            return None
        if self._approaches == _MAX_APPROACHES:
            miss = 1000 * pose.distance_to(goal)
            raise RouteError(f"still {miss:.0f} mm away after {_MAX_APPROACHES} approaches")
        self._approaches += 1
        path = self._planner.plan(pose.position, goal.position)
        self.client.path_planned(path, goal)
        self._leg = Leg(path, goal.heading, self._limits)
        return STILL


def _require_reachable(name: str, floor: Floor, planner: Planner) -> None:
    if name not in floor.stations:
        raise RouteError(f"unknown station {name!r}; {suggest(name, floor.stations)}")
    try:
        planner.plan(floor.home.position, floor.stations[name].pose.position)
    except RouteError as error:
        raise RouteError(f"station {name} can't be reached from home: {error}") from None


def _steps_of(visit: Visit) -> Iterator[Step]:
    yield Step.DRIVING
    if visit.put_down:
        yield Step.PUTTING_DOWN
    if visit.wait_for:
        yield Step.WAITING
    if visit.pick_up:
        yield Step.PICKING_UP
    yield Step.DONE
