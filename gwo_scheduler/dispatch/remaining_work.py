"""What is left of a run, as a cell for the search."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import TypeVar

from gwo_scheduler.dispatch.events.state import State
from gwo_scheduler.dispatch.shop.stranded import (
    ASIDE,
    out_of_the_way,
    refuge_of,
    with_refuge,
    without_places,
)
from gwo_scheduler.dispatch.shop.unblocking import makeshift_plan
from gwo_scheduler.model.cell import Cell, Start
from gwo_scheduler.model.part import Part
from gwo_scheduler.model.remaining_part import Unfinishable, remaining_part
from gwo_scheduler.model.schedule import Schedule, ScheduledOperation, Trip
from gwo_scheduler.model.set_ups import SetUps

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
    refuge: str = ""  # the station that parts which wait are set aside at

    def in_run_time(self, plan: Schedule) -> Schedule:
        """A part that waits is left where its work ends, rather than returned to the depot."""
        names = {_MID_FLOOR: "", ASIDE: self.refuge}
        trips = (
            replace(
                trip,
                origin=names.get(trip.origin, trip.origin),
                destination=names.get(trip.destination, trip.destination),
            )
            for trip in plan.trips
            if trip.part not in self.waiting or trip.destination != self.cell.depot
        )
        work = (replace(each, arrives=None) for each in plan.operations if each.machine != ASIDE)
        return Schedule(
            tuple(map(self._later, work)),
            tuple(self._later(trip) for trip in trips if trip.origin != trip.destination),
        )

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
        if name in waiting and cell.places:
            if refuge_of(cell, state.blocked) is None:
                continue
            rest = out_of_the_way(rest, place, cell.places.keys() - unusable)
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
    """Running operations and the robot's leg are taken to end as expected.

    Raises Unfinishable if parts that have to wait fill a machine that others need.
    """
    robot, names = state.robot, {part.name for part in parts}
    zero = round(now, _DECIMALS)  # or the closed times would need finer ticks than any other

    def ahead(time: float) -> float:
        return round(max(0.0, time - now), _DECIMALS)

    latest = {machine: replace(work, end=now) for machine, work in state.latest_on.items()}
    for machine, time in state.set_up_at.items():
        latest[machine] = replace(state.prepared[machine][-1], end=time)
    ready: dict[str | None, float] = {}
    leaving = {}
    for machine, started in state.running.items():
        work = started.operation
        # An operation that is overdue is taken to need as long again.
        latest[machine] = replace(work, end=now + abs(work.end - now))
        ready[work.part] = latest[machine].end
        if machine in cell.places and work.part not in names and work.part not in waiting:
            leaving[machine] = (ahead(latest[machine].end),)
    ready[robot.load] = robot_free = _free_time(state, cell, now)
    place, set_ups = robot.target or robot.place or _MID_FLOOR, SetUps(cell)
    start = Start(
        robot_place=place,
        robot_free=ahead(robot_free),
        carried=robot.load if place == _MID_FLOOR and robot.load in names else None,
        part_places={name: at for name in names if (at := _place_of(state, name))},
        machine_free={machine: ahead(work.end) for machine, work in latest.items()},
        set_ups={machine: (work.tool, work.tad) for machine, work in latest.items()},
        last_work={
            machine: (state.originals[work.part], work.operation, set_ups.way(work).family)
            for machine, work in latest.items()
        },
        places_held=leaving,
    )
    rest = replace(
        cell,
        parts=tuple(
            replace(
                part,
                release=ahead(max(part.release, ready.get(part.name, 0))),
                due=None if part.due is None else ahead(part.due),
            )
            for part in parts
        ),
        calendars={machine: each.seen_from(zero) for machine, each in cell.calendars.items()},
        start_date=None,
        start=start,
    )
    staying = (_place_of(state, name) for name in waiting if name not in names)
    rest = without_places(rest, filter(None, staying))
    refuge = refuge_of(cell, state.blocked) or ""
    if any(step.name == ASIDE for part in parts for step in part.operations):
        rest = with_refuge(rest, refuge)
    if place == _MID_FLOOR:
        rest = _with_mid_floor(rest, lambda name: seconds_to(refuge if name == ASIDE else name))
    due = (work for queue in state.due_for.values() for work in queue)
    current = Schedule(tuple(sorted(due, key=lambda work: work.start)), tuple(state.errands))
    return RemainingWork(zero, rest, current, waiting, refuge)


def makeshift(
    state: State, cell: Cell, parts: list[Part], waiting: dict[str, str], now: float
) -> tuple[Schedule, dict[str, str]]:
    """A plan that makes room by carrying parts aside, and all the parts that wait under it."""
    parts = [part for part in parts if part.name not in waiting]
    names = [*(part.name for part in parts), *waiting]
    places = {name: at for name in names if (at := _place_of(state, name))}
    carried = None if state.robot.target else state.robot.load
    plan, stuck = makeshift_plan(cell, parts, places, carried, state.blocked, now)
    return plan, waiting | stuck


def _with_mid_floor(cell: Cell, seconds_to: Callable[[str], float]) -> Cell:
    assert cell.transport
    row = {station: seconds_to(station) for station in cell.stations}
    times = {name: {**cell.transport.times[name], _MID_FLOOR: row[name]} for name in row}
    transport = replace(cell.transport, times={**times, _MID_FLOOR: row})
    return replace(cell, machines=(*cell.machines, _MID_FLOOR), transport=transport)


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
    chain = Part.chain(rest.name, tuple(steps))
    return replace(
        rest, operations=chain.operations, network=chain.network, precedences=chain.precedences
    )
