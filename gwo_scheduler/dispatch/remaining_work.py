"""What is left of a run, as a cell for the search."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import TypeVar

from gwo_scheduler.dispatch.events.state import State
from gwo_scheduler.model.cell import Cell, Start
from gwo_scheduler.model.part import Part
from gwo_scheduler.model.remaining_part import Unfinishable, remaining_part
from gwo_scheduler.model.schedule import Schedule, ScheduledOperation, Trip

_Entry = TypeVar("_Entry", ScheduledOperation, Trip)

# Where a robot between stations is. No name in a file can hold this character.
_MID_FLOOR = "\0"
_DECIMALS = 2


@dataclass(frozen=True)
class RemainingWork:
    zero: float  # the run's time at which the cell's times begin
    cell: Cell
    current: Schedule  # what is left of the old plan, in the run's time
    waiting: dict[str, str]  # the parts that can't be finished now, and why

    def in_run_time(self, plan: Schedule) -> Schedule:
        """A part that waits is left where its work ends, rather than returned to the depot."""
        trips = (
            replace(trip, origin="") if trip.origin == _MID_FLOOR else trip
            for trip in plan.trips
            if trip.part not in self.waiting or trip.destination != self.cell.depot
        )
        return Schedule(tuple(map(self._later, plan.operations)), tuple(map(self._later, trips)))

    def _later(self, entry: _Entry) -> _Entry:
        start, end = (round(self.zero + time, 6) for time in (entry.start, entry.end))
        return replace(entry, start=start, end=end)


def parts_left(
    state: State, cell: Cell, down: Collection[str]
) -> tuple[list[Part], dict[str, str]]:
    """The work that can be planned now, and why each of the other parts has to wait."""
    assert cell.transport
    unusable = {*down, *state.blocked}
    begun = defaultdict(list)
    for work in (*state.completed, *(started.operation for started in state.running.values())):
        begun[work.part].append(work.operation)
    parts, waiting = [], {}
    for whole in cell.parts:
        name, place = whole.name, _place_of(state, whole.name)
        rest = remaining_part(whole, begun[name], ())
        must_return = cell.transport.return_to_depot and place != cell.depot
        if rest.network.can_be_empty() and not must_return:
            continue
        if place in state.blocked:
            waiting[name] = f"it lies at {place}, which can't be reached"
            continue
        try:
            rest = remaining_part(whole, begun[name], unusable)
            if cell.transport.return_to_depot and cell.depot in state.blocked:
                waiting[name] = f"{cell.depot} can't be reached"
        except Unfinishable as reason:
            waiting[name] = ", and ".join([str(reason), *_outages(state, rest, down)])
            rest = _beginning(rest, state.courses.get(name, []), unusable)
        if name not in waiting or not rest.network.can_be_empty():
            parts.append(rest)
    return parts, waiting


def remaining_work(
    state: State,
    cell: Cell,
    parts: list[Part],
    waiting: dict[str, str],
    now: float,
    seconds_to: Callable[[str], float],
) -> RemainingWork:
    """Running operations and the robot's leg are taken to end as expected."""
    assert cell.transport
    transport, robot = cell.transport, state.robot

    def ahead(time: float) -> float:
        return round(max(0.0, time - now), _DECIMALS)

    latest = {machine: replace(work, end=now) for machine, work in state.latest_on.items()}
    ready: dict[str | None, float] = {}
    for machine, started in state.running.items():
        work = started.operation
        # An operation that is overdue is taken to need as long again.
        latest[machine] = replace(work, end=now + abs(work.end - now))
        ready[work.part] = latest[machine].end
    ready[robot.load] = robot_free = _free_time(state, cell, now)
    place = robot.target or robot.place or _MID_FLOOR
    if place == _MID_FLOOR:
        row = {station: seconds_to(station) for station in cell.stations}
        times = {origin: {**to, place: row[origin]} for origin, to in transport.times.items()}
        transport = replace(transport, times={**times, place: row})
    names = {part.name for part in parts}
    start = Start(
        robot_place=place,
        robot_free=ahead(robot_free),
        carried=robot.load if place == _MID_FLOOR and robot.load in names else None,
        part_places={name: at for name in names if (at := _place_of(state, name))},
        machine_free={machine: ahead(work.end) for machine, work in latest.items()},
        set_ups={machine: (work.tool, work.tad) for machine, work in latest.items()},
    )
    rest = replace(
        cell,
        machines=(*cell.machines, *[_MID_FLOOR] * (place == _MID_FLOOR)),
        parts=tuple(replace(p, release=ahead(max(p.release, ready.get(p.name, 0)))) for p in parts),
        transport=transport,
        start=start,
    )
    due = (work for queue in state.due_for.values() for work in queue)
    current = Schedule(tuple(sorted(due, key=lambda work: work.start)), tuple(state.errands))
    return RemainingWork(now, rest, current, waiting)


def _outages(state: State, part: Part, down: Collection[str]) -> Iterator[str]:
    options = (option for operation in part.operations for option in operation.options)
    for machine in dict.fromkeys(option.machine for option in options):
        if machine in down:
            yield f"{machine} is down"
        elif machine in state.blocked:
            yield f"{machine} can't be reached"


def _place_of(state: State, part: str) -> str | None:
    """Where it lies or is being brought. None in mid-floor, or if any machine may be its first."""
    if part == state.robot.load:
        return state.robot.target
    return state.places.get(part) if state.began.depot or part in state.touched else None


def _free_time(state: State, cell: Cell, now: float) -> float:
    assert cell.transport
    robot = state.robot
    if robot.target is None:
        return now
    unloading = cell.transport.unloading_time if robot.load else 0.0
    if robot.is_driving:
        return max(now, robot.since + robot.leg_seconds) + unloading
    if robot.is_leaving:
        loading = cell.transport.loading_time if robot.load else 0.0
        return max(now, (robot.trip_start or 0.0) + loading) + robot.leg_seconds + unloading
    return robot.since + unloading


def _beginning(rest: Part, course: list[str], unusable: Collection[str]) -> Part:
    """The part's last plan as far as it can be followed, so that a repair finds it ready."""
    usable = {
        operation.name: replace(
            operation, options=tuple(o for o in operation.options if o.machine not in unusable)
        )
        for operation in rest.operations
    }
    steps = takewhile(lambda step: step.options, (usable[n] for n in course if n in usable))
    return replace(Part.chain(rest.name, tuple(steps)), release=rest.release)
