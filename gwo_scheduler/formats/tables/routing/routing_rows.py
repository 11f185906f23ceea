"""What only a routing's rows together show: ditto marks, several versions, a foreign order."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby

from gwo_scheduler.documents.sheets.sheet import Row, is_blank
from gwo_scheduler.documents.sheets.titles import is_one_of, mentions
from gwo_scheduler.formats.column_choices import IGNORE
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.tables.columns import Header
from gwo_scheduler.formats.tables.unread_columns import unknown_columns, unread_columns

_QUOTES = "\"'\u201c\u201d\u201e\u2033\u3003\u00bb"
_DASHES = "-\u2013\u2014 "


def without_ditto_marks(rows: Sequence[Row], reading: Reading) -> list[Row]:
    marks = set(filter(_is_ditto, {text for row in rows for text in row.cells if len(text) < 9}))
    if not marks:
        return list(rows)
    above: dict[int, str] = {}
    filled = []
    for row in rows:
        cells = [above.get(at, "") if text in marks else text for at, text in enumerate(row.cells)]
        above |= {at: text for at, text in enumerate(cells) if text}
        filled.append(replace(row, cells=cells))
    reading.note(f"{min(marks)} was taken for the entry above it.")
    return filled


def _is_ditto(text: str) -> bool:
    core = text.strip(_DASHES)
    return bool(core) and (not core.strip(_QUOTES) or is_one_of(core, "ditto"))


def require_one_version(header: Header, rows: Sequence[Row], reading: Reading) -> None:
    """Two versions of a routing would merge into a route that is neither."""
    unknown, aside = unknown_columns(header), header.candidates.get(IGNORE, [])
    jobs = _by_job(header, rows)
    for column, title in unread_columns(header).items():
        is_named = mentions(title, "versions") or mentions(title, "revisions")
        if column in aside or not (is_named or column in unknown):
            continue
        for own in jobs:
            labels = [row.cell(column) for row in own if not is_blank(row.cell(column))]
            if len(set(labels)) < 2:
                continue
            steps: dict[str, set[str]] = {label: set() for label in labels}
            for row in own:
                steps.get(row.cell(column), set()).add(row.cell(header.column("operation")))
            routes = list(steps.values())
            overlap = sum(map(len, routes)) > len(set().union(*routes))
            # Under any title: one block of rows after another, each a route of its own.
            are_blocks = _is_grouped(labels) and min(map(len, routes)) > 1
            differ = any(route != routes[0] for route in routes)
            if mentions(title, "versions") or (overlap and (is_named or (are_blocks and differ))):
                one, other = (reading.columns.flag([(k, title)]) for k in ("version", IGNORE))
                raise header.sheet.error(
                    header.row,
                    column,
                    f"the column {title!r} could tell several routings of one part apart. Keep the"
                    f" rows of one, let the search choose with {one}, or merge them with {other}",
                )


def require_known_order(header: Header, rows: Sequence[Row], reading: Reading) -> None:
    """Operations run as listed, which is no safe reading of a list that is sorted by machine."""
    at, jobs = header.column("operation"), _by_job(header, rows)
    settled = header.candidates.keys() & {"sequence", "after", "alternative", "version"}
    if settled or header.layout or "operation" in header.chosen:
        return
    owners = [header.column("order"), header.column("part")]
    by_machine = _is_grouped(row.cell(header.column("machine")) for row in rows)
    is_mixed = not _is_grouped(key for row in rows if any(key := tuple(map(row.cell, owners))))
    # Release a7576b8 promised the listed order, and read English titles only.
    if header.is_english and not (by_machine and (is_mixed or header.column("machine") == 0)):
        return
    for own in jobs:
        names = list(dict.fromkeys(filter(None, (row.cell(at) for row in own))))
        if all(map(str.isdecimal, names)) and names != sorted(names, key=float):
            title = header.title("operation")
            one, other = (reading.columns.flag([(k, title)]) for k in ("sequence", "operation"))
            cause = f"the numbers are out of order; give {one} to sort by them, or {other} not to"
            raise header.sheet.error(own[0], at or 0, f"{title}: {cause}")


def _by_job(header: Header, rows: Sequence[Row]) -> list[list[Row]]:
    jobs: dict[tuple[str, str], list[Row]] = {}
    order = part = ""
    for row in rows:
        order = row.cell(header.column("order")) or order
        part = row.cell(header.column("part")) or part
        jobs.setdefault((order, part), []).append(row)
    return list(jobs.values())


def _is_grouped(values: Iterable[object]) -> bool:
    runs = [value for value, _ in groupby(values)]
    return len(runs) == len(set(runs))
