"""A cell's shop rules, as `validate` tells them."""

from collections.abc import Iterator
from datetime import datetime

from gwo_scheduler.cli.printing import count
from gwo_scheduler.documents.errors import listed
from gwo_scheduler.formats.schedules.shop_sheets import has_orders
from gwo_scheduler.formats.schedules.table import Clock, has_seconds, time_text
from gwo_scheduler.model.calendar import WEEK, Calendar
from gwo_scheduler.model.cell import Cell


def rules_in_words(cell: Cell) -> Iterator[str]:
    """A line for each rule that the cell uses."""
    orders = cell.orders
    if cell.start_date:
        yield f"Start: {cell.start_date:%A} {_moment(cell, 0)}."
    if has_orders(cell):
        made = dict.fromkeys(order.part for order in orders)
        pieces = count(sum(lot.pieces for lot in cell.parts), "piece")
        spare = [name for name in cell.catalogue if name not in made]
        unordered = f" Not ordered: {listed(spare)}." if spare else ""
        yield f"Orders: {pieces} of {count(len(made), 'part')}.{unordered}"
    if dues := [order.due for order in orders if order.due is not None]:
        span = " to ".join(dict.fromkeys(_moment(cell, due) for due in (min(dues), max(dues))))
        yield f"Due dates: {len(dues)} of {count(len(orders), 'order')}, {span}."
    steps = (step for lot in cell.parts for step in lot.operations)
    set_up = {way.machine for step in steps for way in step.options if way.setup}
    if set_up:
        yield f"Set-ups: on {listed(name for name in cell.machines if name in set_up)}."
    if cell.changeovers:
        yield f"Changeovers: on {listed(cell.changeovers)}."
    if cell.places:
        yield f"Places: {listed(f'{n} at {machine}' for machine, n in cell.places.items())}."
    yield from _calendars(cell)


def _calendars(cell: Cell) -> Iterator[str]:
    by_hours: dict[float, list[str]] = {}
    for machine, calendar in cell.calendars.items():
        if calendar.weekly:
            hours = Calendar((), calendar.weekly).open_time(0, WEEK) / 3600
            by_hours.setdefault(round(hours, 2), []).append(machine)
    for hours, machines in by_hours.items():
        yield f"Shifts: {hours:g} hours a week on {listed(machines)}."
    closed = {name: len(each.closed) for name, each in cell.calendars.items() if each.closed}
    if closed:
        periods = (f"{count(number, 'period')} on {name}" for name, number in closed.items())
        yield f"Closed: {listed(periods)}."
    if by_hours or closed:
        yield f"Operations {'may' if cell.pausing else 'do not'} pause while a machine is closed."


def _moment(cell: Cell, time: float) -> str:
    moment = Clock(cell.start_date).moment(time)
    if isinstance(moment, datetime):
        return time_text(moment, has_seconds([moment]))
    return f"{time:.10g} {cell.time_unit}".rstrip()
