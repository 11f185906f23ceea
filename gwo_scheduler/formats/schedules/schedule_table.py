"""A schedule as a table for spreadsheets. docs/schedules.md describes it."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path

from gwo_scheduler.documents.errors import InputError, printable
from gwo_scheduler.documents.files import write_whole, writing
from gwo_scheduler.model.schedule import Result

FORMAT = 1

Value = str | float | None

_SUFFIXES = (".csv", ".tsv", ".xlsx")
_OPERATION_COLUMNS = ("start", "end", "part", "operation", "machine", "tool", "tad")
_TRIP_COLUMNS = ("start", "end", "part", "robot", "from", "to")


def is_table_name(path: Path) -> bool:
    return path.suffix.lower() in _SUFFIXES


def require_table_name(path: Path) -> None:
    if not is_table_name(path):
        raise InputError(f"{path}: a table's name must end in one of {', '.join(_SUFFIXES)}")


def save_table(result: Result, path: Path) -> None:
    schedule = result.schedule
    operations: list[Sequence[Value]] = [
        (o.start, o.end, o.part, o.operation, o.machine, o.tool, o.tad) for o in schedule.operations
    ]
    trips: list[Sequence[Value]] = [
        (t.start, t.end, t.part, t.robot, t.origin, t.destination) for t in schedule.trips
    ]
    if path.suffix.lower() == ".xlsx":
        sheets = {
            "operations": [_OPERATION_COLUMNS, *operations],
            "trips": [_TRIP_COLUMNS, *trips],
            "summary": _summary(result),
        }
        with writing(path):  # openpyxl goes by way of temporary files
            write_whole(path, _workbook(sheets))
        return
    rows: list[Sequence[Value]] = [
        ("kind", *_OPERATION_COLUMNS, *_TRIP_COLUMNS[3:]),
        *(("operation", *row, None, None, None) for row in operations),
        *(("trip", *row[:3], None, None, None, None, *row[3:]) for row in trips),
    ]
    write_whole(path, _delimited(rows, "\t" if path.suffix.lower() == ".tsv" else ","))


def _summary(result: Result) -> list[Sequence[Value]]:
    return [
        ("field", "value"),
        ("format", FORMAT),
        ("objective", result.objective),
        ("value", result.value),
        ("lower_bound", result.lower_bound),
        ("status", result.status),
        *result.metrics.as_dict().items(),
    ]


def _delimited(rows: Iterable[Sequence[Value]], separator: str) -> bytes:
    """With a byte-order mark, by which Excel knows UTF-8."""
    stream = io.StringIO()
    csv.writer(stream, delimiter=separator).writerows(map(_as_text, row) for row in rows)
    return stream.getvalue().encode("utf-8-sig")


def _as_text(value: Value) -> str:
    if not isinstance(value, str):
        return "" if value is None else f"{value:.6f}".rstrip("0").rstrip(".")
    # Where the semicolon is the separator, a spreadsheet starts a new cell after each.
    pieces = printable(value).replace("\n", " ").split(";")
    return ";".join(f"'{p}" if p.lstrip(' "').startswith(tuple("=+-@")) else p for p in pieces)


def _workbook(sheets: dict[str, list[Sequence[Value]]]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook()
    book.remove(book.worksheets[0])
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for number, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                cell = sheet.cell(
                    number, column, printable(value) if isinstance(value, str) else value
                )
                if isinstance(value, str):
                    # Text now, and still text once someone edits the cell.
                    cell.data_type, cell.number_format = "s", "@"
        for column, values in enumerate(zip(*rows, strict=True), 1):
            sheet.cell(1, column).font = Font(bold=True)
            width = max(len(str(value)) for value in values)
            sheet.column_dimensions[get_column_letter(column)].width = min(width, 50) + 3
        sheet.freeze_panes = "A2"
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()
