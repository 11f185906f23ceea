"""Each machine does one thing at a time, with its set-ups, while it is open."""

from collections.abc import Iterator, Mapping

from gwo_scheduler.model.cell import FIRST, Cell
from gwo_scheduler.model.checker.entries import before, name_of
from gwo_scheduler.model.part import Option
from gwo_scheduler.model.schedule import ScheduledOperation

_MOMENT = 1e-3  # longer than rounding, even ten years on


def machine_faults(
    cell: Cell,
    done: list[ScheduledOperation],
    ways: Mapping[ScheduledOperation, tuple[str, Option]],
) -> Iterator[str]:
    """`ways` has the product and the way of each entry that has an allowed one."""
    machine, start, earlier = done[0].machine, cell.start, None
    calendar, changeovers = cell.calendar(machine), cell.changeovers.get(machine, {})
    free = start.machine_free.get(machine, 0.0) if start else 0.0
    tool, tad = start.set_ups.get(machine, (None, None)) if start else (None, None)
    family: str | None
    product, operation, family = "", "", FIRST
    if start and machine in start.last_work:
        product, operation, family = start.last_work[machine]
    for later in done:
        its_product, way = ways.get(later, (later.part, Option(machine, 0.0)))
        changeover = changeovers.get(family or "", {}).get(way.family or "", 0.0)
        if (its_product, later.operation) != (product, operation):
            changeover += way.setup
        if tool and later.tool and tool != later.tool:
            changeover += cell.tool_change_time
        if tad and later.tad and tad != later.tad:
            changeover += cell.setup_time
        if earlier and before(later.start, free):
            yield f"{name_of(earlier)} and {name_of(later)} overlap on {machine}"
        elif before(later.start, free):
            yield f"{name_of(later)} starts before {machine} is free at {free:.10g}"
        elif changeover and before(free + calendar.open_time(free, later.start), free + changeover):
            yield f"{machine} needs {changeover:.10g} to change over before {name_of(later)}"
        earlier, free, tool, tad = later, later.end, later.tool, later.tad
        product, operation, family = its_product, later.operation, way.family


def closure_faults(
    cell: Cell, done: list[ScheduledOperation], driven: bool, timed: bool
) -> Iterator[str]:
    """Work that may pause still begins and ends in open time. Work of no length needs none."""
    machine = done[0].machine
    calendar = cell.calendar(machine)
    for entry in done if machine in cell.calendars else ():
        # A machine that reports for itself may overrun into a closed period, but not begin in one.
        spans = [(entry.start, min(entry.end, entry.start + _MOMENT))]
        if timed and not cell.pausing:
            spans = [(entry.start, entry.end)]
        elif timed and not driven:
            spans.append((max(entry.start, entry.end - _MOMENT), entry.end))
        for start, end in spans:
            if before(start + calendar.open_time(start, end), end):
                closes, _ = next(calendar.closed_between(start, end), (start, end))
                yield f"{name_of(entry)} runs while {machine} is closed, at {closes:.10g}"
                break
