"""The ways that no schedule could use, as their machine is never open for long enough."""

from dataclasses import replace

from gwo_scheduler.documents.errors import InputError, read_each
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.part import Option, Part
from gwo_scheduler.model.remaining_part import Unfinishable, narrowed_part


def plannable(cell: Cell) -> Cell:
    """The cell without those ways. Raises InputError for each lot that is left with no plan."""
    openings = {name: each.longest_opening for name, each in cell.calendars.items() if each.weekly}
    if not openings:
        return cell

    def obstacle(way: Option) -> str | None:
        longest = openings.get(way.machine)
        if longest == 0:
            return f"needs {way.machine}, which is never open"
        if longest is None or cell.pausing or way.time <= longest:
            return None
        return (
            f"takes {way.time:,.10g} s on {way.machine}, whose longest open period is"
            f" {longest:,.10g} s (give it a smaller `lot`, or set `pausing: true`)"
        )

    def narrowed(lot: Part) -> Part:
        usable = {o.name: tuple(w for w in o.options if not obstacle(w)) for o in lot.operations}
        if all(usable[operation.name] == operation.options for operation in lot.operations):
            return lot
        obstacles = {
            operation.name: obstacle(min(operation.options, key=lambda way: way.time)) or ""
            for operation in lot.operations
            if not usable[operation.name]
        }
        try:
            return narrowed_part(lot, (), usable, obstacles)
        except Unfinishable as reason:
            raise InputError(f"{lot.name} can't be planned: its {reason}") from None

    return replace(cell, parts=tuple(read_each(narrowed, cell.parts)))
