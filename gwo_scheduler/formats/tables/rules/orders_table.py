"""A table of orders: what to make, how many, and by when."""

from dataclasses import asdict, replace

from gwo_scheduler.documents.errors import InputError, LimitError, listed
from gwo_scheduler.documents.names import Names
from gwo_scheduler.documents.sheets.sheet import MAX_TITLE_ROWS, Row, Sheet
from gwo_scheduler.documents.sheets.titles import mentions
from gwo_scheduler.formats.column_choices import ORDER_KINDS
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.tables.columns import (
    Header,
    find_header,
    require_within_header,
    without_totals,
)
from gwo_scheduler.formats.tables.routing.routing_columns import (
    require_no_rivals,
    with_order_columns,
)
from gwo_scheduler.formats.tables.routing.routing_jobs import Routing, order_from, told_apart
from gwo_scheduler.formats.tables.table_values import TableValues
from gwo_scheduler.formats.tables.unread_columns import note_columns, require_no_binding_column
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.limits import MAX_OPERATIONS
from gwo_scheduler.model.orders import Order

_FIELDS = ("quantity", "lot", "release", "due", "weight")
_KINDS = (*ORDER_KINDS, "unit")


def orders_header(sheet: Sheet, reading: Reading) -> Header | None:
    needs = (("part",), ("order",), ("quantity", "lot"), ("release", "due"))
    header = find_header(sheet, _KINDS, needs, reading.columns)
    return header if header and header.candidates.keys() & {"part", "order"} else None


def with_table_of_orders(
    cell: Cell, sheets: list[Sheet], routing: Routing | None, reading: Reading
) -> Cell:
    """The cell making just these orders. `routing` is its table, if it has one."""
    header = _find_orders(sheets, reading)
    reading.used.add(str(header.sheet))
    rows = without_totals(header, "part" if "part" in header.candidates else "order", reading)
    header = with_order_columns(header, rows)
    require_no_rivals(header, rows, reading)
    require_no_binding_column(header, rows, reading)
    if len(rows) > MAX_OPERATIONS:
        raise LimitError(f"{header.sheet}: has more than {MAX_OPERATIONS:,} orders")
    values = TableValues(header, rows, reading, routing.unit if routing else "")
    reader = _OrderReader(cell, values, routing)
    orders = [order for row in rows if (order := reading.faults.attempt(reader.read, row))]
    note_columns(values, reading)
    if reading.faults:
        return cell
    if routing and any((order.quantity or 1) > 1 for order in orders):
        if routing.lot_time:
            flag = reading.columns.flag([("time", routing.lot_time)])
            raise InputError(
                f"{header.sheet}: has quantities, but {routing.lot_time!r} is for a lot of no"
                f" stated size; if it is per piece, give {flag}"
            )
        reading.note("An order takes its quantity times the time per piece.")
    ordered = {order.part for order in orders}
    if unmade := [name for name in cell.catalogue if name not in ordered]:
        reading.note(f"With no order, these are not made: {listed(unmade)}.")
    try:
        return cell.with_orders(told_apart(orders))
    except InputError as cause:
        raise InputError(f"{header.sheet}: {cause}") from None


def _find_orders(sheets: list[Sheet], reading: Reading) -> Header:
    named = [sheet for sheet in sheets if mentions(sheet.name, "orders")] or sheets
    headers = [header for sheet in named if (header := orders_header(sheet, reading))]
    if headers[1:]:
        raise InputError(
            f"{sheets[0].path}: the sheets {listed(each.sheet.name for each in headers)} each hold"
            f" orders; choose one, as in --orders '{headers[0].sheet}'"
        )
    sheet = named[0]
    if (
        header := headers[0]
        if headers
        else find_header(sheet, _KINDS, [["part"]] * 2, reading.columns)
    ):
        return header
    row = max(sheet.rows[:MAX_TITLE_ROWS], key=lambda row: len(row.filled))
    kinds = ("order", "part", "quantity") if row.filled[2:] else ("part", "quantity")
    raise sheet.error(
        row,
        0,
        "a table of orders needs a column for the part; say which is which, as with"
        f" {reading.columns.flag(zip(kinds, row.filled, strict=False))}",
    )


class _OrderReader:
    def __init__(self, cell: Cell, values: TableValues, routing: Routing | None) -> None:
        self._values = values
        self._products = Names("part", cell.catalogue)
        # A routing table may list each order's operations, and leave its dates to this one.
        self._routed = {each.name: each for each in routing.orders if each.name} if routing else {}
        self._routed_names = Names("order", self._routed)

    def read(self, row: Row) -> Order | None:
        """None for a quantity of 0."""
        values, header = self._values, self._values.header
        require_within_header(header.sheet, header.row, row)
        name, part = values.text(row, "order"), values.text(row, "part")
        fields = {k: v for k in _FIELDS if (v := values.order_field(row, k)) is not None}
        if "quantity" in header.candidates and "quantity" not in fields:
            raise values.error(row, "quantity", "the number is missing")
        if fields.get("quantity") == 0:
            return None
        if routed := self._routed_names.find(name or part):
            given = asdict(order_from(self._routed[routed].part, routed, fields))
            return replace(
                self._routed[routed], **{k: v for k, v in given.items() if v is not None}
            )
        if not (product := self._products.find(part) or self._products.find(name)):
            cause = self._products.unknown(part) if part else "the name is missing"
            raise values.error(row, "part", cause)
        return order_from(product, name or None, fields)
