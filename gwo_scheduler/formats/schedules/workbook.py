"""Tables as an xlsx workbook, in which users' text stays text."""

import io
import re
from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from typing import Any

from gwo_scheduler.documents.errors import printable
from gwo_scheduler.formats.schedules.table import Table, Value, has_seconds

_LONGEST_NAME = 31  # in UTF-16 units
_WIDEST = 50


def sheet_names(wanted: Iterable[str], taken: Iterable[str]) -> dict[str, str]:
    """For each, the nearest name that Excel allows and no other sheet has."""
    used, names = {"history", *(name.casefold() for name in taken)}, {}
    for text in wanted:
        stem = re.sub(r"[\\/*?:\[\]\n]|_(?=x[0-9A-Fa-f]{4}_)", "-", printable(text))
        name, copy = _cut(stem, _LONGEST_NAME), 1
        while name.casefold() in used:
            copy += 1
            name = _cut(stem, _LONGEST_NAME - len(f" ({copy})")) + f" ({copy})"
        used.add(name.casefold())
        names[text] = name
    return names


def _cut(text: str, length: int) -> str:
    return text.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore").strip("' ") or "-"


def workbook(sheets: Mapping[str, Table], printed: Iterable[str] = ()) -> bytes:
    """The `printed` sheets are laid out for paper."""
    from openpyxl import Workbook
    from openpyxl.worksheet.properties import PageSetupProperties

    book = Workbook()
    book.remove(book.worksheets[0])
    for title, table in sheets.items():
        _fill(book.create_sheet(title), table)
    for title in printed:
        sheet = book[title]
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _fill(sheet: Any, table: Table) -> None:
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    for column, values in enumerate(zip(table.header, *table.rows, strict=True), 1):
        seconds = ":ss" * has_seconds(values)
        for row, value in enumerate(values, 1):
            if isinstance(value, str):
                cell = sheet.cell(row, column, printable(value))
                # Text now, and still text once someone edits the cell.
                cell.data_type, cell.number_format = "s", "@"
            elif isinstance(value, datetime):
                sheet.cell(row, column, value).number_format = f"ddd yyyy-mm-dd hh:mm{seconds}"
            elif isinstance(value, timedelta):
                sheet.cell(row, column, value).number_format = "[h]:mm:ss"
            elif value is not None:
                sheet.cell(row, column, value)
        sheet.cell(1, column).font = Font(bold=True)
        width = min(max(map(_width, values)), _WIDEST)
        sheet.column_dimensions[get_column_letter(column)].width = width + 3
    sheet.freeze_panes = "A2"


def _width(value: Value) -> int:
    return len(str(value)) + len("Mon ") * isinstance(value, datetime)
