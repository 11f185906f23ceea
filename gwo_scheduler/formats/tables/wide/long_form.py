"""What the wide layouts share: their jobs' own columns, and the table that they are turned into."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from gwo_scheduler.documents.errors import LimitError, listed
from gwo_scheduler.documents.names import fold
from gwo_scheduler.documents.sheets.sheet import MAX_ROWS, Row, Sheet
from gwo_scheduler.documents.sheets.titles import is_one_of, mentions
from gwo_scheduler.formats.column_choices import ROUTING_KINDS
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.tables.columns import (
    Header,
    data_rows,
    header_at,
    is_total,
    require_within_header,
)

Value = tuple[str, int]  # a text, and the column that it stands in


class LongForm:
    """Each new row has the kept cells of its source, and then one for each added kind."""

    def __init__(self, source: Header, spent: Collection[int], reading: Reading) -> None:
        """`spent` are the columns that the layout itself is made of."""
        self._source, self._reading = source, reading
        self._kept = [at for at in range(len(source.row.cells)) if at not in spent]
        self._rows: list[Row] = []

    def add(self, row: Row, *values: Value) -> None:
        if len(self._rows) >= MAX_ROWS:
            raise LimitError(f"{self._source.sheet}: has more than {MAX_ROWS:,} times")
        cells = [*map(row.cell, self._kept), *(text for text, _ in values)]
        origins = (*self._kept, *(at for _, at in values))
        self._rows.append(Row(row.number, cells, origins=origins))

    def header(self, added: Sequence[tuple[str, str]], layout: str) -> Header:
        """`added` has the kind and the title of each value. `layout` tells the user of it."""
        source, place = self._source, {at: new for new, at in enumerate(self._kept)}
        candidates = {
            kind: kept
            for kind, columns in source.candidates.items()
            if (kept := [place[at] for at in columns if at in place])
        }
        for at, (kind, _) in enumerate(added, len(place)):
            candidates[kind] = [at, *candidates.get(kind, [])]
        titles = [*map(source.row.cell, self._kept), *(title for _, title in added)]
        origins = (*self._kept, *[0] * len(added))
        top = Row(source.row.number, titles, origins=origins)
        sheet = replace(source.sheet, rows=[top, *self._rows])
        return replace(source, sheet=sheet, index=0, candidates=candidates, layout=layout)


def job_header(sheet: Sheet, index: int, reading: Reading) -> Header:
    """With no known title for the jobs, they are in the first column that is filled."""
    header = header_at(sheet, index, ROUTING_KINDS, reading.columns)
    if header.candidates.keys() & {"part", "order"}:
        return header
    below = next(data_rows(sheet, index), header.row)
    first = next(at for at, text in enumerate(below.cells) if text)
    candidates = {
        k: rest for k, at in header.candidates.items() if (rest := [*filter(first.__ne__, at)])
    }
    return replace(header, candidates=candidates | {"part": [first]})


def job_column(header: Header) -> int:
    return (header.candidates.get("order") or header.candidates["part"])[0]


def job_rows(header: Header, reading: Reading) -> list[Row]:
    rows = list(data_rows(header.sheet, header.index))
    if any(map(is_total, rows)):
        reading.note("Rows of totals are not read.")
    rows = [row for row in rows if not is_total(row)]
    summaries = []
    while rows[1:] and is_summary(name := rows[-1].cell(job_column(header)) or rows[-1].cell(0)):
        summaries.append(name)
        rows.pop()
    if summaries:
        reading.note(f"These rows sum up the others, and are not read: {listed(summaries[::-1])}.")
    return rows


def is_summary(name: str) -> bool:
    """As `Total`, `Average` and `Max` are."""
    return is_one_of(name, "total") or is_one_of(name, "extremes") or mentions(name, "statistics")


def has_a_row_per_job(header: Header, rows: Iterable[Row]) -> bool:
    columns = [header.column("order"), header.column("part")]
    names = [tuple(fold(row.cell(at)) for at in columns) for row in rows]
    return len(set(names)) == len(names) and all(map(any, names))


def require_whole_rows(header: Header, rows: Iterable[Row]) -> None:
    """A value with no title above it would be lost."""
    for row in rows:
        require_within_header(header.sheet, header.row, row)
        for at in range(job_column(header) + 1, len(row.cells)):
            if row.cells[at] and not header.row.cell(at):
                raise header.sheet.error(row, at, f"{row.cells[at][:40]!r} has no title above it")


def timed(title: str, unit: str) -> str:
    return f"{title} ({unit})" if unit else title
