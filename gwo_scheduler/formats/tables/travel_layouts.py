"""The layouts of a travel table: a matrix with or without names, or a row for each trip."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace

from gwo_scheduler.documents.errors import Faults, LimitError
from gwo_scheduler.documents.names import fold
from gwo_scheduler.documents.numbers import is_number
from gwo_scheduler.documents.sheets.sheet import MAX_TITLE_ROWS, Row, Sheet
from gwo_scheduler.formats.tables.columns import (
    Header,
    data_rows,
    find_header,
    is_time,
    is_total,
    require_within_header,
    stated_unit,
    unit_column,
)
from gwo_scheduler.formats.travel_matrix import is_gap, triangle_offsets
from gwo_scheduler.model.limits import MAX_MACHINES

_LIST_KINDS = ("from", "to", "time")
_MAX_STATIONS = MAX_MACHINES + 1


@dataclass
class Layout:
    """Where each time stands. Stations go by `station_key`."""

    top: Row
    unit: str
    units: int | None = None  # in a list, the column of each row's own unit
    is_named: bool = True
    may_be_transposed: bool = False
    names: dict[str, str] = field(default_factory=dict)  # as they are spelt
    rows: dict[str, Row] = field(default_factory=dict)  # by origin
    columns: dict[str, int] = field(default_factory=dict)  # by destination
    trips: dict[tuple[str, str], Row] | None = None  # in a list, the row of each

    def cell(self, origin: str, destination: str) -> tuple[Row | None, int]:
        row = self.rows[origin] if self.trips is None else self.trips.get((origin, destination))
        return row, self.columns[destination]

    def add_name(self, text: str, sheet: Sheet) -> str:
        key = station_key(text)
        self.names.setdefault(key, text)
        if len(self.names) > 2 * _MAX_STATIONS:
            raise LimitError(f"{sheet}: a cell has at most {MAX_MACHINES:,} machines")
        return key


def station_key(text: str) -> str:
    return fold(text).removesuffix(".0")


def has_names(sheet: Sheet, machines: Collection[str]) -> bool:
    return bool(_list_header(sheet) or _matrix_header(sheet, machines))


def read_layout(sheet: Sheet, machines: Collection[str], faults: Faults) -> Layout:
    if header := _list_header(sheet):
        return _read_list(header, faults)
    if found := _matrix_header(sheet, machines):
        return _read_named(sheet, *found, faults)
    return _read_bare(sheet, faults)


def _list_header(sheet: Sheet) -> Header | None:
    header = find_header(sheet, (*_LIST_KINDS, "unit"), [[kind] for kind in _LIST_KINDS])
    if header is None or not header.candidates.keys() >= {"from", "to"}:
        return None
    return header if "time" in header.candidates or len(header.row.filled) == 3 else None


def _read_list(header: Header, faults: Faults) -> Layout:
    sheet = header.sheet
    if "time" not in header.candidates:
        raise sheet.error(header.row, 0, "the column 'time' is missing beside 'from' and 'to'")
    origin, destination, time = (header.candidates[kind][0] for kind in _LIST_KINDS)
    trips: dict[tuple[str, str], Row] = {}
    unit = stated_unit(sheet, header.index, [time])
    layout = Layout(header.row, unit, unit_column(header), trips=trips)
    for row in data_rows(sheet, header.index):
        with faults.caught():
            require_within_header(sheet, header.row, row)
            ends = row.cell(origin), row.cell(destination)
            if not all(ends):
                if is_total(row):
                    continue
                raise sheet.error(row, destination if ends[0] else origin, "a station is missing")
            start, end = (layout.add_name(text, sheet) for text in ends)
            if (first := trips.setdefault((start, end), row)) is not row:
                cause = f"{' to '.join(ends)} is given twice, first in row {first.number}"
                raise sheet.error(row, origin, cause)
            for key in (start, end):
                layout.rows.setdefault(key, row)
                layout.columns[key] = time
    return layout


def _matrix_header(sheet: Sheet, machines: Collection[str]) -> tuple[int, Row, int] | None:
    """The row whose names come again down a column: its index, its aligned cells, that column."""
    for index, row in enumerate(sheet.rows[:MAX_TITLE_ROWS]):
        body = sheet.rows[index + 1 : index + 2 * _MAX_STATIONS]
        if not body or len(row.cells) > 4 * _MAX_STATIONS:
            continue
        header = _with_corner(row, body, sheet.separator)
        keys = [station_key(text) for text in header.cells]
        ends = range(max(len(keys), len(body[0].cells)))
        for column in dict.fromkeys([*ends[:4], *ends[-3:]]):
            names = {key for at, key in enumerate(keys) if at != column and not is_gap(key)}
            matched = names.intersection(station_key(each.cell(column)) for each in body)
            if not matched or 2 * len(matched) < len(names) + (sheet.separator == " "):
                continue
            corner = header.cell(column)
            if not any(map(is_time, matched)) or not (is_gap(corner) or is_time(corner)):
                return index, header, column
            if column == 0 and is_gap(corner) and _are_station_numbers(names, body, machines):
                return index, header, column
    return None


def _with_corner(row: Row, body: list[Row], separator: str) -> Row:
    """A header may lack the cell above the rows' names, or have several words there."""
    first = "" if body[0].cells == row.cells else body[0].cell(0)
    is_short = all(len(each.cells) == len(row.cells) + 1 for each in body)
    if first and first == row.cell(0) and (is_short or not is_time(first)):
        return replace(row, cells=["", *row.cells])
    if separator == " " and first in row.cells[2:] and not is_time(first):
        at = row.cells.index(first, 2)
        if at + len(body) == len(row.cells):
            return replace(row, cells=[" ".join(row.cells[:at]), *row.cells[at:]])
    return row


def _are_station_numbers(names: set[str], body: list[Row], machines: Collection[str]) -> bool:
    """Rather than the first row of a matrix with no names and a blank diagonal."""
    counted = [{str(n + start) for n in range(len(names))} for start in (0, 1)]
    has_diagonal = all(is_number(row.cell(at)) for at, row in enumerate(body[:2], 1))
    is_counted = len(names) > 1 and names in counted and has_diagonal
    return is_counted or 2 * len(names.intersection(map(station_key, machines))) > len(machines)


def _read_named(sheet: Sheet, index: int, header: Row, beside: int, faults: Faults) -> Layout:
    layout = Layout(header, stated_unit(sheet, index, [beside, 0, beside + 1]))
    layout.may_be_transposed = _has_from_above(sheet, index, header, beside)
    for column, text in enumerate(header.cells):
        if column != beside and text:
            key = layout.add_name(text, sheet)
            if layout.columns.setdefault(key, column) != column:
                faults.add(sheet.error(header, column, f"{text!r} has two columns"))
    rows = [row for row in data_rows(sheet, index) if row.cell(beside)]
    if sheet.separator == " ":
        rows = _spread(sheet, rows, beside + 1, len(header.cells) - beside - 1)
    for row in rows:
        key = layout.add_name(row.cell(beside), sheet)
        if (first := layout.rows.setdefault(key, row)) is not row:
            cause = f"{row.cell(beside)!r} is given twice, first in row {first.number}"
            faults.add(sheet.error(row, beside, cause))
        if key in layout.columns:
            faults.attempt(_require_no_overflow, sheet, header, row)
    return layout


def _has_from_above(sheet: Sheet, index: int, header: Row, beside: int) -> bool:
    """Whether the labels suggest that the columns, not the rows, are the origins."""
    above = sheet.rows[index - 1].cells[beside + 1 :] if index else []
    is_in_corner = re.match(r"to\W+from\b", fold(header.cell(beside)))
    return bool(is_in_corner) or [fold(text).rstrip(":") for text in above if text] == ["from"]


def _require_no_overflow(sheet: Sheet, header: Row, row: Row) -> None:
    """Under a header that ends in empty cells, a split 2,5 would push a time out of sight."""
    width = max(column for column, text in enumerate(header.cells) if text) + 1
    if sheet.separator == "," and is_number(row.cell(width)):
        header = replace(header, cells=header.cells[:width])
    require_within_header(sheet, header, row)


def _read_bare(sheet: Sheet, faults: Faults) -> Layout:
    def holds_times(row: Row) -> bool:
        return 2 * sum(map(is_time, row.filled)) >= len(row.filled) and row.cell(0)[:1] != "#"

    start = next((at for at, row in enumerate(sheet.rows) if holds_times(row)), len(sheet.rows))
    rows = [row for row in sheet.rows[start:] if row.cell(0)[:1] != "#"]
    if not rows or all(row.cell(0)[:1].isalpha() and not is_gap(row.cell(0)) for row in rows):
        raise sheet.error(
            sheet.rows[0],
            0,
            "expected travel times: a matrix with the stations' names above and beside it,"
            " or the columns from, to and time",
        )
    if len(rows) > _MAX_STATIONS:
        raise LimitError(f"{sheet}: a cell has at most {MAX_MACHINES:,} machines")
    rows = _squared(sheet, rows)
    size = len(rows)
    layout = Layout(rows[0], stated_unit(sheet, start, []), is_named=False)
    titles = [str(number) for number in range(size)]
    above = sheet.rows[start - 1] if start else None
    if above and len(above.filled) == size and _look_like_names(above.filled, sheet.separator):
        titles, layout.top, layout.is_named = above.filled, above, True
    for column, (title, row) in enumerate(zip(titles, rows, strict=True)):
        if any(row.cells[size:]):
            faults.add(sheet.error(row, size, _row_length(len(row.filled), size)))
        key = layout.add_name(title, sheet)
        layout.rows[key], layout.columns[key] = row, column
    return layout


def _squared(sheet: Sheet, rows: list[Row]) -> list[Row]:
    """Puts times in their columns, and gives a triangle with no diagonal its empty row back."""
    packed = [replace(row, cells=list(filter(None, row.cells))) for row in rows]
    # Tabs may only be there to line the columns up.
    if sheet.separator == " " or all(len(row.cells) == len(rows) for row in packed):
        rows = _spread(sheet, packed, 0, len(rows))
    filled = [[at for at, text in enumerate(row.cells) if not is_gap(text)] for row in rows]
    spans = [(columns[0], columns[-1]) if columns else None for columns in filled]
    size, empty = len(rows), replace(rows[0], cells=[])
    if spans == [(at + 1, size) for at in range(size)]:
        return [*rows, empty]
    if size > 1 and all(row.cell(at).strip("0.,") for at, row in enumerate(rows)):
        if spans == [(0, at) for at in range(size)]:
            return [empty, *rows]
        if spans == [(at, size - 1) for at in range(size)]:
            return [*(replace(row, cells=["", *row.cells]) for row in rows), empty]
    return rows


def _look_like_names(texts: list[str], separator: str) -> bool:
    """Between spaces, a title's words could pass for names."""
    numbered = sum(text[-1].isdigit() for text in texts)
    return len(set(texts)) > 1 and (separator != " " or numbered >= len(texts) - 1)


def _spread(sheet: Sheet, rows: list[Row], skipped: int, size: int) -> list[Row]:
    """Spaces can't show a blank cell, so rows must be whole or form a triangle."""
    lengths = [len(row.cells) - skipped for row in rows]
    if offsets := triangle_offsets(lengths, size):
        return [
            replace(row, cells=[*row.cells[:skipped], *[""] * offset, *row.cells[skipped:]])
            for row, offset in zip(rows, offsets, strict=True)
        ]
    with Faults() as faults:
        if len(set(lengths)) == 1 and lengths[0] != size:
            cause = f"the travel matrix has {len(rows)} rows of {lengths[0]} times"
            raise sheet.error(rows[-1], 0, f"{cause}; it must be square, with - for a blank")
        for row, length in zip(rows, lengths, strict=True):
            if length < size:
                faults.add(sheet.error(row, 0, _row_length(length, size)))
    return rows


def _row_length(length: int, size: int) -> str:
    return f"a row of the travel matrix has {length} times, not {size}"
