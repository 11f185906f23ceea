"""What can happen in a run. Times are seconds since its start.

These classes and their fields are the run log's format (docs/live.md), which has a version.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.model.calendar import Calendar
from gwo_scheduler.model.part import Operation
from gwo_scheduler.model.schedule import Result, Schedule, ScheduledOperation


@dataclass(frozen=True)
class Lot:
    order: str
    pieces: int
    release: float
    due: float | None
    weight: float


@dataclass(frozen=True)
class Rules:
    """Named as in the cell."""

    operations: dict[str, tuple[Operation, ...]]  # of each part that can be ordered, for one piece
    changeovers: Mapping[str, Mapping[str, Mapping[str, float]]]
    tool_change_time: float
    setup_time: float
    places: Mapping[str, int]
    calendars: Mapping[str, Calendar]
    pausing: bool
    return_to_depot: bool
    start: str | None  # the date of time 0


@dataclass(frozen=True)
class Event:
    time: float


@dataclass(frozen=True)
class Began(Event):
    """A run's first event. It holds all that a report needs of the cell."""

    run: str
    cell: str
    machines: tuple[str, ...]
    depot: str | None
    handling: float  # loading plus unloading
    parts: dict[str, str]  # for each, the cell's part that it is a copy of
    seed: int
    plan: Result
    floor: Floor
    lots: dict[str, Lot] = field(default_factory=dict)  # a part that has none is one piece
    keeps_objective: bool = True  # if not, the first due date makes it tardiness
    rules: Rules | None = None


@dataclass(frozen=True)
class ClockSet(Event):
    clock: float  # the cell's clock at this time


@dataclass(frozen=True)
class Restarted(Event):
    """The run was taken up again from its log."""


@dataclass(frozen=True)
class Replanned(Event):
    reason: str
    schedule: Schedule  # of all that has not begun
    waiting: dict[str, str]  # the parts that it can't finish, and why
    seconds: float  # of search
    is_makeshift: bool = False  # it holds only until an operation ends


@dataclass(frozen=True)
class FellBehind(Event):
    seconds: float


@dataclass(frozen=True)
class PartAdded(Event):
    part: str
    copy_of: str
    lot: Lot | None = None


@dataclass(frozen=True)
class Paused(Event):
    pass


@dataclass(frozen=True)
class Resumed(Event):
    pass


@dataclass(frozen=True)
class Ended(Event):
    success: bool
    message: str


@dataclass(frozen=True)
class SetUpStarted(Event):
    id: str
    operation: ScheduledOperation  # that it is for, with the set-up's own start and end


@dataclass(frozen=True)
class OperationStarted(Event):
    id: str
    operation: ScheduledOperation  # with its expected end


@dataclass(frozen=True)
class OperationDone(Event):
    machine: str


@dataclass(frozen=True)
class OperationInterrupted(Event):
    machine: str


@dataclass(frozen=True)
class MachineDown(Event):
    machine: str
    cause: str


@dataclass(frozen=True)
class MachineUp(Event):
    machine: str


@dataclass(frozen=True)
class RobotSent(Event):
    """It may pick `part` up and leave, or turn to a new station from the middle of the floor."""

    station: str
    part: str | None
    since: float  # when the trip began, loading included
    seconds: float  # of driving, by the plan
    grace: float  # by how much the floor is known to be slower than the plan


@dataclass(frozen=True)
class RobotLeft(Event):
    pass


@dataclass(frozen=True)
class RobotReached(Event):
    station: str
    stamp: float  # the driver's clock


@dataclass(frozen=True)
class PartPutDown(Event):
    pass


@dataclass(frozen=True)
class LegAbandoned(Event):
    pass


@dataclass(frozen=True)
class WayBlocked(Event):
    station: str
    cause: str


@dataclass(frozen=True)
class WayReopened(Event):
    station: str


@dataclass(frozen=True)
class RobotSeen(Event):
    x: float
    y: float
    heading: float
