"""A block of machines and a block of times, with a row for each job, on one sheet or on two."""

import re
from dataclasses import dataclass, replace

from gwo_scheduler.documents.names import fold
from gwo_scheduler.documents.sheets.sheet import Row, Sheet, is_blank
from gwo_scheduler.documents.sheets.titles import is_one_of, mentions
from gwo_scheduler.formats.column_choices import IGNORE
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.tables.blocks import Block, blocks_of
from gwo_scheduler.formats.tables.columns import Header, is_time, stated_unit
from gwo_scheduler.formats.tables.unread_columns import unknown_columns, unread_columns
from gwo_scheduler.formats.tables.wide.long_form import (
    LongForm,
    job_column,
    job_header,
    job_rows,
    require_whole_rows,
    timed,
)
from gwo_scheduler.formats.tables.wide.machine_columns import is_step_title

_MOST_BLOCKS = 20


@dataclass(frozen=True)
class _Grid:
    block: Block
    header: Header
    columns: list[int]  # one for each operation
    jobs: dict[str, Row]

    @property
    def titles(self) -> list[str]:
        return [self.header.row.cell(at) for at in self.columns]

    @property
    def holds(self) -> str:
        """`times` or `machines`, by its cells or else by the nearest words that say so."""
        texts = [row.cell(at) for row in self.jobs.values() for at in self.columns]
        texts = [text for text in texts if not is_blank(text)]
        if 2 * sum(map(is_time, texts)) < len(texts):
            return "machines"
        corner = self.header.row.cell(job_column(self.header))
        for text in (self.block.caption, self.block.sheet.name, corner):
            if not mentions(text, "changeovers"):
                for group in ("times", "machines"):
                    if mentions(text, group):
                        return group
        return ""


def two_blocks(sheets: list[Sheet], reading: Reading) -> tuple[Header, list[Sheet]] | None:
    """The routing's header, and the sheets that it was made from."""
    blocks = [block for sheet in sheets for block in blocks_of(sheet) if block.rows[1:]]
    if not 2 <= len(blocks) <= _MOST_BLOCKS:
        return None
    grids = [grid for block in blocks if (grid := _grid(block, reading))]
    pairs = [
        (machines, times)
        for machines in grids
        for times in grids
        if machines.holds == "machines" != times.holds and machines.jobs.keys() & times.jobs
    ]
    if not pairs:
        return None
    machines, times = max(pairs, key=lambda pair: pair[1].holds == "times")
    used = [machines.block.sheet, times.block.sheet]
    for block in blocks:
        if block.sheet in used and block is not machines.block and block is not times.block:
            cause = "this block is neither the machines nor the times, and could change the plan"
            raise block.sheet.error(block.rows[0], 0, f"{cause}; make it a column, or remove it")
    return _joined(machines, times, reading), used


def _grid(block: Block, reading: Reading) -> _Grid | None:
    sheet = replace(block.sheet, rows=block.rows)
    header = job_header(sheet, 0, reading)
    rows = job_rows(header, reading)
    titles = {at: t for at, t in unread_columns(header).items() if re.search(r"\d", t)}
    columns = [at for at in titles or unknown_columns(header) if at > job_column(header)]
    columns = [at for at in columns if not is_one_of(header.row.cell(at), "total")]
    jobs = {fold(row.cell(job_column(header))): row for row in rows}
    return _Grid(block, header, columns, jobs) if columns[1:] and len(jobs) == len(rows) else None


def _joined(machines: _Grid, times: _Grid, reading: Reading) -> Header:
    for grid, other in ((machines, times), (times, machines)):
        require_whole_rows(grid.header, grid.jobs.values())
        for name, row in grid.jobs.items():
            if name not in other.jobs:
                job = row.cell(job_column(grid.header))
                raise grid.block.sheet.error(row, 0, f"{job!r} has no row in the other block")
    for at, title in unknown_columns(machines.header).items():
        if at not in machines.columns and title not in times.header.row.cells:
            raise machines.block.sheet.error(machines.header.row, at, _move(title))
    for kind, (at, *_) in machines.header.candidates.items():
        if at != job_column(machines.header) and kind not in (*times.header.candidates, IGNORE):
            title = machines.header.row.cell(at)
            raise machines.block.sheet.error(machines.header.row, at, _move(title))
    by_machine = _columns_by_machine(machines, times)
    totals = [at for at, text in enumerate(times.header.row.cells) if is_one_of(text, "total")]
    long = LongForm(times.header, [*times.columns, *totals], reading)
    for name, row in times.jobs.items():
        route = [machines.jobs[name].cell(at) for at in machines.columns]
        if by_machine:
            stops = [(text, by_machine[_key(text)]) for text in route if not is_blank(text)]
        else:
            stops = list(zip(route, times.columns, strict=True))
        stops = [(m, at) for m, at in stops if not is_blank(m) or row.cell(at).strip("0-–")]
        for number, (machine, at) in enumerate(stops, 1):
            long.add(row, (str(number), at), (machine, at), (row.cell(at), at))
        if not stops:
            long.add(row)
    caption = Row(0, [f"{times.block.caption} {times.block.sheet.name}"])
    headed = replace(times.header.sheet, rows=[caption, *times.block.rows])
    unit = stated_unit(headed, 1, [times.columns[0], job_column(times.header)])
    added = [("operation", "operation"), ("machine", "machine"), ("time", timed("time", unit))]
    order = "by machine" if by_machine else "in the order of the operations"
    place = machines.block.sheet.place(machines.header.row).rpartition("/")[2]
    return long.header(added, f"as times {order}, with each job's machines from {place}")


def _columns_by_machine(machines: _Grid, times: _Grid) -> dict[str, int]:
    """The times' columns if their titles are the machines, and nothing if they are operations."""
    sheet, top = times.block.sheet, times.header.row
    used = {row.cell(at) for row in machines.jobs.values() for at in machines.columns}
    columns = dict(zip(map(_key, times.titles), times.columns, strict=True))
    are_steps = all(is_step_title(title) or title.isdigit() for title in times.titles)
    if not are_steps and columns.keys() >= {_key(text) for text in used if not is_blank(text)}:
        if all(is_step_title(title) or title.isdigit() for title in machines.titles):
            return columns
        raise sheet.error(
            top,
            times.columns[0],
            "these times could be by machine, or in the order of the operations; title the other"
            " block's columns Op 1, Op 2… for the first, and both blocks' for the second",
        )
    if len(times.columns) != len(machines.columns):
        cause = f"has {len(times.columns)} columns of times for {len(machines.columns)} of machines"
        raise sheet.error(top, 0, cause)
    return {}


def _key(machine: str) -> str:
    """`M2` and `Machine 2` are machine 2."""
    return re.sub(r"^m\D*(?=\d+$)", "", fold(machine))


def _move(title: str) -> str:
    return f"the column {title!r} is only read beside the times; move it there, or remove it"
