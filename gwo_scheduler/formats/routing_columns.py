"""A routing table's header: which column holds what."""

from gwo_scheduler.formats.columns import TIME_TITLES, Header, find_header, split_title
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.sheet import Sheet
from khepera_driver.documents.errors import Faults, InputError, listed, nearest

TITLES = {
    "part": ("part", "parts", "job", "product", "item", "workpiece"),
    "operation": ("operation", "operations", "op", "step", "task"),
    "machine": ("machine", "machines", "station", "workstation", "work center", "work centre"),
    "time": TIME_TITLES,
    "tool": ("tool", "tools"),
    "tads": ("tads", "tad", "tool access direction", "tool approach direction"),
    "after": ("after", "predecessors", "predecessor"),
    "alternative": ("alternative", "alternatives", "branch", "route"),
    "release": ("release", "release time"),
}
REQUIRED = ("part", "operation", "machine", "time")

_NEEDS = "a routing table needs the columns part, operation, machine and time (or seconds)"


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
        found = listed(repr(text[:30]) for text in sheet.rows[0].filled)
        raise sheet.error(sheet.rows[0], 0, f"found no header; {_NEEDS}. This row has {found}")
    return (whole or headers)[0]


def check_columns(header: Header, reading: Reading) -> None:
    """Refuses a column that is missing, misspelt or given twice, and notes those not read."""
    sheet, row = header.sheet, header.row
    used = {columns[0] for columns in header.candidates.values()}
    unread = {column: text for column, text in enumerate(row.cells) if text and column not in used}
    absent = {title: kind for kind in TITLES.keys() - header.candidates for title in TITLES[kind]}
    if "time" not in header.candidates:
        absent |= {"seconds": "time", "minutes": "time"}
    missing = [kind for kind in REQUIRED if kind not in header.candidates]
    with Faults() as faults:
        for column, text in unread.items():
            if meant := nearest(split_title(text)[0], sorted(absent), likeness=0.8):
                cause = f"unknown column {text!r}; did you mean {meant!r}?"
                faults.add(sheet.error(row, column, cause))
                missing = [kind for kind in missing if kind != absent[meant]]
        for kind in missing:
            faults.add(sheet.error(row, 0, f"the column {kind!r} is missing; {_NEEDS}"))
        for kind, (first, *rivals) in header.candidates.items():
            for rival in rivals:
                if not missing and _conflict(header, kind, first, rival):
                    both = f"{row.cell(first)!r} and {row.cell(rival)!r}"
                    cause = f"both {both} could be the {kind} column; rename one"
                    faults.add(sheet.error(row, rival, cause))
    if unread:
        reading.note(f"Columns of {sheet} that are not read: {listed(unread.values())}.")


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
