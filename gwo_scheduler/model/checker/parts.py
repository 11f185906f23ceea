"""Each part does one of its plans, in allowed ways and an allowed order."""

from collections.abc import Iterator
from itertools import pairwise

from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.checker.entries import before, differs, name_of
from gwo_scheduler.model.part import Branch, Option, Part
from gwo_scheduler.model.schedule import ScheduledOperation


def plan_faults(part: Part, done: list[ScheduledOperation], finished: bool) -> Iterator[str]:
    names: set[str] = set()
    for entry in done:
        if entry.operation in names:
            yield f"{name_of(entry)} is done more than once"
        names.add(entry.operation)
    due = set(names)  # of an unfinished part: what can't be left for later
    if not finished:
        for name, predecessors in reversed(part.predecessors().items()):
            if name in due:
                due.update(predecessors)

    def faults(branch: Branch) -> Iterator[str]:
        for name in branch.operations:
            if name not in names and (finished or name in due):
                yield f"{part.name}'s operation {name} is missing"
        for choice in branch.choices:
            begun = [option for option in choice if names.intersection(option.every_operation())]
            if len(begun) > 1:
                mixed = [min(names.intersection(option.every_operation())) for option in begun]
                yield f"{part.name}'s operations {' and '.join(mixed)} are on alternative branches"
            elif begun:
                yield from faults(begun[0])
            elif all(any(faults(option)) for option in choice):
                firsts = [next(option.every_operation()) for option in choice]
                yield f"{part.name} lacks a branch: that of operation {' or '.join(firsts)}"

    yield from faults(part.network)


def matching_ways(options: tuple[Option, ...], entry: ScheduledOperation) -> list[Option]:
    return [
        option
        for option in options
        if (option.machine, option.tool) == (entry.machine, entry.tool)
        and entry.tad in (option.tads or (None,))
    ]


def option_faults(
    cell: Cell, part: Part, done: list[ScheduledOperation], driven: bool, timed: bool
) -> Iterator[str]:
    options = {operation.name: operation.options for operation in part.operations}
    for entry in done:
        times = [way.time for way in matching_ways(options[entry.operation], entry)]
        worked = entry.end - entry.start
        if cell.pausing:
            worked = cell.calendar(entry.machine).open_time(entry.start, entry.end)
        wrong = before if driven else differs
        if not times:
            yield (
                f"{name_of(entry)} can't be done on {entry.machine}"
                f" with tool {entry.tool or 'none'} and TAD {entry.tad or 'none'}"
            )
        elif timed and all(wrong(entry.start + worked, entry.start + time) for time in times):
            yield f"{name_of(entry)} takes {times[0]:.10g}, not {worked:.10g}"


def order_faults(part: Part, done: list[ScheduledOperation]) -> Iterator[str]:
    if done and before(done[0].start, part.release):
        yield f"{name_of(done[0])} starts before the part's release at {part.release:.10g}"
    for earlier, later in pairwise(done):
        if before(later.start, earlier.end):
            yield f"{name_of(later)} starts before its operation {earlier.operation} ends"
    place = {entry.operation: index for index, entry in enumerate(done)}
    latest: dict[str, int] = {}  # the last place among an operation and all that precede it
    for name, predecessors in part.predecessors().items():
        needed = max((latest[predecessor] for predecessor in predecessors), default=-1)
        if name in place and place[name] < needed:
            yield f"{part.name}'s operation {name} must follow operation {done[needed].operation}"
        latest[name] = max(needed, place.get(name, -1))
