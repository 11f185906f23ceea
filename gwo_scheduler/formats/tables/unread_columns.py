"""Saying which column was read as what. One that is left must not be able to change the plan."""

import re
from collections.abc import Sequence

from gwo_scheduler.documents.dates import is_date
from gwo_scheduler.documents.errors import listed
from gwo_scheduler.documents.names import fold
from gwo_scheduler.documents.sheets.sheet import NO_RESULT, Row, is_blank
from gwo_scheduler.documents.sheets.titles import (
    basis_named,
    is_one_of,
    meaning_of,
    mentions,
    parse_title,
    unit_named,
)
from gwo_scheduler.formats.column_choices import IGNORE, ROUTING_KINDS
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.tables.columns import (
    MAX_COLUMNS,
    Header,
    is_compound_unit,
    is_time,
    unit_column,
)
from gwo_scheduler.formats.tables.table_values import TIMED_KINDS, TableValues

OTHER_MACHINES = "other machines"  # the kind of a second column that is chosen as `machine`

_WORDY_DATE = re.compile(
    r"(\w+,? )?\d\d?\.?[-/ ](de )?[^\W\d]{3,10}\.?[-/ ,]+(de )?(\d\d|\d{4})\b"
    r"|(\w+,? )?[^\W\d]{3,9}\.? \d\d?(st|nd|rd|th)?,? 20\d\d\b|(\d{4}年)?\d\d?月\d|20\d\d-W\d"
)
_UNIT_KINDS = ("unit", "time_unit", "setup_unit")
_SAYS_BASIS = "could say what the times are for"
_LIKELY_KINDS = {
    _SAYS_BASIS: "per",
    "holds units": "unit",
    "holds dates": "due",
    "names further machines": "machine",
}


def unread_columns(header: Header) -> dict[int, str]:
    kinds = [kind for kind in header.candidates if kind not in (*_UNIT_KINDS, IGNORE)]
    used = {header.column(kind) for kind in kinds}
    used |= {unit_column(header, kind) for kind in kinds if kind in TIMED_KINDS}
    used.update(header.candidates.get(OTHER_MACHINES, []))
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
    for column in unread_columns(header).keys() - header.candidates.get(IGNORE, []):
        texts = {row.cell(column) for row in rows[:2000]} if "time" in header.candidates else set()
        is_unit = column in header.candidates.get("unit", [])
        if any(_names_a_lot(text) and (is_unit or parse_title(text).per) for text in texts):
            binding[column] = (header.row.cell(column), _SAYS_BASIS)
    ignore = reading.columns.flag((IGNORE, title) for title, _ in binding.values())
    for column, (title, why) in binding.items():
        kind = "weight" if mentions(title, "priority") else _LIKELY_KINDS.get(why, "KIND")
        pairs = [(kind, header.title(kind))] if kind == "machine" else []
        remedy = f"Say what it holds with {reading.columns.flag([*pairs, (kind, title)])}"
        if why.startswith("marks rows"):
            remedy = "Delete the rows that are not to be planned"
        reading.faults.add(
            header.sheet.error(
                header.row,
                column,
                f"the column {title!r} {why}, and could change the plan. {remedy},"
                f" or leave it out with {ignore}",
            )
        )


def _how_it_binds(header: Header, title: str, column: int, rows: Sequence[Row]) -> str:
    texts = [row.cell(column) for row in rows if not is_blank(row.cell(column))]
    values = set(texts)
    if mentions(title, "status"):
        done = next((text for text in sorted(values) if mentions(text, "finished")), None)
        return f"marks rows as {done!r}" if done else ""
    if why := _what_its_values_say(header, title, values):
        return why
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


def _what_its_values_say(header: Header, title: str, values: set[str]) -> str:
    """Whatever the title, which we may not know."""
    few = sorted(values)[:200]
    noes = [text for text in few if is_one_of(text, "negative")]
    marks = [text for text in few if is_one_of(text, "finished")] if few[1:] else []
    if mentions(title, "finished") and not mentions(title, "dates"):
        is_flag = is_one_of(title.strip("%?() "), "finished")  # and not `Closed height`
        marks += [t for t in few if t not in noes and (is_flag or is_one_of(t, "affirmative"))]
    if marks := marks or (noes if is_one_of(title, "active") else []):
        return f"marks rows as {marks[0]!r}"
    if 2 * sum(map(_is_dated, few)) > len(few):
        return "holds dates"
    if "time" not in header.candidates or not few:
        return ""
    if any(map(_names_a_lot, few)) and 2 * sum(bool(basis_named(t).per) for t in few) >= len(few):
        return _SAYS_BASIS
    is_stated = parse_title(header.title("time")).unit or unit_column(header) is not None
    are_units = all(unit_named(text) or is_compound_unit(text) for text in few)
    return "holds units" if are_units and not is_stated and max(map(len, few)) > 1 else ""


def _names_a_lot(text: str) -> bool:
    return basis_named(text).per == "lot" and not is_compound_unit(text)


def _is_dated(text: str) -> bool:
    is_week = bool(re.search(r"\d", text)) and is_one_of(re.sub(r"[\d/-]", "", text), "weeks")
    is_figures = is_date(text) and bool(re.search(r"20\d\d|^\d\d?/\d\d?/\d\d$", text))
    return is_figures or is_week or bool(_WORDY_DATE.match(text[:60]))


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
