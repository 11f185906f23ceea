"""What the readers of one cell share, however many files it is spread over."""

import os
from collections import Counter
from collections.abc import Callable
from datetime import datetime
from pathlib import Path

from gwo_scheduler.documents.dates import is_date, parse_date
from gwo_scheduler.documents.errors import Faults, InputError, LimitError, listed
from gwo_scheduler.documents.files import read_bytes
from gwo_scheduler.documents.names import Names
from gwo_scheduler.documents.sheets.csv_file import read_delimited
from gwo_scheduler.documents.sheets.sheet import Sheet
from gwo_scheduler.documents.sheets.xlsx_file import is_workbook, read_workbook
from gwo_scheduler.documents.text_encoding import decode, require_encoding
from gwo_scheduler.documents.yaml_entry import Entry
from gwo_scheduler.formats.column_choices import ColumnChoices, Columns
from gwo_scheduler.formats.instances import chosen_instance
from gwo_scheduler.model.limits import MAX_MOMENT, MAX_OPERATIONS, MAX_TIME

ErrorAt = Callable[[str], InputError]  # puts a place before a cause

WAYS = "ways to do an operation"  # a machine with a tool and a TAD
LIMITS = {"operations": MAX_OPERATIONS, WAYS: 500_000, "precedences": 1_000_000}


def require_within_limit(what: str, count: int, error: ErrorAt) -> None:
    if count > LIMITS[what]:
        raise LimitError(str(error(f"a cell has at most {LIMITS[what]:,} {what}")))


class Reading:
    """Gathers the faults, the files read, and notes on all that was assumed."""

    def __init__(
        self,
        encoding: str | None = None,
        columns: Columns | None = None,
        orders: str | Path | None = None,
        start: str | None = None,
    ) -> None:
        """`orders` names a table. Like `start`, it replaces the cell's own."""
        if encoding:
            require_encoding(encoding)
        self.faults = Faults()
        self.cautions: list[InputError] = []  # faults that hinder driving, but not planning
        self.files: list[Path] = []
        self.used: set[str] = set()  # the sheets that were read as travel times or as orders
        self.notes: list[str] = []
        self._encoding = encoding
        self._opened: dict[Path, str | list[Sheet]] = {}
        self._counts: Counter[str] = Counter()
        self._without_unit: InputError | None = None
        self._converted = False
        self.has_units = False
        self.has_dated_tables = False
        self.columns = ColumnChoices(columns)
        self.unit = self.columns.unit  # of a time that names none
        self.orders = None if orders is None else Path(os.path.expanduser(orders))
        try:
            self.start_date = None if start is None else parse_date(start)
        except InputError as cause:
            raise InputError(f"--start: {cause}") from None

    def note(self, text: str) -> None:
        if text and text not in self.notes:
            self.notes.append(text)

    def open(self, path: Path) -> str | list[Sheet]:
        """A text, or a workbook's sheets. `cell.xlsx#Routing` gives that sheet alone.

        `jobshop1.txt#ft06` gives that instance alone.
        """
        file, _, name = path.name.rpartition("#")
        if not os.path.exists(path) and file.strip(".") and os.path.isfile(path.parent / file):
            if isinstance(text := self.open(path.parent / file), str):
                return chosen_instance(text, name, path.parent / file)
            sheets = {sheet.name: sheet for sheet in self.sheets(path.parent / file)}
            names = Names("sheet", filter(None, sheets))
            if not (found := names.find(name)):
                raise InputError(f"{path.parent / file}: {names.unknown(name)}")
            return [sheets[found]]
        if path not in self._opened:
            self._opened[path] = self._read(path)
        return self._opened[path]

    def sheets(self, path: Path) -> list[Sheet]:
        content = self.open(path)
        sheets = [read_delimited(content, path)] if isinstance(content, str) else content
        if not any(sheet.rows for sheet in sheets):
            raise InputError(f"{path}: the file is empty")
        return sheets

    def workbook(self, sheet: Sheet) -> list[Sheet]:
        """All the sheets of the workbook that this one is in, if it is in one."""
        return self.sheets(sheet.path) if sheet.name else []

    def _read(self, path: Path) -> str | list[Sheet]:
        data = read_bytes(path)
        self.files.append(path)
        if is_workbook(data):
            sheets, hidden = read_workbook(data, path)
            if hidden:
                self.note(
                    f"Hidden sheets of {path.name} are not read: {listed(hidden, len(hidden))}."
                )
            return sheets
        text, note = decode(data, path, self._encoding)
        self.note(note)
        return text

    def count(self, what: str, number: int, error: ErrorAt) -> None:
        self._counts[what] += number
        require_within_limit(what, self._counts[what], error)

    def time(self, time: float, unit: float | None, error: ErrorAt) -> float:
        """Records what `parse_time` gave, for `settle_units`."""
        if unit is None and time and not self._without_unit:
            self._without_unit = error(
                f"{time:g} has no unit, but other times are in a unit other than seconds;"
                f" write `{time:g} s` or `{time:g} min`, or put (s) or (min) in the table's header"
            )
        self._converted = self._converted or unit not in (None, 1)
        self.has_units = self.has_units or unit is not None
        return time

    def yaml_time(self, entry: Entry | None) -> float:
        """A time, or 0 for a key that was left out or is at fault."""
        parsed = self.faults.attempt(entry.time, MAX_TIME, self.unit) if entry else None
        return self.time(*parsed, entry.error) if entry and parsed else 0.0

    def yaml_moment(self, entry: Entry, *, day_ends: bool = False) -> float:
        """A time, or a date. One before the cell's start is negative."""
        if not (entry.is_text and is_date(entry.text())):
            return self.yaml_time(entry)
        try:
            return self.since_start(parse_date(entry.text(), day_ends=day_ends))
        except InputError as cause:
            self.faults.add(entry.error(str(cause)))
            return 0.0

    def since_start(self, date: datetime) -> float:
        """In seconds. The error gives the cause, and the caller adds the place."""
        if self.start_date is None:
            raise InputError("a date needs the cell's `start`, such as 2026-03-02 06:00")
        seconds = (date - self.start_date).total_seconds()
        if abs(seconds) > MAX_MOMENT:
            raise InputError(f"is more than {MAX_MOMENT // 86_400:,} days from the cell's start")
        return seconds

    def settle_units(self) -> None:
        """Beside times in minutes, a bare number could be minutes or seconds."""
        if self._converted and self._without_unit:
            self.faults.add(self._without_unit)
        elif self.has_dated_tables and self._without_unit:
            place = str(self._without_unit).partition(" has no unit")[0]
            flag = self.columns.flag([("unit", "min")])
            cause = (
                f"has no unit, which dates need; put it in the header, or give {flag} or the like"
            )
            self.faults.add(InputError(f"{place} {cause}"))
        elif self._converted:
            self.note("All times were converted to seconds.")
        elif self.start_date and self._without_unit:
            self.note("Times with no unit were taken as seconds, as the cell has a start date.")
