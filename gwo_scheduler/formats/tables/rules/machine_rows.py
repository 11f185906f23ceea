"""The rows of a table of shifts, closed times or places, each with the machines that it is for."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from gwo_scheduler.documents.dates import has_hours, is_date, parse_hours
from gwo_scheduler.documents.errors import InputError, LimitError, listed
from gwo_scheduler.documents.names import Names
from gwo_scheduler.documents.sheets.sheet import Row, Sheet
from gwo_scheduler.formats.column_choices import IGNORE
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.tables.columns import Header, data_rows, find_header
from gwo_scheduler.formats.tables.rules.machine_column import (
    machines_in,
    machines_of_sheet,
    mentioned,
)
from gwo_scheduler.formats.tables.table_values import TableValues
from gwo_scheduler.formats.tables.unread_columns import (
    is_harmless,
    note_columns,
    require_no_binding_column,
    unread_columns,
)
from gwo_scheduler.model.limits import MAX_PERIODS

_Value = TypeVar("_Value")
_SPAN = ("machine", "days", "opens", "closes")
_SAMPLE = 200  # of a column's texts


def span_header(sheet: Sheet, is_weekly: bool, reading: Reading) -> Header:
    header = find_header(sheet, _SPAN, [[kind] for kind in _SPAN] + [["days"]], reading.columns)
    kinds = set(header.candidates) - {"machine", IGNORE} if header else set()
    allowed = [{"days", "opens", "closes"}, *([] if is_weekly else [{"opens", "closes"}, {"days"}])]
    if header is None or kinds not in allowed:
        needed = "days, from and to" if is_weekly else "from and to, or date, or all three"
        ignore = reading.columns.flag([(IGNORE, sheet.name)])
        cause = f"expected the columns {needed}, and perhaps machine; to leave the sheet out"
        raise sheet.error(sheet.rows[0], 0, f"{cause}, give {ignore}")
    return header


def open_columns(header: Header) -> dict[int, str]:
    """Those unread that the user has not set aside."""
    ignored = header.candidates.get(IGNORE, [])
    return {at: title for at, title in unread_columns(header).items() if at not in ignored}


def hours_in(values: TableValues, row: Row) -> tuple[int, int]:
    ends = (values.text(row, kind).removesuffix(".000") for kind in ("opens", "closes"))
    try:
        return parse_hours("-".join(ends))
    except InputError as cause:
        raise values.error(row, "opens", str(cause)) from None


def read_rows(
    header: Header,
    read: Callable[[TableValues, Row], _Value],
    machines: Names,
    reading: Reading,
    unit: str = "",
    own: Collection[int] = (),
) -> Iterator[tuple[list[str], _Value]]:
    """`own` are the columns that `read` takes besides the header's."""
    sheet = header.sheet
    rows = list(data_rows(sheet, header.index))
    if len(rows) > MAX_PERIODS:
        raise LimitError(f"{sheet}: has more than {MAX_PERIODS:,} rows")
    titles = listed(map(header.row.cell, own))
    top = replace(
        header.row, cells=["" if at in own else t for at, t in enumerate(header.row.cells)]
    )
    untitled = [top if row is header.row else row for row in sheet.rows]
    header = replace(header, sheet=replace(sheet, rows=untitled))
    _require_no_telling_column(header, rows, machines, reading)
    require_no_binding_column(header, rows, reading)
    values = TableValues(header, rows, reading, unit)
    has_column = values.has_any("machine")
    named = [] if has_column else machines_of_sheet(sheet, header.index, machines, reading)
    for row in rows:
        try:
            yield machines_in(values, row, machines) or named, read(values, row)
        except InputError as error:
            reading.faults.add(error)
    if header.candidates.keys() - {IGNORE}:
        note_columns(values, reading)
    if own:
        reading.note(f"Read as hours in {sheet.label}: {titles}.")
    if not has_column:
        reading.note(f"What {sheet.label} says holds for {listed(named) or 'every machine'}.")


def _require_no_telling_column(
    header: Header, rows: Sequence[Row], machines: Names, reading: Reading
) -> None:
    """Whatever its title, a column of hours, dates or our machines bears on a calendar."""
    if "places" in header.candidates:
        return
    for at, title in open_columns(header).items():
        texts = list(dict.fromkeys(row.cell(at) for row in rows if row.cell(at)))[:_SAMPLE]
        remedy = "give them rows of their own"
        if "machine" not in header.candidates and any(mentioned(t, machines) for t in texts):
            holds, remedy = "names machines", "add a machine column"
            if any(map(machines.find, texts)):
                remedy = f"give {reading.columns.flag([('machine', title)])}"
        elif any(has_hours(text) and not is_date(text) for text in texts):
            holds = "holds hours"
        elif not is_harmless(title) and any(is_date(text) for text in texts):
            holds, remedy = "holds dates", "list what is closed on a sheet Closed"
        else:
            continue
        ignore = reading.columns.flag([(IGNORE, title)])
        cause = f"the column {title!r} {holds}, and could change the plan"
        raise header.sheet.error(
            header.row, at, f"{cause}; {remedy}, or leave it out with {ignore}"
        )
