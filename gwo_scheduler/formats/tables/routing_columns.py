"""A routing table's header: which column holds what."""

from dataclasses import replace
from itertools import islice

from gwo_scheduler.documents.errors import InputError, listed, nearest
from gwo_scheduler.documents.sheets.sheet import MAX_TITLE_ROWS, Row, Sheet
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.tables.columns import (
    MAX_COLUMNS,
    TIME_TITLES,
    Header,
    find_header,
    split_title,
    unit_column,
)

TITLES = {
    "part": ("part", "parts", "job", "product", "item", "workpiece"),
    "operation": ("operation", "operations", "op", "step", "task"),
    "machine": (
        *("machine", "machines", "station", "workstation"),
        *("work center", "work centre", "resource"),
    ),
    "time": TIME_TITLES,
    "tool": ("tool", "tools"),
    "tads": ("tads", "tad", "tool access direction", "tool approach direction"),
    "after": ("after", "predecessors", "predecessor"),
    "alternative": ("alternative", "alternatives", "branch", "route"),
    "release": ("release", "release time"),
}
REQUIRED = ("part", "operation", "machine", "time")


def routing_header(sheet: Sheet) -> Header | None:
    return find_header(sheet, TITLES, REQUIRED)


def find_routing(sheets: list[Sheet]) -> Header:
    headers = list(filter(None, map(routing_header, sheets)))
    whole = [header for header in headers if header.candidates.keys() >= set(REQUIRED)]
    if len(whole) > 1:
        names = listed(header.sheet.name for header in whole)
        raise InputError(
            f"{sheets[0].path}: the sheets {names} each hold a routing;"
            f" choose one, as in '{whole[0].sheet}'"
        )
    if not headers:
        sheet = sheets[0]
        row = max(sheet.rows[:MAX_TITLE_ROWS], key=lambda row: len(row.filled))
        raise sheet.error(row, 0, f"found no header; {_remedy(row)}")
    return (whole or headers)[0]


def checked_columns(header: Header, reading: Reading) -> Header:
    """Reports a column that is missing, misspelt or given twice, and notes those not read.

    The header that it gives has a misspelt column in use, so that the rows' faults are found too.
    """
    sheet, row, faults = header.sheet, header.row, reading.faults
    candidates = dict(header.candidates)
    used = {columns[0] for columns in candidates.values()} | {unit_column(header)}
    unread = {column: text for column, text in enumerate(row.cells) if text and column not in used}
    absent = {title: kind for kind in TITLES.keys() - candidates for title in TITLES[kind]}
    if "time" not in candidates:
        absent |= {"seconds": "time", "minutes": "time"}
    for column, text in islice(unread.items(), MAX_COLUMNS):
        if meant := nearest(split_title(text)[0], absent, likeness=0.8):
            cause = f"unknown column {text!r}; did you mean {meant!r}?"
            faults.add(sheet.error(row, column, cause))
            candidates.setdefault(absent[meant], [column])
    if missing := [kind for kind in REQUIRED if kind not in candidates]:
        causes = (f"the column {kind!r} is missing; {_remedy(row)}" for kind in missing)
        raise InputError(*(str(sheet.error(row, 0, cause)) for cause in causes))
    for kind, (first, *rivals) in candidates.items():
        for rival in rivals:
            if _conflict(header, kind, first, rival):
                both = f"{row.cell(first)!r} and {row.cell(rival)!r}"
                raise sheet.error(row, rival, f"both {both} could be the {kind} column; rename one")
    if unread:
        reading.note(f"Columns of {sheet} that are not read: {listed(unread.values())}.")
    return replace(header, candidates=candidates)


def _remedy(row: Row) -> str:
    found = listed(repr(text[:30]) for text in row.filled)
    return (
        "a routing table needs columns named part, operation, machine and time (or seconds)."
        f" This row has {found}; rename yours"
    )


def _conflict(header: Header, kind: str, first: int, rival: int) -> bool:
    """A number and a name for the same things, as `Op no` and `Operation`, don't conflict."""
    rows = [row for row in header.sheet.rows[header.index + 1 :] if row.cell(rival)]
    if kind in ("time", "release"):
        return any(row.cell(first) != row.cell(rival) for row in rows)
    if kind != "operation" and header.row.cell(first) != header.row.cell(rival):
        return False
    scope = header.column("part") if kind == "operation" else None
    triples = {(row.cell(scope), row.cell(first), row.cell(rival)) for row in rows}
    return not len(triples) == len({t[:2] for t in triples}) == len({t[::2] for t in triples})
