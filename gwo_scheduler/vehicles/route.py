"""A route: the stations that a vehicle visits, its steps at each, and what it reports of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Protocol

from gwo_scheduler.floor.geometry import Point, Pose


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


class RouteListener(Protocol):
    """Whoever asked for the route."""

    def step_began(self, visit: int, step: Step, now: float) -> None: ...

    def path_planned(self, path: Sequence[Point], goal: Pose) -> None: ...

    def route_ended(self, visits_done: int, failure: str | None, blocked: bool) -> None:
        """Called once, after the wheels were told to stop. `blocked` is as in BlockedError."""


@dataclass
class RouteStatus:
    """A listener that counts visits, so that a repeated or overtaken report does no harm."""

    reached: int = 0
    unloaded: int = 0
    left: int = 0
    stamp: float = 0.0  # of the latest arrival
    ended: bool = False
    failure: str | None = None
    blocked: bool = False

    def step_began(self, visit: int, step: Step, now: float) -> None:
        reached = visit + (step is not Step.DRIVING)
        if reached > self.reached:
            self.reached, self.stamp = reached, now
        self.unloaded = max(self.unloaded, visit + (step not in (Step.DRIVING, Step.PUTTING_DOWN)))
        self.left = max(self.left, visit + (step is Step.DONE))

    def path_planned(self, path: Sequence[Point], goal: Pose) -> None:
        """A run goes by stations alone."""

    def route_ended(self, visits_done: int, failure: str | None, blocked: bool) -> None:
        self.left = max(self.left, visits_done)  # it may overtake the last step
        self.ended, self.failure, self.blocked = True, failure, blocked
