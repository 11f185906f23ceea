"""A schedule, its metrics, and the result of a search."""

import math
from dataclasses import asdict, dataclass, field

from gwo_scheduler.model.cell import Cell


@dataclass(frozen=True)
class ScheduledOperation:
    part: str
    operation: str
    machine: str
    tool: str | None
    tad: str | None
    start: float  # of the work, after its set-up
    end: float
    arrives: float | None = None  # when the lot took its place, if no trip tells; None for `start`


@dataclass(frozen=True)
class Trip:
    """A loaded trip's time includes loading and unloading. An empty one has no part."""

    robot: str
    part: str | None
    origin: str
    destination: str
    start: float
    end: float


@dataclass(frozen=True)
class Schedule:
    """Both lists are in order of time. Entries that take no time keep their listed order."""

    operations: tuple[ScheduledOperation, ...]
    trips: tuple[Trip, ...]


@dataclass(frozen=True)
class Metrics:
    """One field per objective."""

    makespan: float
    loaded: float
    travel: float
    tardiness: float | None = None  # None if the cell has no due date

    def as_dict(self) -> dict[str, float]:
        return {name: value for name, value in asdict(self).items() if value is not None}


@dataclass(frozen=True)
class Result:
    schedule: Schedule
    objective: str
    metrics: Metrics
    lower_bound: float = 0.0
    status: str = "feasible"  # or "optimal"
    evaluations: int = 0
    seconds: float = 0.0
    # (evaluations, value) at each improvement
    history: tuple[tuple[int, float], ...] = field(default=(), compare=False, repr=False)

    @property
    def value(self) -> float:
        value: float = getattr(self.metrics, self.objective) or 0.0
        return value


@dataclass(frozen=True)
class Progress:
    """How far a search has come."""

    phase: str  # "compiling" or "searching"
    fraction: float = 0.0
    best_value: float | None = None
    evaluations: int = 0


def measure(cell: Cell, schedule: Schedule) -> Metrics:
    """The metrics by the schedule's own times. Loading and unloading are not driving."""
    transport = cell.transport
    handling = transport.loading_time + transport.unloading_time if transport else 0.0
    carrying = [trip for trip in schedule.trips if trip.part is not None]
    loaded = math.fsum(trip.end - trip.start - handling for trip in carrying)
    if transport and cell.carried is not None and carrying:
        loaded += transport.loading_time  # the first trip has none
    empty = math.fsum(trip.end - trip.start for trip in schedule.trips if trip.part is None)
    ends = [entry.end for entry in schedule.operations] + [trip.end for trip in carrying]
    tardiness = None
    if cell.has_due_dates:
        finishes = order_finishes(cell, schedule)
        tardiness = _tidy(
            math.fsum(
                lot.weight * max(0.0, finishes[order] - lot.due)
                for order, lot in {lot.order: lot for lot in cell.parts}.items()
                if lot.due is not None and order in finishes
            )
        )
    return Metrics(_tidy(max(ends, default=0.0)), _tidy(loaded), _tidy(loaded + empty), tardiness)


def order_finishes(cell: Cell, schedule: Schedule) -> dict[str, float]:
    """When the last of each order's work ends, or the last of its lots is back at the depot."""
    order_of = {lot.name: lot.order for lot in cell.parts}
    returns = (trip for trip in schedule.trips if trip.destination == cell.depot)
    finishes: dict[str, float] = {}
    entries: list[ScheduledOperation | Trip] = [*schedule.operations, *returns]
    for entry in entries:
        if entry.part in order_of:
            order = order_of[entry.part]
            finishes[order] = max(finishes.get(order, 0.0), entry.end)
    return finishes


def _tidy(time: float) -> float:
    """Drops the noise of binary fractions, and the sign of a zero."""
    return round(time, 6) + 0.0
