"""Tables of shifts, closed times and places, and the settings of a workbook."""

import re
from collections.abc import Sequence

from gwo_scheduler.documents.dates import day_orders, is_date, parse_date, to_iso
from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.documents.names import Names
from gwo_scheduler.documents.sheets.sheet import Row, Sheet
from gwo_scheduler.documents.sheets.titles import is_one_of, mentions
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.tables.columns import Header, find_header
from gwo_scheduler.formats.tables.rules.machine_rows import hours_in, read_rows, span_header
from gwo_scheduler.formats.tables.rules.shift_table import read_shifts
from gwo_scheduler.formats.tables.table_values import TableValues
from gwo_scheduler.model.calendar import Calendar, Period, make_calendar


def switch_named(text: str) -> str | None:
    return next((key for key in ("pausing", "exchanges") if is_one_of(text, key)), None)


def read_settings(sheets: Sequence[Sheet], reading: Reading) -> dict[str, bool]:
    """Sets the start, unless one is given already. Gives the switches that are set."""
    switches = {}
    for sheet in sheets:
        reading.note(f"Read {sheet.label} as settings.")
        for row in (row for row in sheet.rows if row.filled[1:]):
            name, text = row.filled[:2]
            try:
                if mentions(name, "starts"):
                    start = parse_date(to_iso(text, day_orders([text])))
                    reading.start_date = reading.start_date or start
                    reading.note(f"The plan starts at {reading.start_date:%Y-%m-%d %H:%M}.")
                elif key := switch_named(name):
                    if not (is_one_of(text, "consent") or is_one_of(text, "refusal")):
                        raise InputError(f"expected yes or no, not {text[:40]!r}")
                    switches[key] = is_one_of(text, "consent")
                elif row is not sheet.rows[0] or re.search(r"\d", text):
                    ignore = reading.columns.flag([("ignore", sheet.name)])
                    known = "expected start, pausing or exchanges"
                    raise InputError(f"{known}; to leave the sheet out: {ignore}")
            except InputError as cause:
                reading.faults.add(sheet.error(row, 0, f"{name}: {cause}"))
    return switches


def places_header(sheet: Sheet, reading: Reading) -> Header | None:
    return find_header(sheet, ("machine", "places"), [["machine"], ["places"]], reading.columns)


def read_places(sheets: Sequence[Sheet], machines: Names, reading: Reading) -> dict[str, int]:
    def read(values: TableValues, row: Row) -> int | None:
        if values.text(row, "places") and not values.count(row, "places"):
            raise values.error(row, "places", "must be at least 1, as the lot in work counts")
        return values.count(row, "places") if values.text(row, "places") else None

    headers = filter(None, (places_header(sheet, reading) for sheet in sheets))
    rows = [each for header in headers for each in read_rows(header, read, machines, reading)]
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
    hours = read_shifts(shifts, machines, reading)
    periods: dict[str, list[Period]] = {}
    for sheet in closed:
        header = span_header(sheet, False, reading)
        for named, period in read_rows(header, _closed, machines, reading, unit):
            for name in named or [""]:
                periods.setdefault(name, []).append(period)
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


def _closed(values: TableValues, row: Row) -> Period:
    first, last = ("days", "days") if "days" in values.header.candidates else ("opens", "closes")
    if first == "days" and (values.text(row, "opens") or values.text(row, "closes")):
        text = values.text(row, "days")
        if not is_date(text) or re.search(r"[1-9]0?:|:0?[1-9]", text):
            raise values.error(row, "days", f"expected a date with no hour, not {text[:40]!r}")
        day, (opens, closes) = values.moment(row, "days"), hours_in(values, row)
        return day + opens, day + closes
    start, end = values.moment(row, first), values.moment(row, last, day_ends=True)
    if end <= start:
        raise values.error(row, last, "the period must end after it begins")
    return start, end
