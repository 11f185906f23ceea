"""Finding a table's header, and reading its times."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.documents.names import fold
from gwo_scheduler.documents.numbers import decimal_mark, is_unit, parse_time, require_range
from gwo_scheduler.documents.sheets.sheet import (
    MAX_TITLE_ROWS,
    Row,
    Sheet,
    is_blank,
    require_result,
)
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.model.limits import MAX_TIME

Titles = Mapping[str, tuple[str, ...]]  # each column's titles, the preferred one first

MAX_COLUMNS = 1000  # that are searched for a title
TIME_TITLES = (
    *("time", "duration", "processing time", "process time", "proc time", "operation time"),
    *("op time", "machining time", "run time", "cycle time", "travel time"),
)

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_NUMBERED = re.compile(r"(#|id|no|nr|num|number|code|name)$")
_PER_PIECE = re.compile(r" ?(/|\bper) ?(pcs?|pce|piece|part|unit|item|ea|each|op|cycle|trip)\b")
_TOTAL = re.compile(r"((.* |sub-?)?totals?|sum):?")
_UNIT_TITLES = ("time unit", "time units", "unit", "units", "uom")


@dataclass(frozen=True)
class Header:
    sheet: Sheet
    index: int  # among the sheet's rows
    candidates: dict[str, list[int]]  # per kind of column, the best first

    @property
    def row(self) -> Row:
        return self.sheet.rows[self.index]

    def column(self, kind: str) -> int | None:
        return self.candidates[kind][0] if kind in self.candidates else None


def find_header(sheet: Sheet, titles: Titles, required: Iterable[str]) -> Header | None:
    """The row near the top that names most of the required columns, and at least two."""
    ranks = {
        title.replace(" ", ""): (kind, rank)
        for kind in titles
        for rank, title in enumerate(titles[kind])
    }
    best, most = None, 1
    for index, row in enumerate(sheet.rows[:MAX_TITLE_ROWS]):
        found = []
        for column, text in enumerate(row.cells[:MAX_COLUMNS]):
            title = split_title(text)[0].replace(" ", "")
            if known := ranks.get(_NUMBERED.sub("", title)):
                found.append((known, title not in ranks, column))
        candidates: dict[str, list[int]] = {}
        for (kind, _), _, column in sorted(found):
            candidates.setdefault(kind, []).append(column)
        if (count := len(candidates.keys() & required)) > most:
            best, most = Header(sheet, index, candidates), count
    return best


def split_title(text: str) -> tuple[str, str]:
    """`Time (min)` gives `time` and `min`. So does `minutes`, with its own spelling."""
    text = fold(text[:100])
    bracketed = _BRACKETS.findall(text.replace("(s)", " (s)"))
    units = [_PER_PIECE.sub("", unit).strip(" .") for unit in bracketed]
    words = re.sub(r"[-_/,.*]|:$", " ", _BRACKETS.sub(" ", text)).split()
    if words and is_unit(words[-1]):
        units.append(words.pop())
        words = words[:-1] if words[-1:] == ["in"] else words or ["time"]
    return " ".join(words), next(filter(is_unit, (u.removeprefix("in ") for u in units)), "")


def stated_unit(sheet: Sheet, index: int, columns: Sequence[int]) -> str:
    """The unit in these columns of row `index` or of a row of units below it, or in a title.

    With no known one, it is whatever the first of these columns has in brackets.
    """
    below = [row for row in sheet.rows[index + 1 : index + 2] if _holds_units(row)]
    for row in [*sheet.rows[index : index + 1], *below]:
        for column in columns:
            if unit := split_title(row.cell(column))[1]:
                return unit
    title = fold(" ".join(text[:200] for row in sheet.rows[:index] for text in row.cells))
    mentioned = re.findall(r"(?:\bin |(?<!\w)[(\[]|\bunits?:? )([a-z:]+)", title)
    bracketed = _BRACKETS.search(sheet.rows[index].cell(columns[0])[:100]) if columns else None
    return next(filter(is_unit, mentioned), bracketed[1] if bracketed else "")


def unit_column(header: Header) -> int | None:
    """The column that gives each row's unit of time. One that holds `pcs` or `kg` is not it."""
    titles = [split_title(text)[0] for text in header.row.cells[:MAX_COLUMNS]]
    rows = header.sheet.rows[header.index + 1 :]
    for column in (titles.index(title) for title in _UNIT_TITLES if title in titles):
        if any(is_unit(_unit_in(row, column)) for row in rows):
            return column
    return None


def _unit_in(row: Row, column: int | None) -> str:
    return "" if is_blank(row.cell(column)) else fold(row.cell(column)).rstrip(".")


def _holds_units(row: Row) -> bool:
    texts = [fold(text).strip("()[]") for text in row.filled]
    return all(is_unit(text) or text in ("unit", "units", "-") for text in texts)


def data_rows(sheet: Sheet, index: int) -> Iterator[Row]:
    """The rows below the header at `index`, without units, rules and the header's repeats."""
    for row in sheet.rows[index + 1 :]:
        is_rule = all(not text.strip("-=:") for text in row.cells)
        if not is_rule and row.cells != sheet.rows[index].cells and not _holds_units(row):
            yield row


def is_total(row: Row) -> bool:
    return any(_TOTAL.fullmatch(fold(text)) for text in row.filled[:3])


def require_within_header(sheet: Sheet, header: Row, row: Row) -> None:
    """In a text file, a separator inside a value moves all that follows to other columns."""
    if sheet.separator and any(row.cells[len(header.cells) :]):
        hint = "put quotes round a value that holds the separator"
        if sheet.separator == ",":
            hint = "write decimals with a point, and put quotes round a value that holds a comma"
        raise sheet.error(
            row, 0, f"has {len(row.cells)} cells, but the header has {len(header.cells)}; {hint}"
        )


class TimeReader:
    """Reads 1,234 by the decimal mark that the table's other times show."""

    def __init__(
        self, sheet: Sheet, texts: Iterable[str], unit: str, units: int | None, reading: Reading
    ) -> None:
        """`unit` holds for the rows that have none in the column `units`."""
        marks = {decimal_mark(text) for text in set(texts)} - {""}
        usual = "," if sheet.separator == ";" else "."
        self._mark = usual if not marks else marks.pop() if len(marks) == 1 else ""
        self._sheet, self._unit, self._units, self._reading = sheet, unit, units, reading
        self._known: dict[tuple[str, str], float] = {}
        if unit and not is_unit(unit):
            if any(map(is_unit, re.findall(r"[a-z]+", fold(unit)))):  # such as pcs/h or min/100
                raise InputError(
                    f"{sheet}: {unit!r} is no plain unit of time; give each time in s, min or h"
                )
            reading.note(f"In {sheet}, {unit!r} is no known unit of time, so it converts nothing.")

    def read(self, row: Row, column: int, label: str) -> float:
        """After a fault it gives 0, so that reading can go on."""
        text, own_unit = key = row.cell(column), _unit_in(row, self._units)
        if key in self._known:
            return self._known[key]

        def error(cause: str) -> InputError:
            return self._sheet.error(row, column, f"{label}: {cause}")

        try:
            if is_blank(require_result(text)):
                raise InputError("the time is missing")
            if own_unit and not is_unit(own_unit):
                raise InputError(f"unknown unit {own_unit!r}; expected ms, s, min, h or days")
            time, unit = parse_time(text, self._mark, own_unit or self._unit)
            require_range(time, text, 0, MAX_TIME)
        except InputError as cause:
            self._reading.faults.add(error(str(cause)))
            return 0.0
        self._known[key] = self._reading.time(time, unit, error)
        return time
