"""A cell from its routing table, and the tables beside it. docs/tables.md describes them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.documents.sheets.sheet import Sheet
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.tables.columns import Header
from gwo_scheduler.formats.tables.find_routing import find_routing
from gwo_scheduler.formats.tables.routing.routing_jobs import Routing
from gwo_scheduler.formats.tables.routing.routing_table import read_routing
from gwo_scheduler.formats.tables.rules.orders_table import with_table_of_orders
from gwo_scheduler.formats.tables.rules.workbook_rules import WorkbookRules
from gwo_scheduler.formats.tables.travel_table import TravelTable, in_number_order
from gwo_scheduler.model.cell import Cell, Transport


def read_tables(sheets: list[Sheet], travel: Path | None, reading: Reading) -> Cell:
    """Without `travel`, the times are on another sheet of the routing's workbook, or nowhere."""
    header, others = reading.faults.attempt(find_routing, sheets, reading) or (None, [])
    return cell_of(sheets[0].path, header, others, travel, reading)


def cell_of(
    path: Path, header: Header | None, others: list[Sheet], travel: Path | None, reading: Reading
) -> Cell:
    """With no header, it only looks for more faults."""
    given = [rule for rule, file in (("travel", travel), ("orders", reading.orders)) if file]
    book = WorkbookRules(others, given, reading)
    routing = reading.faults.attempt(read_routing, header, None, reading) if header else None
    uses = routing.machines if routing else {}
    times = reading.sheets(travel) if travel else book.travel_sheets(uses)
    transport = read_travel(times, list(uses), None, uses, reading) if times else None
    machines = [name for name in transport.times if name in uses] if transport else list(uses)
    cell = Cell(
        name=path.stem,
        machines=tuple(in_number_order(machines) if _are_numbered(machines) else machines),
        parts=(),
        transport=transport,
        start_date=reading.start_date,
    )
    if not (routing and routing.products):
        return cell
    cell = replace(cell, products=routing.products)
    if reading.orders:
        cell = with_table_of_orders(cell, reading.sheets(reading.orders), routing, reading)
    elif book.has_orders:
        cell = book.with_orders(cell, routing)
    else:
        cell = _with_own_orders(cell, routing, path)
    cell = book.with_machine_rules(cell, routing)
    if travel:
        book.set_travel_aside(uses)
    if transport is None:
        reading.note("With no travel table (--travel), parts move at once.")
    if unread := book.unread(routing):
        reading.note(f"Sheets not read: {unread}.")
    usual = "travel" if transport else "makespan"
    return replace(cell, objective="tardiness" if cell.has_due_dates else usual)


def _with_own_orders(cell: Cell, routing: Routing, path: Path) -> Cell:
    try:
        return cell.with_orders(routing.orders)
    except InputError as cause:
        raise InputError(f"{path}: {cause}") from None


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
