"""A sheet for each part, which has the part's name."""

import re
from dataclasses import replace

from gwo_scheduler.documents.errors import listed
from gwo_scheduler.documents.names import fold
from gwo_scheduler.documents.sheets.sheet import Row
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.tables.columns import Header, data_rows, stated_unit


def sheet_per_part(headers: list[Header], reading: Reading) -> Header:
    """One table of them all, with the parts in a new first column."""
    first = headers[0]
    rows = []
    for header in headers:
        sheet = header.sheet
        ignore = reading.columns.flag([("ignore", sheet.name)])
        if _columns(header) != _columns(first):
            cause = f"a sheet for each part needs the columns and units of {first.sheet.label}"
            raise sheet.error(header.row, 0, f"{cause}; to leave it out, give {ignore}")
        for row in sheet.rows[: header.index]:
            if re.search(r"\d", fold(" ".join(row.cells)).replace(fold(sheet.name), "")):
                cause = "a figure above a part's table could change the plan; make it a column"
                raise sheet.error(row, 0, f"{cause}, or leave the sheet out with {ignore}")
        rows += [_after(sheet.name, row, sheet.name) for row in data_rows(sheet, header.index)]
    start = next(data_rows(first.sheet, first.index), None)
    above = first.sheet.rows[: first.sheet.rows.index(start) if start else None]
    top = [_after("part" if row is first.row else "", row, first.sheet.name) for row in above]
    candidates = {kind: [at + 1 for at in columns] for kind, columns in first.candidates.items()}
    names = listed(header.sheet.name for header in headers)
    reading.note(f"Each of these sheets is a part of that name, read like the first: {names}.")
    sheet = replace(first.sheet, rows=[*top, *rows])
    return replace(first, sheet=sheet, candidates={"part": [0], **candidates})


def _columns(header: Header) -> list[tuple[int, str, str]]:
    return [
        (at, fold(title), stated_unit(header.sheet, header.index, [at]))
        for at, title in enumerate(header.row.cells)
        if title
    ]


def _after(text: str, row: Row, sheet: str) -> Row:
    inherited = frozenset(at + 1 for at in row.inherited)
    return Row(row.number, [text, *row.cells], inherited, (0, *range(len(row.cells))), sheet)
