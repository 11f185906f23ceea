"""Finding a table's header, and reading its times."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from gwo_scheduler.documents.errors import InputError, listed
from gwo_scheduler.documents.names import fold
from gwo_scheduler.documents.numbers import (
    decimal_mark,
    is_number,
    is_unit,
    parse_time,
    require_time,
)
from gwo_scheduler.documents.sheets.sheet import (
    MAX_TITLE_ROWS,
    Row,
    Sheet,
    is_blank,
    require_result,
)
from gwo_scheduler.documents.sheets.titles import (
    BRACKETS,
    Title,
    export_columns,
    is_one_of,
    meaning_of,
    mentions,
    parse_title,
    parse_unit,
    unit_named,
)
from gwo_scheduler.formats.column_choices import IGNORE, ColumnChoices
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.model.limits import MAX_TIME

MAX_COLUMNS = 1000  # that are searched for a title

_TOTAL = re.compile(r"((.* |sub-?)?totals?|sum):?")


@dataclass(frozen=True)
class Header:
    sheet: Sheet
    index: int  # among the sheet's rows
    candidates: dict[str, list[int]]  # per kind of column, the best first
    chosen: frozenset[str] = frozenset()  # the kinds that the user named
    is_english: bool = True
    unit: str = ""  # of its times, where the system that exported it leaves that unsaid
    layout: str = ""  # for a table that was rearranged, how it was read

    @property
    def row(self) -> Row:
        return self.sheet.rows[self.index]

    def column(self, kind: str) -> int | None:
        return self.candidates[kind][0] if kind in self.candidates else None

    def title(self, kind: str) -> str:
        return self.row.cell(self.column(kind))


def find_header(
    sheet: Sheet,
    kinds: Collection[str],
    needs: Sequence[Collection[str]],
    choices: ColumnChoices | None = None,
) -> Header | None:
    """The row near the top that meets most needs, and at least two. Any of its kinds meets one."""
    best, most = None, 1
    for index, row in enumerate(sheet.rows[:MAX_TITLE_ROWS]):
        header = header_at(sheet, index, kinds, choices or ColumnChoices())
        count = sum(not header.candidates.keys().isdisjoint(need) for need in needs)
        # Under merged titles, a second row may divide one of them.
        divides = best and row.inherited and len(header.candidates) > len(best.candidates)
        if count > most or (count == most and divides):
            best, most = header, count
        if most == len(needs) and not any(r.inherited for r in sheet.rows[index + 1 : index + 2]):
            break
    return best


def header_at(sheet: Sheet, index: int, kinds: Collection[str], choices: ColumnChoices) -> Header:
    """The user's choices come first, then the ways of an ERP system, and then the titles."""
    titles = sheet.rows[index].cells[:MAX_COLUMNS]
    export = ColumnChoices()
    for pairs in export_columns(titles):
        export.add(pairs)
    chosen = {k: at for k, at in choices.kinds_in(titles).items() if k in kinds or k == IGNORE}
    taken = {at for columns in chosen.values() for at in columns}
    candidates = {kind: list(columns) for kind, columns in chosen.items()}
    for kind, columns in export.kinds_in(titles).items():
        if (kind == IGNORE or (kind in kinds and kind not in chosen)) and taken.isdisjoint(columns):
            candidates.setdefault(kind, []).extend(columns)
            taken.update(columns)
    fixed = set(candidates)
    found = [(m, at) for at, text in enumerate(titles) if text and (m := meaning_of(text, kinds))]
    for meaning, at in sorted(found):
        # The operations' own numbers may be chosen as their sequence.
        if at not in taken or (meaning.kind == "operation" and at in chosen.get("sequence", ())):
            candidates.setdefault(IGNORE if meaning.kind in fixed else meaning.kind, []).append(at)
    named = {at for kind, columns in chosen.items() if kind != IGNORE for at in columns}
    is_english = all(m.is_english for m, _ in found) and named <= {at for _, at in found}
    return Header(sheet, index, candidates, frozenset(chosen), is_english, export.unit)


def is_time(text: str) -> bool:
    return (
        is_number(text)
        or bool(re.match(r"[-+]?[\d.,]+( ?(s|sec|min|h)$|:\d)", text))
        or (text[:1].isdigit() and is_unit(text.partition(" ")[2]))
    )


def stated_unit(sheet: Sheet, index: int, columns: Sequence[int]) -> str:
    """The unit in these columns of row `index` or of a row of units below it, or in a title.

    With no known one, it is whatever the first of these columns has in brackets.
    """
    top, below = sheet.rows[index : index + 1], unit_row(sheet, index)
    for column in columns:
        titles = [parse_title(row.cell(column)) for row in top]
        for stated in (*titles, parse_unit(below.cell(column) if below else "")):
            if stated.unit:
                return _spelt(stated)
    title = fold(" ".join(text[:200] for row in sheet.rows[:index] for text in row.cells))
    mentioned = re.findall(r"(?:\bin |(?<!\w)[(\[]|\bunits?:? )([a-z:]+)", title)
    bracketed = BRACKETS.search(sheet.rows[index].cell(columns[0])[:100]) if columns else None
    if bracketed and meaning_of(bracketed[1], ["operation"]):
        bracketed = None  # the table that an export took the column from
    if not (unit := next(filter(is_unit, mentioned), "")):
        return bracketed[1] if bracketed else ""
    bases = caption_bases(sheet, index)
    return _spelt(replace(bases[0], unit=unit)) if len(bases) == 1 else unit


def caption_bases(sheet: Sheet, index: int) -> list[Title]:
    """What the lines above the header say that times are for, as in `Minutes per lot`."""
    texts = (text[:200] for row in sheet.rows[:index] for text in row.filled[:20])
    said = {
        (basis.per, basis.pieces): basis
        for text in texts
        for clause in re.split(r"[,;.] ", text)
        if (basis := parse_title(clause[-100:])).per not in ("", "order")
        and (mentions(clause, "times") or (basis.unit and basis.per != "rate"))
        and not mentions(clause, "changeovers")
    }
    return list(said.values())


def own_unit_of(text: str) -> tuple[str, Title]:
    """`2 min/lot` gives `2` and its unit. Other texts stay whole."""
    found = re.fullmatch(r"([\d.,]+) ?([^\d\s.,:].*)", text[:100])
    if found and (stated := parse_unit(found[2])).per and stated.unit:
        return found[1], stated
    return text, Title("")


def unit_row(sheet: Sheet, index: int) -> Row | None:
    below = sheet.rows[index + 1 : index + 2]
    return next((row for row in below if _holds_units(row, sheet.rows[index])), None)


def _spelt(title: Title) -> str:
    """A rate, or a time for a lot or several pieces, must not pass for a plain unit."""
    if title.per == "lot" and title.unit:
        return f"{title.unit}/lot"
    if title.per == "rate":
        return f"pcs/{title.unit}"
    return f"{title.unit}/{title.pieces}" if title.pieces > 1 else title.unit


def is_compound_unit(text: str) -> bool:
    """As `min/pc` and `pcs/h` are, and `min/kg`, which we can't read."""
    stated, (above, slash, _) = parse_unit(text), text.partition("/")
    is_whole = stated.unit and stated.per and len(text.split()) < 5 and not text[0].isdigit()
    return bool(is_whole or (slash and (unit_named(above) or is_one_of(above, "piece"))))


def unit_column(header: Header, kind: str = "time") -> int | None:
    """The column that gives each row's unit of time. One that holds `pcs` or `kg` is not it."""
    if (own := header.column(f"{kind.removeprefix('lot_')}_unit")) is not None:
        return own
    rows = header.sheet.rows[header.index + 1 :]
    columns = [
        column
        for column in header.candidates.get("unit", [])
        if any(unit_named(t) or is_compound_unit(t) for t in {row.cell(column) for row in rows})
    ]
    if columns[1:] and (beside := header.candidates.get(kind, [-2])[0] + 1) in columns:
        return beside
    has_own = not kind.endswith("time") and parse_title(header.title(kind)).unit
    return columns[0] if columns and not has_own else None


def _unit_in(row: Row, column: int | None) -> str:
    text = row.cell(column)
    return "" if is_blank(text) else unit_named(text) or _spelt(parse_unit(text)) or fold(text)


def _holds_units(row: Row, header: Row) -> bool:
    """A title that is merged down into this row doesn't count."""
    own = (t for at, t in enumerate(row.cells) if at not in row.inherited or t != header.cell(at))
    is_plain, has_unit = True, False
    for text in (fold(text).strip("()[]") for text in own if not is_blank(text)):
        is_timed = bool(unit_named(text)) or ("/" in text and is_compound_unit(text))
        if not (is_unit(text) or text in ("unit", "units", "-")):
            if not (is_timed or is_one_of(text, "piece") or text in ("%", "#", "kg", "mm")):
                return False
            is_plain = False
        has_unit = has_unit or is_timed
    return is_plain or has_unit


def data_rows(sheet: Sheet, index: int) -> Iterator[Row]:
    """The rows below the header at `index`, without units, rules and the header's repeats."""
    for row in sheet.rows[index + 1 :]:
        is_rule = all(not text.strip("-=:") for text in row.cells)
        if (
            not is_rule
            and row.cells != sheet.rows[index].cells
            and not _holds_units(row, sheet.rows[index])
        ):
            yield row


def is_total(row: Row) -> bool:
    return any(_TOTAL.fullmatch(fold(text)) or is_one_of(text, "total") for text in row.filled[:3])


def without_totals(header: Header, needed: str, reading: Reading) -> list[Row]:
    """The data rows. A total lacks the `needed` name, and says what it is or adds up the rest."""
    rows: list[Row] = []
    totals = []
    figures = next(filter(header.candidates.__contains__, ("time", "lot_time", "quantity")), "")
    at, above = header.column(figures), 0.0
    for row in data_rows(header.sheet, header.index):
        name, text = row.cell(header.column(needed)), row.cell(at)
        figure = float(text.replace(",", ".")) if is_number(text) else None
        is_work = bool(row.cell(header.column("operation")))
        if is_blank(name) or (is_one_of(name, "total") and not is_work):
            adds_up = figure and len(rows) > 1 and abs(figure - above) < 1e-6 * figure
            says_so = any(mentions(t, "total") or mentions(t, "everything") for t in row.filled[:3])
            if is_total(row) or (not is_work and (adds_up or (says_so and text))):
                totals.append(row)
                continue
        rows.append(row)
        above += figure or 0.0
    if totals:
        numbers = listed(str(row.number) for row in totals)
        reading.note(f"Rows of {header.sheet.label} that are totals, and not read: {numbers}.")
    return rows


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
        unit, self.unit_in_cells = unit.removesuffix("/lot") or reading.unit, ""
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

    def read(self, row: Row, column: int, label: str, *, any_basis: bool = False) -> float:
        """After a fault it gives 0. With `any_basis`, the caller sees to `pcs/h` and `min/100`."""
        text, own_unit = row.cell(column), _unit_in(row, self._units).removesuffix("/lot")
        if any_basis and not is_number(text):
            text, stated = own_unit_of(text)
            own_unit = stated.unit or own_unit
        if any_basis and "/" in own_unit:
            own_unit = parse_unit(own_unit).unit or own_unit
        key = text, own_unit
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
            require_time(time, unit, text, MAX_TIME)
        except InputError as cause:
            self._reading.faults.add(error(str(cause)))
            return 0.0
        if unit and not self.unit_in_cells:
            self.unit_in_cells = "each cell's own unit"
        self._known[key] = self._reading.time(time, unit, error)
        return time
