"""A cell from its routing table and its travel table. docs/tables.md describes them."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from gwo_scheduler.documents.errors import InputError, listed
from gwo_scheduler.documents.sheets.sheet import Sheet
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.tables.routing_columns import find_routing, routing_header
from gwo_scheduler.formats.tables.routing_table import read_routing
from gwo_scheduler.formats.tables.travel_layouts import has_names
from gwo_scheduler.formats.tables.travel_table import TravelTable, in_number_order, travel_sheets
from gwo_scheduler.model.cell import Cell, Transport


def read_tables(sheets: list[Sheet], travel: Path | None, reading: Reading) -> Cell:
    """Without `travel`, the times are on another sheet of the routing's workbook, or nowhere."""
    first = sheets[0]
    if not any(map(routing_header, sheets)) and has_names(first, ()):
        raise InputError(
            f"{first}: holds travel times; name the routing table first, and this after --travel"
        )
    header = reading.faults.attempt(find_routing, sheets)
    routing = reading.faults.attempt(read_routing, header, None, reading) if header else None
    uses = routing.machines if routing else {}
    others = [sheet for sheet in reading.workbook(first) if not routing_header(sheet)]
    times = reading.sheets(travel) if travel else travel_sheets(others, uses)
    transport = read_travel(times, list(uses), None, uses, reading) if times else None
    if transport is None:
        unread = f" Sheets not read: {listed(sheet.name for sheet in others)}." if others else ""
        reading.note(f"With no travel table (--travel), parts move at once.{unread}")
    machines = [name for name in transport.times if name in uses] if transport else list(uses)
    return Cell(
        name=first.path.stem,
        machines=tuple(in_number_order(machines) if _are_numbered(machines) else machines),
        parts=routing.parts if routing else (),
        transport=transport,
        objective="travel" if transport else "makespan",
    )


def read_travel(
    sheets: list[Sheet],
    machines: Sequence[str],
    depot: str | None,
    uses: Mapping[str, str],
    reading: Reading,
) -> Transport:
    """`uses` has the place of each machine that a routing table alone names, in no set order."""
    table = TravelTable(sheets, machines, reading)
    if not machines:
        return Transport(table.whole())  # only for its faults, as the routing has some too
    if depot is None and (depot := table.depot_beside(machines)):
        reading.note(f"Parts and robots start at {depot}.")
    head = [depot] if depot else []
    if table.is_named:
        return Transport(table.by_name([*head, *machines], uses), depot=depot)
    if uses and not _are_numbered(machines):
        raise table.error(
            "the matrix has no names, so it is unclear which row is which machine's;"
            " write them above and beside it"
        )
    stations = [*head, *(in_number_order(machines) if uses else machines)]
    table.note_order(stations)
    return Transport(table.by_order(stations), depot=depot)


def _are_numbered(names: Sequence[str]) -> bool:
    """As M1, M2 and so on are."""
    stems = {re.sub(r"\d{1,9}$", "0", name) for name in names}
    return len(stems) == 1 and stems.pop().endswith("0")
