"""What happened in a run, as its report tells it. Times are seconds since the run's start."""

from collections.abc import Mapping
from dataclasses import dataclass

from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.schedule import Result, ScheduledOperation


@dataclass(frozen=True)
class Notice:
    time: float
    text: str
    is_notable: bool = False  # a disturbance or a new plan, rather than routine work


@dataclass(frozen=True)
class Downtime:
    machine: str
    start: float
    end: float


@dataclass(frozen=True)
class Pause:
    """The run was paused, or had no scheduler."""

    start: float
    end: float


@dataclass(frozen=True)
class TrackPoint:
    """The robot's pose on the floor, in metres and radians."""

    time: float
    x: float
    y: float
    heading: float


@dataclass(frozen=True)
class RunSummary:
    cell: str
    machines: tuple[str, ...]
    depot: str | None
    parts: Mapping[str, float]  # when each joined the run
    success: bool
    message: str
    duration: float
    planned: Result  # the first plan
    driven: Result  # completed operations and trips
    interrupted: tuple[ScheduledOperation, ...]
    downtimes: tuple[Downtime, ...]
    unfinished: Mapping[str, str]  # each part's reason
    notices: tuple[Notice, ...]
    track: tuple[TrackPoint, ...]
    pauses: tuple[Pause, ...] = ()
    shop: Cell | None = None  # with every lot of the run, if the cell has shop rules
    set_ups: tuple[ScheduledOperation, ...] = ()  # each with the set-up's own times

    def paused_between(self, start: float, end: float) -> float:
        return sum(max(0.0, min(end, each.end) - max(start, each.start)) for each in self.pauses)
