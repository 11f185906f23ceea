"""A table of orders: what to make, how many, and by when."""

from dataclasses import asdict, replace

from gwo_scheduler.documents.errors import InputError, LimitError, listed
from gwo_scheduler.documents.names import Names
from gwo_scheduler.documents.sheets.sheet import MAX_TITLE_ROWS, Row, Sheet
from gwo_scheduler.documents.sheets.titles import meaning_of, mentions
from gwo_scheduler.formats.column_choices import ORDER_KINDS
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.tables.columns import (
    Header,
    find_header,
    is_time,
    require_within_header,
    without_totals,
)
from gwo_scheduler.formats.tables.routing.routing_columns import (
    require_no_rivals,
    with_order_columns,
)
from gwo_scheduler.formats.tables.routing.routing_jobs import Routing, order_from, told_apart
from gwo_scheduler.formats.tables.table_values import TableValues
from gwo_scheduler.formats.tables.unread_columns import (
    is_harmless,
    note_columns,
    require_no_binding_column,
    unknown_columns,
)
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.limits import MAX_OPERATIONS
from gwo_scheduler.model.orders import Order

_FIELDS = ("quantity", "lot", "release", "due", "weight")
_KINDS = (*ORDER_KINDS, "unit")


def orders_header(sheet: Sheet, reading: Reading) -> Header | None:
    needs = (("part",), ("order",), ("quantity", "lot"), ("release", "due"))
    header = find_header(sheet, _KINDS, needs, reading.columns)
    return header if header and header.candidates.keys() & {"part", "order"} else None


def is_of_orders(header: Header) -> bool:
    """Rather than of operations, or of results."""
    has_work = any(meaning_of(text, ["machine", "operation"]) for text in header.row.cells)
    return not (has_work or is_harmless(header.sheet.name))


def with_table_of_orders(
    cell: Cell, sheets: list[Sheet], routing: Routing | None, reading: Reading
) -> Cell:
    """The cell making just these orders. `routing` is its table, if it has one."""
    header = _find_orders(sheets, reading)
    reading.used.add(str(header.sheet))
    if others := [sheet.name for sheet in sheets if sheet is not header.sheet]:
        reading.note(f"Sheets that are not read as orders: {listed(others, len(others))}.")
    rows = without_totals(header, "part" if "part" in header.candidates else "order", reading)
    header = with_order_columns(header, rows)
    require_no_rivals(header, rows, reading)
    _require_no_unread_quantities(header, rows, reading)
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
            raise InputError(f"{header.sheet}: has quantities, but {routing.lot_time}")
        reading.note("An order takes its quantity times the time per piece.")
    ordered = {order.part for order in orders}
    if unmade := [name for name in cell.catalogue if name not in ordered]:
        reading.note(f"With no order, these are not made: {listed(unmade)}.")
    try:
        return cell.with_orders(told_apart(orders))
    except InputError as cause:
        raise InputError(f"{header.sheet}: {cause}") from None


def _find_orders(sheets: list[Sheet], reading: Reading) -> Header:
    sheets = [sheet for sheet in sheets if not reading.columns.ignores(sheet.name)] or sheets
    named = [sheet for sheet in sheets if mentions(sheet.name, "orders")] or sheets
    headers = [
        header
        for sheet in sheets
        if (header := orders_header(sheet, reading)) and (sheet in named or is_of_orders(header))
    ]
    if headers[1:]:
        ignore = reading.columns.flag(("ignore", each.sheet.name) for each in headers[1:])
        raise InputError(
            f"{sheets[0].path}: the sheets {listed(each.sheet.name for each in headers)} each hold"
            f" orders; put them on one sheet, or choose one, as with {ignore}"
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


def _require_no_unread_quantities(header: Header, rows: list[Row], reading: Reading) -> None:
    """With no quantity, each order would be of one piece, whatever numbers stand beside it."""
    if header.candidates.keys() & {"quantity", "lot"}:
        return
    counting = [str(number + 1) for number in range(len(rows))]
    titles = {
        at: title
        for at, title in unknown_columns(header).items()
        if any(is_time(row.cell(at)) for row in rows)
        and not mentions(title, "priority")
        and not (
            at < min(map(min, header.candidates.values()))
            and [r.cell(at) for r in rows] == counting
        )
    }
    if titles:
        first, *rest = titles.values()
        chosen = reading.columns.flag([("quantity", first), *(("ignore", t) for t in rest)])
        ignore = reading.columns.flag(("ignore", title) for title in titles.values())
        raise header.sheet.error(
            header.row,
            min(titles),
            f"{listed(map(repr, titles.values()))} could hold quantities; give each order a row,"
            f" choose a column, as with {chosen}, or make one piece of each with {ignore}",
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
