"""A routing table's header: which column holds what."""

from collections.abc import Sequence
from dataclasses import replace

from gwo_scheduler.documents.errors import InputError, listed, nearest
from gwo_scheduler.documents.numbers import is_number
from gwo_scheduler.documents.sheets.sheet import MAX_TITLE_ROWS, Row, Sheet, is_blank
from gwo_scheduler.documents.sheets.titles import english_titles, mentions, parse_title, parse_unit
from gwo_scheduler.formats.column_choices import IGNORE, ROUTING_KINDS, ColumnChoices
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.tables.columns import (
    Header,
    data_rows,
    find_header,
    is_compound_unit,
    is_time,
)
from gwo_scheduler.formats.tables.unread_columns import OTHER_MACHINES, is_harmless, unknown_columns

REQUIRED = ("part", "operation", "machine", "time")

_NEEDS = (("part", "order"), ("operation", "sequence"), ("machine",), ("time", "lot_time"))
_SPELT = (*REQUIRED, "tool", "tads", "after", "alternative", "release", "setup", "quantity", "due")
_FIGURES = ("time", "lot_time", "release", "setup", "quantity", "lot", "due", "weight", "base")


def routing_header(sheet: Sheet, choices: ColumnChoices) -> Header | None:
    return find_header(sheet, ROUTING_KINDS, _NEEDS, choices)


def missing_kinds(header: Header) -> list[str]:
    return [kinds[0] for kinds in _NEEDS if header.candidates.keys().isdisjoint(kinds)]


def no_header(sheet: Sheet, choices: ColumnChoices) -> InputError:
    row = max(sheet.rows[:MAX_TITLE_ROWS], key=lambda row: len(row.filled))
    header = find_header(replace(sheet, rows=[row]), ROUTING_KINDS, [ROUTING_KINDS] * 2, choices)
    header = Header(sheet, sheet.rows.index(row), header.candidates if header else {})
    return sheet.error(row, 0, f"found no header; {_remedy(header, choices)}")


def checked_columns(header: Header, rows: Sequence[Row], reading: Reading) -> Header:
    """Reports a column that is missing, misspelt or given twice, and settles those in doubt.

    The header that it gives has a misspelt column in use, so that the rows' faults are found too.
    """
    header = _with_misspelt(header, reading)
    sheet, row, missing = header.sheet, header.row, missing_kinds(header)
    # Without operations each row is the next one, unless an unknown column tells them apart.
    if missing == ["operation"] and not _may_name_operations(header, rows):
        missing = []
    if missing:
        names = f"column {missing[0]!r} is" if not missing[1:] else f"columns {listed(missing)} are"
        raise sheet.error(row, 0, f"the {names} missing; {_remedy(header, reading.columns)}")
    header = _with_sequence(with_order_columns(header, rows), rows, reading)
    candidates = dict(header.candidates)
    if "machine" in header.chosen and not header.layout and candidates["machine"][1:]:
        first, *others = dict.fromkeys(candidates["machine"])
        candidates |= {"machine": [first], OTHER_MACHINES: others} if others else {}
    for column in unknown_columns(header):
        texts = {row.cell(column) for row in rows} - {""}
        if texts and all(map(is_compound_unit, texts)) and all(parse_unit(t).per for t in texts):
            candidates["unit"] = [*candidates.get("unit", []), column]
    # A total only repeats the time per piece, but a time per lot may stand in its place.
    is_own = mentions(header.title("lot_time"), "lot") and "lot_time" not in header.chosen
    if "time" in candidates and "lot_time" in candidates and not is_own:
        spare = "time" if "lot_time" in header.chosen else "lot_time"
        candidates[IGNORE] = [*candidates.get(IGNORE, []), *candidates.pop(spare)]
    header = replace(header, candidates=candidates)
    require_no_rivals(header, rows, reading)
    return header


def with_order_columns(header: Header, rows: Sequence[Row]) -> Header:
    """Settles the titles that mean one thing alone, and another beside a second."""
    candidates = dict(header.candidates)
    parts = candidates.get("part", [])
    words = {parse_title(header.row.cell(at)).words.replace(" ", ""): at for at in parts[::-1]}
    jobs = [at for word, at in words.items() if word.startswith(("job", "trabajo", "trabalho"))]
    kinds = [at for at in parts if at not in jobs and at != words.get("material")]
    # A job's product only matters for its set-ups, or in a table of orders.
    matters = "setup" in candidates or "machine" not in candidates
    if jobs and kinds and "order" not in candidates and (matters or parts[0] in kinds):
        candidates |= {"order": jobs, "part": kinds}
    elif not parts and "order" in candidates:
        candidates["part"] = candidates.pop("order")

    def holds_numbers(column: int) -> bool:
        return all(is_number(r.cell(column)) or is_blank(r.cell(column)) for r in rows)

    for column in candidates.get("unit", []):
        if "quantity" not in candidates and header.row.cell(column).lower() == "units":
            candidates |= {"quantity": [column]} if holds_numbers(column) else {}
    spare = []
    is_mass = "due" not in candidates or is_harmless(header.title("weight"))
    if is_mass and "weight" not in header.chosen:
        spare += candidates.pop("weight", [])
    for kind in candidates.keys() & {"lot", "setup", "release"} - header.chosen:
        texts = {row.cell(candidates[kind][0]) for row in rows}
        # A lot's or a fixture's name, or a yes and a no.
        if all(text[:1].isalpha() for text in texts if not is_blank(text)) and any(texts):
            spare += candidates.pop(kind)
    if "quantity" not in candidates and "lot" in candidates.keys() - header.chosen:
        title = header.title("lot")
        if title.lower() == "lot":
            raise header.sheet.error(
                header.row,
                candidates["lot"][0],
                f"{title!r} could be a lot's size or its number;"
                f" give --columns lot={title} or --columns order={title}",
            )
    candidates[IGNORE] = [*candidates.get(IGNORE, []), *spare]
    return replace(header, candidates={kind: at for kind, at in candidates.items() if at})


def require_no_rivals(header: Header, rows: Sequence[Row], reading: Reading) -> None:
    for kind, (first, *rivals) in header.candidates.items():
        for rival in rivals:
            if _conflict(header, rows, kind, first, rival):
                one, other = header.row.cell(first), header.row.cell(rival)
                flag = reading.columns.flag([(kind, one)])
                remedy = "rename one" if one == other else f"choose one, as with {flag}"
                cause = f"both {one!r} and {other!r} could be the {kind} column; {remedy}"
                raise header.sheet.error(header.row, rival, cause)


def _with_misspelt(header: Header, reading: Reading) -> Header:
    candidates = dict(header.candidates)
    absent = {t: kind for kind in _SPELT if kind not in candidates for t in english_titles(kind)}
    if "time" in missing_kinds(header):
        absent |= {"seconds": "time", "minutes": "time"}
    for column, text in unknown_columns(header).items():
        words = parse_title(text).words
        meant = nearest(words, absent, likeness=0.8)
        if meant and meant != words and abs(len(meant) - len(words)) < 2 and meant[0] == words[0]:
            flags = (reading.columns.flag([(kind, text)]) for kind in (absent[meant], IGNORE))
            cause = f"unknown column {text!r}; did you mean {meant!r}? Give {' or '.join(flags)}"
            reading.faults.add(header.sheet.error(header.row, column, cause))
            candidates.setdefault(absent[meant], [column])
    return replace(header, candidates=candidates)


def _may_name_operations(header: Header, rows: Sequence[Row]) -> bool:
    """Whether an unknown column changes from one row of a part to the next."""
    owners = [header.column("order"), header.column("part")]
    for column in unknown_columns(header):
        values: dict[tuple[str, ...], str] = {}
        if any(mentions(header.row.cell(column), group) for group in ("status", "binding")):
            continue
        for row in rows:
            text = row.cell(column)
            if text and values.setdefault(tuple(map(row.cell, owners)), text) != text:
                return True
    return False


def _with_sequence(header: Header, rows: Sequence[Row], reading: Reading) -> Header:
    """`Step` beside `Operation`, or an `Order` of 1, 2, 3 in each part, is the sequence."""
    candidates = dict(header.candidates)

    def is_numbered(column: int) -> bool:
        texts = [row.cell(column) for row in rows if row.cell(column)]
        return bool(texts) and all(map(is_number, texts))

    is_open = "order" in candidates and "order" not in header.chosen
    if is_open and (are_steps := _orders_are_steps(header, rows)) is not False:
        if not are_steps or "sequence" in candidates or not is_numbered(candidates["order"][0]):
            title = header.title("order")
            flags = (reading.columns.flag([(k, title)]) for k in ("order", "sequence", IGNORE))
            raise header.sheet.error(
                header.row,
                candidates["order"][0],
                f"{title!r} could name orders, or a part's operations; give {' or '.join(flags)}",
            )
        candidates["sequence"] = candidates.pop("order")
    first, *rivals = candidates.get("operation") or [-1]
    numbered = [at for at in rivals if is_numbered(at)][:1]
    if "sequence" not in candidates and numbered and not is_numbered(first):
        candidates["sequence"] = numbered
        candidates["operation"] = [at for at in candidates["operation"] if at not in numbered]
    if "sequence" in candidates and "operation" not in candidates:
        candidates["operation"] = candidates["sequence"][:1]
    elif "sequence" in candidates and not any(r.cell(candidates["sequence"][0]) for r in rows):
        del candidates["sequence"]
    elif "sequence" in candidates and "sequence" not in header.chosen:
        columns = [
            candidates[k][0] if k in candidates else None for k in ("order", "part", "sequence")
        ]
        numbers = {tuple(map(row.cell, columns)) for row in rows}
        # One number for all of a part's rows orders nothing, as SAP's sequence 0.
        if len(numbers) == len({each[:2] for each in numbers}) and all(n[1] for n in numbers):
            candidates[IGNORE] = [*candidates.get(IGNORE, []), *candidates.pop("sequence")]
    return replace(header, candidates=candidates)


def _orders_are_steps(header: Header, rows: Sequence[Row]) -> bool | None:
    """Whether the `order` changes with each operation of a part. None if that can't be told."""
    order, part, operation = map(header.column, ("order", "part", "operation"))
    operation = header.column("sequence") if operation is None else operation
    steps = {
        (row.cell(part), row.cell(order), row.cell(operation) or str(row.number))
        for row in rows
        if row.cell(order)
    }
    parts, orders = ({step[at] for step in steps} for at in (0, 1))
    jobs = {step[:2] for step in steps}
    if len(jobs) == len(parts):
        return False
    if operation is not None:
        return len(jobs) == len(steps) and len({step[::2] for step in steps}) > len(parts)
    if len(orders) < len(jobs):
        return len(jobs) == len(steps) or None
    return None if len(parts) == 1 and len(jobs) == len(steps) else False


def _remedy(header: Header, choices: ColumnChoices) -> str:
    """With a guess at the missing columns: times are the last numbers, and the rest in order."""
    rows = list(data_rows(header.sheet, header.index))[:20]
    free, missing = unknown_columns(header), missing_kinds(header)
    guesses = {}
    rivals = [at for columns in header.candidates.values() if columns[1:] for at in columns]
    figures = [at for at in rivals if rows and all(is_time(row.cell(at)) for row in rows)]
    if "time" in missing and not free and figures:  # as SAP's `Machine` beside `Work Center`
        guesses["time"] = header.row.cell(max(figures))
    elif "time" in missing and free:
        timed = [at for at in free if parse_title(free[at]).unit]
        numeric = [at for at in free if rows and is_time(rows[0].cell(at))]
        guesses["time"] = free.pop((timed or numeric or list(free))[-1])
    others = [kind for kind in missing if kind != "time"]
    if len(free) < len(others) and "operation" in others:
        others.remove("operation")
    guesses |= dict(zip(others, free.values(), strict=False))
    pairs = [(kind, guesses[kind]) for kind in REQUIRED if kind in guesses]
    advice = f"say which is which, as with {choices.flag(pairs)}" if pairs else "add what it lacks"
    if missing == ["operation"]:
        ignore = choices.flag((IGNORE, title) for title in free.values())
        advice += f", or if each row is the next operation, give {ignore}"
    found = listed(repr(text[:30]) for text in header.row.filled)
    return (
        "a routing table needs columns for the part, operation, machine and time."
        f" This row has {found}; {advice}"
    )


def _conflict(header: Header, rows: Sequence[Row], kind: str, first: int, rival: int) -> bool:
    """A number and a name for the same things, as `Op no` and `Operation`, don't conflict."""
    rows = [row for row in rows if row.cell(rival)]
    if kind in _FIGURES:
        return any(row.cell(first) != row.cell(rival) for row in rows)
    if kind == IGNORE or kind.endswith("unit"):
        return False
    if kind != "operation" and header.row.cell(first) != header.row.cell(rival):
        return False
    scope = [header.column("part"), header.column("order")] if kind == "operation" else []
    triples = {(tuple(map(row.cell, scope)), row.cell(first), row.cell(rival)) for row in rows}
    if kind == "operation" and all(is_number(t[1]) and not is_number(t[2]) for t in triples):
        return len(triples) != len({t[:2] for t in triples})  # a name may come again
    return not len(triples) == len({t[:2] for t in triples}) == len({t[::2] for t in triples})
