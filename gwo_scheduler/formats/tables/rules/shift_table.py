"""Shifts and their breaks: a row for each span of hours, or a column for each day."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from gwo_scheduler.documents.dates import parse_days, parse_hours
from gwo_scheduler.documents.errors import InputError, listed
from gwo_scheduler.documents.names import Names
from gwo_scheduler.documents.sheets.sheet import MAX_TITLE_ROWS, Row, Sheet, is_blank
from gwo_scheduler.documents.sheets.titles import days_in_english, is_one_of, mentions
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.tables.columns import MAX_COLUMNS, Header, header_at
from gwo_scheduler.formats.tables.rules.machine_column import machines_of_sheet
from gwo_scheduler.formats.tables.rules.machine_rows import (
    hours_in,
    open_columns,
    read_rows,
    span_header,
)
from gwo_scheduler.formats.tables.table_values import TableValues
from gwo_scheduler.model.calendar import DAY, WEEK, Period, make_calendar

_LONGEST_BREAK = 2 * 3600


@dataclass(frozen=True)
class _Hours:
    sheet: Sheet
    row: Row
    periods: list[Period]
    is_break: bool = False


def read_shifts(
    sheets: Sequence[Sheet], machines: Names, reading: Reading
) -> dict[str, list[Period]]:
    """The open hours from Monday's midnight, by machine. An empty name is for all others."""
    _require_no_rival_sheets(sheets, machines, reading)
    shifts: dict[str, list[_Hours]] = {}
    breaks: dict[str, list[Period]] = {}
    for sheet in sheets:
        table = _ShiftTable(sheet, reading)
        for named, hours in read_rows(table.header, table.read, machines, reading, "", table.own):
            for name in named or [""]:
                if hours.is_break:
                    breaks.setdefault(name, []).extend(hours.periods)
                else:
                    shifts.setdefault(name, []).append(hours)
    if sheets and "" not in shifts and (rest := [m for m in machines if m not in shifts]):
        reading.note(f"With no shifts, these work day and night: {listed(rest)}.")
    for rows in shifts.values():
        _require_none_within_another(rows)
    opened = {name: [p for each in rows for p in each.periods] for name, rows in shifts.items()}
    return {
        name: _without(
            opened.get(name, opened.get("", [(0.0, WEEK)])),
            breaks.get("", []) + breaks.get(name, []),
        )
        for name in opened | breaks
    }


def header_of_days(sheet: Sheet, reading: Reading) -> Header | None:
    """That of a table with a column for each day."""
    for index, row in enumerate(sheet.rows[:-1][:MAX_TITLE_ROWS]):
        if len(_day_columns(row)) > 1:
            return header_at(sheet, index, ["machine"], reading.columns)
    return None


def _day_columns(row: Row) -> dict[int, list[int]]:
    titles = enumerate(row.cells[:MAX_COLUMNS])
    return {at: days for at, text in titles if (days := parse_days(days_in_english(text)))}


class _ShiftTable:
    def __init__(self, sheet: Sheet, reading: Reading) -> None:
        by_day = header_of_days(sheet, reading)
        self.header = by_day or span_header(sheet, True, reading)
        self._sheet, self._reading = sheet, reading
        self._days = _day_columns(by_day.row) if by_day else {}
        rest = {at: t for at, t in open_columns(self.header).items() if at not in self._days}
        self._breaks = [at for at, title in rest.items() if mentions(title, "breaks")]
        self._labels = [at for at in rest if at not in self._breaks]
        self.own = [*self._days, *self._breaks]

    def read(self, values: TableValues, row: Row) -> _Hours:
        if self._days:
            spans = [(days, s) for at, days in self._days.items() for s in self._spans(row, at)]
        elif days := parse_days(days_in_english(text := values.text(row, "days"))):
            spans = [(days, hours_in(values, row))]
        else:
            raise values.error(row, "days", f"expected days such as mon-fri, not {text[:40]!r}")
        pauses = [span for at in self._breaks for span in self._spans(row, at)]
        pauses += [(start + DAY, end + DAY) for start, end in pauses]  # for a night shift
        periods = [
            (float(day * DAY + start), float(day * DAY + end))
            for days, span in spans
            for start, end in _without([span], pauses)
            for day in days
        ]
        return _Hours(self._sheet, row, periods, self._is_break(row, periods))

    def _spans(self, row: Row, column: int) -> list[Period]:
        text, title = row.cell(column), self.header.row.cell(column)
        if is_blank(text) or is_one_of(text, "off") or is_one_of(text, "refusal"):
            return []
        try:
            return [parse_hours(each) for each in re.split(r"\s*[,;/&+\n]\s*", text)]
        except InputError as cause:
            ignore = self._reading.columns.flag([("ignore", title)])
            remedy = f"; to work through it, give {ignore}" if column in self._breaks else ""
            raise self._sheet.error(row, column, f"{title}: {cause}{remedy}") from None

    def _is_break(self, row: Row, periods: list[Period]) -> bool:
        if mentions(self._sheet.name, "breaks") and not mentions(self._sheet.name, "shifts"):
            return True
        for at in self._labels:
            text = row.cell(at)
            is_off = is_one_of(text, "off") or is_one_of(text, "closed")
            if is_off or mentions(text, "breaks") or mentions(text, "closed"):
                if is_off or all(end - start <= _LONGEST_BREAK for start, end in periods):
                    self._reading.note(f"In {self._sheet.label}, no work is done in {text!r}.")
                    return True
                ignore = self._reading.columns.flag([("ignore", self.header.row.cell(at))])
                cause = f"{text[:40]!r} could be a break or a shift; give a break its own row"
                raise self._sheet.error(row, at, f"{cause}, or if all rows are shifts, {ignore}")
        return False


def _without(periods: Sequence[Period], breaks: Sequence[Period]) -> list[Period]:
    if not breaks:
        return list(periods)
    weeks = (0, WEEK, 2 * WEEK)  # Sunday's night shift runs into Monday
    calendar = make_calendar((a + week, b + week) for a, b in breaks for week in weeks)
    left = (each for a, b in periods for each in calendar.open_between(a + WEEK, b + WEEK))
    return [(start - WEEK, end - WEEK) for start, end in left]


def _require_none_within_another(rows: list[_Hours]) -> None:
    """Such hours would add nothing, so they must mean something else."""
    spans = sorted((a, -b, at) for at, each in enumerate(rows) for a, b in each.periods)
    widest = (0.0, 0.0)
    for start, negative_end, at in spans:
        if -negative_end > widest[1]:
            widest = (start, -negative_end)
        elif (start, -negative_end) != widest:
            cause = "these hours lie within another shift's; if they are a break, write `Break`"
            raise rows[at].sheet.error(rows[at].row, 0, f"{cause} beside them, or else remove one")


def _require_no_rival_sheets(sheets: Sequence[Sheet], machines: Names, reading: Reading) -> None:
    """`Shifts summer` and `Shifts winter` don't add up, as `Early shift` and `Late shift` do."""
    tables = (_ShiftTable(sheet, reading).header for sheet in sheets)
    general = [
        header.sheet
        for header in tables
        if "machine" not in header.candidates
        and not any(mentions(header.sheet.name, group) for group in ("breaks", "shift_names"))
        and not machines_of_sheet(header.sheet, header.index, machines, reading)
    ]
    if general[1:]:
        ignore = reading.columns.flag(("ignore", sheet.name) for sheet in general[1:])
        raise InputError(
            f"{general[0].path}: the sheets {listed(sheet.name for sheet in general)} each hold"
            f" every machine's shifts; add a machine column, or choose one, as with {ignore}"
        )
