"""Tables of shifts, closed times and places, and the settings of a workbook."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from gwo_scheduler.documents.dates import day_orders, parse_date, parse_days, parse_hours, to_iso
from gwo_scheduler.documents.errors import InputError, LimitError
from gwo_scheduler.documents.names import Names, fold
from gwo_scheduler.documents.sheets.sheet import Row, Sheet
from gwo_scheduler.documents.sheets.titles import days_in_english, mentions
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.tables.columns import Header, data_rows, find_header
from gwo_scheduler.formats.tables.rules.machine_column import machines_in
from gwo_scheduler.formats.tables.table_values import TableValues
from gwo_scheduler.formats.tables.unread_columns import note_columns, require_no_binding_column
from gwo_scheduler.model.calendar import DAY, Calendar, Period, make_calendar
from gwo_scheduler.model.limits import MAX_PERIODS

_Value = TypeVar("_Value")
_SPAN = ("machine", "days", "opens", "closes")


def read_settings(sheets: Sequence[Sheet], reading: Reading) -> bool:
    """Sets the start, unless one is given already. Tells whether operations may pause."""
    pausing = False
    for sheet in sheets:
        for row in (row for row in sheet.rows if row.filled[1:]):
            name, text = row.filled[:2]
            try:
                if mentions(name, "starts"):
                    start = parse_date(to_iso(text, day_orders([text])))
                    reading.start_date = reading.start_date or start
                    reading.note(f"The plan starts at {reading.start_date:%Y-%m-%d %H:%M}.")
                elif fold(name) == "pausing":
                    if fold(text) not in ("yes", "true", "no", "false"):
                        raise InputError(f"expected yes or no, not {text[:40]!r}")
                    pausing = fold(text) in ("yes", "true")
                elif row is not sheet.rows[0] or re.search(r"\d", text):
                    ignore = reading.columns.flag([("ignore", sheet.name)])
                    raise InputError(f"expected start or pausing; to leave the sheet out: {ignore}")
            except InputError as cause:
                reading.faults.add(sheet.error(row, 0, f"{name}: {cause}"))
    return pausing


def places_header(sheet: Sheet, reading: Reading) -> Header | None:
    return find_header(sheet, ("machine", "places"), [["machine"], ["places"]], reading.columns)


def read_places(sheets: Sequence[Sheet], machines: Names, reading: Reading) -> dict[str, int]:
    def read(values: TableValues, row: Row) -> int | None:
        if values.text(row, "places") and not values.count(row, "places"):
            raise values.error(row, "places", "must be at least 1, as the lot in work counts")
        return values.count(row, "places") if values.text(row, "places") else None

    headers = filter(None, (places_header(sheet, reading) for sheet in sheets))
    rows = [each for header in headers for each in _rows(header, read, machines, reading)]
    rows.sort(key=lambda each: bool(each[0]))
    return {name: places for named, places in rows for name in named or machines if places}


def read_calendars(
    shifts: Sequence[Sheet], closed: Sequence[Sheet], machines: Names, unit: str, reading: Reading
) -> dict[str, Calendar]:
    """A machine's own shifts replace those of all machines. Closed times add up."""
    if shifts and reading.start_date is None:
        raise InputError(
            f"{shifts[0]}: shifts need the plan's start; give it, as in --start '2026-03-02 06:00',"
            f" or leave the sheet out with {reading.columns.flag([('ignore', shifts[0].name)])}"
        )
    reading.has_dated_tables |= bool(shifts)
    hours: dict[str, list[Period]] = {}
    periods: dict[str, list[Period]] = {}
    for sheets, read, found in ((shifts, _shift, hours), (closed, _closed, periods)):
        for sheet in sheets:
            header = _span_header(sheet, read is _shift, reading)
            for named, spans in _rows(header, read, machines, reading, unit):
                for name in named or [""]:
                    found.setdefault(name, []).extend(spans)
    made: dict[str, Calendar] = {}
    calendars = {}
    for machine in machines:
        key = machine if machine in hours or machine in periods else ""
        if key not in made:
            own = periods.get("", []) + (periods.get(key, []) if key else [])
            made[key] = make_calendar(own, hours.get(key, hours.get("")), reading.start_date)
        if made[key] != Calendar():
            calendars[machine] = made[key]
    return calendars


def _span_header(sheet: Sheet, is_weekly: bool, reading: Reading) -> Header:
    header = find_header(sheet, _SPAN, [[kind] for kind in _SPAN] + [["days"]], reading.columns)
    kinds = set(header.candidates) - {"machine", "ignore"} if header else set()
    allowed = [{"days", "opens", "closes"}] if is_weekly else [{"opens", "closes"}, {"days"}]
    if header is None or kinds not in allowed:
        needed = "days, from and to" if is_weekly else "from and to, or else date"
        ignore = reading.columns.flag([("ignore", sheet.name)])
        cause = f"expected the columns {needed}, and perhaps machine; to leave the sheet out"
        raise sheet.error(sheet.rows[0], 0, f"{cause}, give {ignore}")
    return header


def _rows(
    header: Header,
    read: Callable[[TableValues, Row], _Value],
    machines: Names,
    reading: Reading,
    unit: str = "",
) -> Iterator[tuple[list[str], _Value]]:
    rows = list(data_rows(header.sheet, header.index))
    if len(rows) > MAX_PERIODS:
        raise LimitError(f"{header.sheet}: has more than {MAX_PERIODS:,} rows")
    require_no_binding_column(header, rows, reading)
    values = TableValues(header, rows, reading, unit)
    for row in rows:
        try:
            yield machines_in(values, row, machines), read(values, row)
        except InputError as error:
            reading.faults.add(error)
    note_columns(values, reading)


def _shift(values: TableValues, row: Row) -> list[Period]:
    if (days := parse_days(days_in_english(text := values.text(row, "days")))) is None:
        raise values.error(row, "days", f"expected days such as mon-fri, not {text[:40]!r}")
    ends = (values.text(row, kind).removesuffix(".000") for kind in ("opens", "closes"))
    try:
        opens, closes = parse_hours("-".join(ends))
    except InputError as cause:
        raise values.error(row, "opens", str(cause)) from None
    return [(float(day * DAY + opens), float(day * DAY + closes)) for day in days]


def _closed(values: TableValues, row: Row) -> list[Period]:
    first, last = ("days", "days") if "days" in values.header.candidates else ("opens", "closes")
    start, end = values.moment(row, first), values.moment(row, last, day_ends=True)
    if end <= start:
        raise values.error(row, last, "the period must end after it begins")
    return [(start, end)]
