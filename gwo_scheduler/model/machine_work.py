"""What a schedule leaves unsaid of each machine: when it is set up, and when it is blocked."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from gwo_scheduler.model.calendar import Calendar, Period
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.schedule import Schedule, ScheduledOperation
from gwo_scheduler.model.set_ups import SetUps

_ROUNDING = 2e-6


@dataclass(frozen=True)
class Job:
    """An operation with its set-up, which is put as late as open time allows."""

    work: ScheduledOperation
    family: str | None
    set_up_time: float
    set_up: tuple[Period, ...]  # closed periods split it


def jobs_by_machine(cell: Cell, schedule: Schedule) -> dict[str, list[Job]]:
    """In order of time, for every machine of the cell."""
    set_ups = SetUps(cell)
    jobs: dict[str, list[Job]] = {machine: [] for machine in cell.machines}
    for work in _in_order(schedule):
        earlier = jobs[work.machine][-1].work if jobs[work.machine] else None
        time = round(set_ups.time(earlier, work), 6)
        gap = (earlier.end if earlier else 0.0, work.start)
        periods = _last_open_time(cell.calendar(work.machine), gap, time) if time else ()
        jobs[work.machine].append(Job(work, set_ups.way(work).family, time, periods))
    return jobs


def set_up_periods(
    cell: Cell, schedule: Schedule, logged: Sequence[ScheduledOperation] = ()
) -> dict[str, list[Period]]:
    """For every machine. A run has `logged` when its set-ups really began and were to end."""
    if not logged:
        every = jobs_by_machine(cell, schedule).items()
        return {machine: [span for job in jobs for span in job.set_up] for machine, jobs in every}
    periods: dict[str, list[Period]] = {machine: [] for machine in cell.machines}
    for each in logged:
        periods[each.machine] += cell.calendar(each.machine).open_between(each.start, each.end)
    return periods


def blocked_periods(cell: Cell, schedule: Schedule) -> dict[str, list[Period]]:
    """When finished lots hold all of a machine's places."""
    changes: defaultdict[str, defaultdict[float, int]] = defaultdict(lambda: defaultdict(int))
    for machine, since, until in _waits_to_leave(cell, schedule):
        if machine in cell.places and until > since + _ROUNDING:
            changes[machine][since] += 1
            changes[machine][until] -= 1
    blocked: dict[str, list[Period]] = {}
    for machine, steps in changes.items():
        waiting, full_since = 0, None
        for time in sorted(steps):
            waiting += steps[time]
            if waiting >= cell.places[machine]:
                full_since = time if full_since is None else full_since
            elif full_since is not None:
                blocked.setdefault(machine, []).append((full_since, time))
                full_since = None
    return blocked


def _in_order(schedule: Schedule) -> list[ScheduledOperation]:
    return sorted(schedule.operations, key=lambda work: (work.start, work.end))


def _last_open_time(calendar: Calendar, gap: Period, time: float) -> tuple[Period, ...]:
    periods = []
    for opens, closes in reversed(list(calendar.open_between(*gap))):
        periods.append((max(opens, round(closes - time, 6)), closes))
        time -= closes - opens
        if time < _ROUNDING:
            break
    return tuple(reversed(periods))


def _waits_to_leave(cell: Cell, schedule: Schedule) -> Iterator[tuple[str, float, float]]:
    """The machine, when a lot's work there ends, and when the lot leaves."""
    work_of, departures = defaultdict(list), defaultdict(list)
    for work in _in_order(schedule):
        work_of[work.part].append(work)
    for trip in sorted(schedule.trips, key=lambda trip: trip.start):
        departures[trip.part, trip.origin].append(trip.start)
    for lot, done in work_of.items():
        for work, following in zip_longest(done, done[1:]):
            if following and following.machine == work.machine:
                continue
            if cell.transport:
                times = departures[lot, work.machine]
                if (index := bisect_left(times, work.end - _ROUNDING)) < len(times):
                    yield work.machine, work.end, times[index]
            elif following:
                leaves = following.start if following.arrives is None else following.arrives
                yield work.machine, work.end, leaves
