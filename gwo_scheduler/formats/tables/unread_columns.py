"""Saying which column was read as what. One that is left must not be able to change the plan."""

import re
from collections.abc import Sequence

from gwo_scheduler.documents.dates import is_date
from gwo_scheduler.documents.errors import listed
from gwo_scheduler.documents.names import fold
from gwo_scheduler.documents.sheets.sheet import NO_RESULT, Row, is_blank
from gwo_scheduler.documents.sheets.titles import is_one_of, meaning_of, mentions, parse_title
from gwo_scheduler.formats.column_choices import IGNORE, ROUTING_KINDS
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.tables.columns import MAX_COLUMNS, Header, is_time, unit_column
from gwo_scheduler.formats.tables.table_values import TIMED_KINDS, TableValues

_UNIT_KINDS = ("unit", "time_unit", "setup_unit")


def unread_columns(header: Header) -> dict[int, str]:
    kinds = [kind for kind in header.candidates if kind not in (*_UNIT_KINDS, IGNORE)]
    used = {header.column(kind) for kind in kinds}
    used |= {unit_column(header, kind) for kind in kinds if kind in TIMED_KINDS}
    titles = enumerate(header.row.cells[:MAX_COLUMNS])
    return {column: text for column, text in titles if text and column not in used}


def unknown_columns(header: Header) -> dict[int, str]:
    """Those unread whose titles have no meaning for us, and which the user has not set aside."""
    known = {
        column
        for kind, columns in header.candidates.items()
        for column in columns
        if kind != "part" or not is_one_of(header.row.cell(column), "counts")
    }
    unread = unread_columns(header).items()
    return {at: text for at, text in unread if at not in known and not is_harmless(text)}


def is_harmless(title: str) -> bool:
    is_marked = mentions(title, "harmless") or bool(re.search("[€$£¥°]", title))
    return is_marked and not mentions(title, "decisive")


def require_no_binding_column(header: Header, rows: Sequence[Row], reading: Reading) -> None:
    unknown = unknown_columns(header)
    has_span = all(
        any(mentions(text, group) for text in unknown.values()) for group in ("starts", "ends")
    )
    binding = {}
    for column, title in unknown.items():
        is_span = has_span and (mentions(title, "starts") or mentions(title, "ends"))
        if is_span and not mentions(title, "binding"):
            continue  # an earlier plan's times
        if why := _how_it_binds(header, title, column, rows):
            binding[column] = (title, why)
    ignore = reading.columns.flag((IGNORE, title) for title, _ in binding.values())
    for column, (title, why) in binding.items():
        kind = "weight" if mentions(title, "priority") else "KIND"
        reading.faults.add(
            header.sheet.error(
                header.row,
                column,
                f"the column {title!r} {why}, and could change the plan. Say what it holds with"
                f" {reading.columns.flag([(kind, title)])}, or leave it out with {ignore}",
            )
        )


def _how_it_binds(header: Header, title: str, column: int, rows: Sequence[Row]) -> str:
    texts = [row.cell(column) for row in rows if not is_blank(row.cell(column))]
    values = set(texts)
    if mentions(title, "status"):
        done = next((text for text in sorted(values) if mentions(text, "finished")), None)
        return f"marks rows as {done!r}" if done else ""
    if mentions(title, "priority"):
        return "ranks the orders" if "due" in header.candidates and len(values) > 1 else ""
    if (at := header.column("machine")) is not None and mentions(title, "machines"):
        if values and mentions(title, "second"):
            return "names further machines"
        machines = {fold(row.cell(at)) for row in rows}
        if any(fold(r.cell(column)) in machines - {"", fold(r.cell(at))} for r in rows[:1000]):
            return "names further machines"
    figures = [text for text in values if is_time(text) or is_date(text) or text == NO_RESULT]
    if 2 * len(figures) < len(values) or not any(re.search("[1-9!]", text) for text in figures):
        return ""
    is_timed = bool(parse_title(title).unit) or mentions(title, "times")
    if values == {"1"} and not is_timed:
        return ""
    groups = ("binding", "dates", "starts", "ends")
    if is_timed or meaning_of(title, ROUTING_KINDS) or any(mentions(title, g) for g in groups):
        return "is not read"
    counts = [[str(n + first) for n in range(len(texts))] for first in (0, 1)]
    if is_one_of(title, "counts") and texts not in counts:
        return "is not read"
    # We know too few words of other languages to call an unknown one harmless.
    return "" if header.is_english or texts in counts else "holds numbers, has no known title"


def note_columns(values: TableValues, reading: Reading) -> None:
    header = values.header
    kinds = [kind for kind in header.candidates if kind not in (*_UNIT_KINDS, IGNORE)]
    if header.layout:
        made = (
            "operation",
            "machine",
            *(["part"] if not meaning_of(header.title("part"), ["part"]) else []),
        )
        kinds = [kind for kind in kinds if header.title(kind) not in ("", *made)]
    read = map(values.describe, sorted(kinds, key=lambda kind: header.candidates[kind][0]))
    reading.note(f"Read {f'{header.sheet.label} {header.layout}'.strip()}: {', '.join(read)}.")
    if unread := unread_columns(header):
        titles = listed((" ".join(text.split()) for text in unread.values()), 40)
        reading.note(f"Columns of {header.sheet.label} that are not read: {titles}.")
