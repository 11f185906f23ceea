"""The times, counts and dates below a table's header."""

import re
from collections.abc import Sequence
from datetime import datetime

from gwo_scheduler.documents.dates import day_orders, is_date, parse_date, to_iso, without_midnight
from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.documents.numbers import decimal_mark, parse_number, require_range
from gwo_scheduler.documents.sheets.sheet import Row, is_blank, require_result
from gwo_scheduler.documents.sheets.titles import mentions, parse_title, parse_unit
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.tables.columns import Header, TimeReader, stated_unit, unit_column
from gwo_scheduler.model.limits import MAX_QUANTITY, MAX_WEIGHT

TIMED_KINDS = ("time", "lot_time", "setup", "release", "due")

_SERIAL = re.compile(r"4[4-9]\d{3}([.,]\d+)?")  # from 2020 to 2036
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_PIECES = re.compile(r"(?<=\d) ?(pcs?|pieces?|ea|stk?|stück|uds?|un|adet|件|个)\.?$", re.I)


class TableValues:
    """Errors name the cell, and its column's title."""

    def __init__(
        self, header: Header, rows: Sequence[Row], reading: Reading, unit: str = ""
    ) -> None:
        """`unit` holds for times whose table names none."""
        self.header, self._rows, self._reading = header, rows, reading
        self._unit = unit or header.unit
        self._times: dict[str, TimeReader] = {}
        self._marks: dict[str, tuple[set[str], bool]] = {}
        self._checked: set[str] = set()
        self._filled: dict[str, bool] = {}
        self._dated: dict[str, list[str]] = {}
        self._whole_days: dict[str, bool] = {}

    def text(self, row: Row, kind: str) -> str:
        """Empty for a blank, and for a column that the table lacks."""
        text = row.cell(self.header.column(kind))
        try:
            return "" if is_blank(text) or text.lower() in ("n/a", "none") else require_result(text)
        except InputError as cause:
            raise self.error(row, kind, str(cause)) from None

    def has_any(self, kind: str) -> bool:
        if kind not in self._filled:
            self._filled[kind] = any(self.text(row, kind) for row in self._rows)
        return self._filled[kind]

    def unit(self, kind: str) -> str:
        """A column that names none has that of the operations' times."""
        kinds = (kind, "time", "lot_time")
        columns = [self.header.candidates[k][0] for k in kinds if k in self.header.candidates]
        unit = stated_unit(self.header.sheet, self.header.index, columns)
        stated = parse_unit(unit)
        if kind in ("time", "lot_time") and "machine" in self.header.candidates:
            return (stated.per and stated.unit) or unit or self._unit
        own = parse_title(self.header.title(kind))
        if stated.per and own.per != "rate" and own.pieces == 1:
            unit = "" if stated.per == "rate" else stated.unit  # a rate's hour is no set-up's unit
        return unit or self._unit

    def time(self, row: Row, kind: str) -> float:
        column = self.header.candidates[kind][0]
        if kind not in self._times:
            columns = {column, *filter(None, map(self.header.column, TIMED_KINDS))}
            texts = (each.cell(at) for each in self._rows for at in columns)
            self._times[kind] = TimeReader(
                self.header.sheet,
                texts,
                self.unit(kind),
                unit_column(self.header, kind),
                self._reading,
            )
        is_work = kind in ("time", "lot_time") and "machine" in self.header.candidates
        return self._times[kind].read(row, column, self.header.title(kind), any_basis=is_work)

    def moment(self, row: Row, kind: str, *, day_ends: bool = False) -> float:
        """A time, or a date. One before the start is negative."""
        if not is_date(self.text(row, kind)):
            self._require_no_serial(kind)
            return self.time(row, kind)
        date = self._date(row, kind, day_ends)
        if self._reading.start_date is None:
            ignore = self._reading.columns.flag([("ignore", self.header.title(kind))])
            raise self.error(
                self.header.row,
                kind,
                "holds dates, so the plan needs a start: give it, as in"
                f" --start '{self._earliest(kind):%Y-%m-%d} 06:00', or {ignore}",
            )
        self._reading.has_dated_tables = True
        try:
            return self._reading.since_start(date)
        except InputError as cause:
            raise self.error(row, kind, str(cause)) from None

    def order_field(self, row: Row, kind: str) -> float | None:
        """A quantity, lot, release, due date or weight, or None for a blank."""
        if not self.text(row, kind):
            return None
        if kind in ("release", "due"):
            moment = self.moment(row, kind, day_ends=kind == "due")
            return moment if kind == "due" else max(0.0, moment)
        return self.number(row, kind, MAX_WEIGHT) if kind == "weight" else self.count(row, kind)

    def number(self, row: Row, kind: str, maximum: float) -> float:
        text = self.text(row, kind)
        try:
            # 1.000 is a thousand pieces in one country, and one piece in another.
            mark = "." if kind in ("weight", "sequence") else ""
            figure = _PIECES.sub("", text)
            if not mark and self._is_in_thousands(figure, kind):
                figure = re.sub("[.,]", "", figure)
            return require_range(parse_number(figure, mark), text, 0, maximum)
        except InputError as cause:
            raise self.error(row, kind, str(cause)) from None

    def _is_in_thousands(self, text: str, kind: str) -> bool:
        """Pieces are whole, so 1,200 is. Some systems write one piece as 1.000, though."""
        if not (found := _THOUSANDS.fullmatch(text)):
            return False
        if kind not in self._marks:
            columns = list(map(self.header.column, (kind, *TIMED_KINDS)))
            texts = {row.cell(at) for row in self._rows for at in columns}
            has_bare = any(row.cell(columns[0]).isdecimal() for row in self._rows)
            self._marks[kind] = set(map(decimal_mark, texts)) - {""}, has_bare
        (shown, has_bare), mark = self._marks[kind], found[1]
        separator = self.header.sheet.separator
        if mark in shown or (mark == "." and not shown and separator in ("", ",")):
            return False
        return bool(shown) or has_bare or separator == "," or not text.endswith("000")

    def count(self, row: Row, kind: str) -> int:
        number = self.number(row, kind, MAX_QUANTITY)
        if not number.is_integer():
            raise self.error(row, kind, f"expected a whole number, not {self.text(row, kind)}")
        return int(number)

    def error(self, row: Row, kind: str, cause: str) -> InputError:
        column = self.header.candidates[kind][0]
        return self.header.sheet.error(row, column, f"{self.header.title(kind)}: {cause}")

    def describe(self, kind: str) -> str:
        """As `time = Zeit (in min)`."""
        title = " ".join(self.header.title(kind).split())
        text = kind if title.lower() == kind else f"{kind} = {title}"
        if kind not in self._times or parse_title(title).unit:
            return text
        if (units := unit_column(self.header, kind)) is not None:
            return f"{text} (by {self.header.row.cell(units)})"
        unit = self.unit(kind) or self._reading.unit or self._times[kind].unit_in_cells
        return f"{text} (in {unit})" if unit else f"{text} (no unit)"

    def _require_no_serial(self, kind: str) -> None:
        """A spreadsheet's date that has lost its format is a number of days since 1900."""
        title = self.header.title(kind)
        if kind in self._checked or parse_title(title).unit:
            return
        self._checked.add(kind)
        texts = {row.cell(self.header.column(kind)) for row in self._rows} - {""}
        is_dated = kind == "due" or mentions(title, "dates")
        if is_dated and texts and all(map(_SERIAL.fullmatch, texts)):
            cause = "could be dates without their format, or times; format them as dates"
            raise self.error(self.header.row, kind, f"{cause}, or put a unit in the title")

    def _date(self, row: Row, kind: str, day_ends: bool) -> datetime:
        if kind not in self._dated:
            columns = [self.header.column(k) for k in (kind, "release", "due", "opens", "closes")]
            texts = {each.cell(column) for each in self._rows for column in columns}
            self._dated[kind] = day_orders(texts)
        text = self.text(row, kind)
        if day_ends and text != without_midnight(text) and self._has_whole_days(kind):
            text = without_midnight(text)
        try:
            return parse_date(to_iso(text, self._dated[kind]), day_ends=day_ends)
        except InputError as cause:
            raise self.error(row, kind, str(cause)) from None

    def _has_whole_days(self, kind: str) -> bool:
        """Moments that are all midnight are dates, stored in a format with hours."""
        if kind not in self._whole_days:
            columns = [self.header.column(k) for k in (kind, "opens" if kind == "closes" else kind)]
            texts = {row.cell(column) for row in self._rows for column in columns}
            are_days = kind == "days" or not any(":" in without_midnight(t) for t in texts)
            self._whole_days[kind] = are_days
            meaning = "stands for the whole day" if are_days else "is the day's beginning"
            title = self.header.title(kind)
            self._reading.note(f"In {title!r} of {self.header.sheet.label}, 00:00 {meaning}.")
        return self._whole_days[kind]

    def _earliest(self, kind: str) -> datetime:
        rows = (row for row in self._rows if is_date(self.text(row, kind)))
        return min(self._date(row, kind, False) for row in rows)
