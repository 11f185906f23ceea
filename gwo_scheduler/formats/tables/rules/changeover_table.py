"""Changeovers: matrices from each row's family to each column's, or a row for each pair."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from gwo_scheduler.documents.errors import InputError, LimitError, listed
from gwo_scheduler.documents.names import Names, fold
from gwo_scheduler.documents.sheets.sheet import Row, Sheet
from gwo_scheduler.documents.sheets.titles import is_one_of, meaning_of
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.tables.blocks import Block, blocks_of
from gwo_scheduler.formats.tables.columns import (
    Header,
    TimeReader,
    data_rows,
    find_header,
    is_total,
    stated_unit,
)
from gwo_scheduler.formats.tables.rules.machine_column import (
    machines_in,
    machines_of_sheet,
    mentioned,
)
from gwo_scheduler.formats.tables.table_values import TableValues
from gwo_scheduler.formats.tables.unread_columns import require_no_binding_column
from gwo_scheduler.formats.travel_matrix import is_gap
from gwo_scheduler.model.cell import FIRST, Cell
from gwo_scheduler.model.limits import MAX_CHANGEOVERS
from gwo_scheduler.model.part import Part


@dataclass(frozen=True)
class _Change:
    sheet: Sheet
    row: Row
    machines: Sequence[str]  # none for all
    origin: str
    destination: str
    time: float


def with_changeovers(
    cell: Cell, sheets: list[Sheet], part_names: Mapping[str, str], reading: Reading
) -> Cell:
    """They are between the routing's families, or else between its parts."""
    machines = Names("machine", cell.machines)
    changes = [change for sheet in sheets for change in _changes(sheet, machines, reading)]
    labels = dict.fromkeys(name for c in changes for name in (c.origin, c.destination))
    labels = {name: None for name in labels if fold(name) != FIRST}
    ways = (w for each in cell.products for step in each.part.operations for w in step.options)
    families, between = Names("family", (way.family for way in ways if way.family)), "families"
    if not any(map(families.find, labels)):
        families, between = Names("part", part_names.values()), "parts"
        cell = _with_parts_as_families(cell, part_names)
    spare = [name for name in labels if not families.find(name)]
    listed_families = set(map(families.find, labels))
    absent = [name for name in families if name not in listed_families]
    if spare and absent:
        raise InputError(
            f"{sheets[0]}: has changeovers for {listed(spare)}, but none for {listed(absent)}; name"
            " the routing's parts or families there, say which column holds the families with"
            f" {reading.columns.flag([('family', 'TITLE')])}, or leave the sheet out with"
            f" {reading.columns.flag([('ignore', sheets[0].name)])}"
        )
    tables = _tables(changes, families, cell.machines)
    own = [name for name in tables if any(name in change.machines for change in changes)]
    where = listed(own) if len(own) == len(tables) else "every machine"
    if 0 < len(own) < len(tables):
        where += f", with their own for {listed(own)}"
    names = listed(sheet.label for sheet in sheets)
    reading.note(f"Read {names}: changeovers between {between}, on {where}.")
    if absent:
        reading.note(f"No changeover is listed for {listed(absent)}.")
    return replace(cell, changeovers=tables)


def _tables(
    changes: list[_Change], families: Names, machines: Sequence[str]
) -> dict[str, dict[str, dict[str, float]]]:
    """A machine's own time for a pair replaces the one for all machines."""
    tables: dict[str, dict[str, dict[str, float]]] = {}
    for change in changes:
        origin = FIRST if fold(change.origin) == FIRST else families.find(change.origin)
        if not (origin and (destination := families.find(change.destination))):
            continue
        for machine in change.machines or [""]:
            row = tables.setdefault(machine, {}).setdefault(origin, {})
            if row.setdefault(destination, change.time) != change.time:
                cause = f"{origin} to {destination} is given twice; name each table's machine"
                raise change.sheet.error(change.row, 0, cause)
    common = tables.get("", {})
    if sum(map(len, common.values())) * len(tables) > MAX_CHANGEOVERS:
        raise LimitError(f"{changes[0].sheet}: has more than {MAX_CHANGEOVERS:,} changeovers")
    whole = {
        machine: {name: common.get(name, {}) | own.get(name, {}) for name in common | own}
        if (own := tables.get(machine))
        else common
        for machine in machines
    }
    return {machine: table for machine, table in whole.items() if table}


def _changes(sheet: Sheet, machines: Names, reading: Reading) -> Iterator[_Change]:
    needs = (("from",), ("to",), ("time", "setup"))
    kinds = ("from", "to", "time", "setup", "machine", "unit")
    header = find_header(sheet, kinds, needs, reading.columns)
    if header and all(header.candidates.keys() & need for need in needs):
        yield from _listed_changes(header, machines, reading)
        return
    blocks = [block for block in blocks_of(sheet) if block.rows[1:]]
    if not blocks:
        raise _no_table(sheet, sheet.rows[0], reading)
    for block in blocks:
        yield from _matrix_changes(block, machines, reading)


def _listed_changes(header: Header, machines: Names, reading: Reading) -> Iterator[_Change]:
    rows = list(data_rows(header.sheet, header.index))
    require_no_binding_column(header, rows, reading)
    values = TableValues(header, rows, reading)
    has_column = values.has_any("machine")
    named = [] if has_column else machines_of_sheet(header.sheet, header.index, machines, reading)
    for row in rows:
        origin, destination = values.text(row, "from"), values.text(row, "to")
        if not (origin and destination):
            raise values.error(row, "to" if origin else "from", "the name is missing")
        time = values.time(row, "time" if "time" in header.candidates else "setup")
        own = machines_in(values, row, machines) or named
        yield _Change(header.sheet, row, own, origin, destination, time)


def _matrix_changes(block: Block, machines: Names, reading: Reading) -> Iterator[_Change]:
    sheet, (top, *rows), beside = block.sheet, block.rows, block.first_column
    has_machines = bool(meaning_of(top.cell(beside), ["machine"]))
    values = TableValues(Header(sheet, block.index, {"machine": [beside]}), rows, reading)
    beside += has_machines
    titles = {at: text for at, text in enumerate(top.cells) if at > beside and text}
    titles = {at: text for at, text in titles.items() if not is_one_of(text, "total")}
    rows = [row for row in rows if not is_total(row)]
    if {fold(row.cell(beside)) for row in rows}.isdisjoint(map(fold, titles.values())):
        raise _no_table(sheet, top, reading)
    if re.match(r"to\W+from\b", fold(top.cell(beside))):
        raise sheet.error(top, beside, "changeovers are read from row to column; transpose them")
    heading = f"{block.caption} {top.cell(beside)}"
    named = mentioned(heading, machines)
    if not (named or has_machines):
        named = machines_of_sheet(sheet, 0, machines, reading)
    texts = (row.cell(at) for row in rows for at in titles)
    unit = stated_unit(sheet, block.index, [beside])
    reader = TimeReader(sheet, texts, unit, None, reading)
    for row in rows:
        own = machines_in(values, row, machines) if has_machines else named
        for at, title in titles.items():
            if not is_gap(row.cell(at)):
                time = reader.read(row, at, f"{row.cell(beside)} to {title}")
                yield _Change(sheet, row, own, row.cell(beside), title, time)


def _no_table(sheet: Sheet, row: Row, reading: Reading) -> InputError:
    return sheet.error(
        row,
        0,
        "expected changeovers: a matrix with the families' names above and beside it, or the"
        " columns from, to and time. A set-up goes in a column of the routing. To leave the sheet"
        f" out, give {reading.columns.flag([('ignore', sheet.name)])}",
    )


def _with_parts_as_families(cell: Cell, part_names: Mapping[str, str]) -> Cell:
    def marked(part: Part) -> Part:
        family = part_names[part.product]
        steps = (
            replace(step, options=tuple(replace(way, family=family) for way in step.options))
            for step in part.operations
        )
        return replace(part, operations=tuple(steps))

    products = tuple(replace(each, part=marked(each.part)) for each in cell.products)
    return replace(cell, products=products, parts=tuple(map(marked, cell.parts)))
