"""From a file name to a cell. The format is told by the content."""

import os
import re
from dataclasses import replace
from pathlib import Path

from gwo_scheduler.documents.arguments import as_path, as_real, as_whole, require_type
from gwo_scheduler.documents.bundled import find_cell
from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.documents.sheets.csv_file import read_head
from gwo_scheduler.documents.yaml_entry import parse_yaml
from gwo_scheduler.formats.benchmarks.benchmark_file import read_benchmark, title_length
from gwo_scheduler.formats.cells.cell_yaml import read_cell
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.tables.cell_tables import read_tables
from gwo_scheduler.formats.tables.routing_columns import routing_header
from gwo_scheduler.model.cell import MAX_ROBOTS, Cell

_VERSION_KEY = re.compile(r"""[\n{,] *["']?format["']? *: *["']?\d""")
_CELL_KEY = re.compile(r"\n *(machines|parts|stations) *:(?! *\d+ *$)", re.M)


def load_cell(
    file: str | Path,
    *,
    travel: str | Path | None = None,
    robots: int | None = None,
    encoding: str | None = None,
) -> Cell:
    """Reads a cell in YAML or in tables, a benchmark file, or a bundled cell by its name.

    `travel` names a table to use instead of the file's own times, and `encoding` the code page of
    files that are not Unicode. Bad input raises InputError, with a line for each fault.
    """
    require_type("the encoding", encoding, str, optional=True)
    file = file if isinstance(file, str) else as_path("the cell", file)
    travel = None if travel is None else as_path("the travel table", travel)
    return read_any_cell(file, travel, robots, Reading(encoding))


def read_any_cell(
    file: str | Path, travel: str | Path | None, robots: int | None, reading: Reading
) -> Cell:
    path = find_cell(file)
    table = None if travel is None else Path(os.path.expanduser(travel))
    with reading.faults:
        content = reading.open(path)
        kind = _kind_of(content, path) if isinstance(content, str) else "table"
        if kind == "table" or not isinstance(content, str):
            cell = read_tables(reading.sheets(path), table, reading)
        elif kind == "benchmark":
            cell = read_benchmark(content, path, table, robots, reading)
        else:
            cell = read_cell(parse_yaml(content, path), table, reading)
        reading.settle_units()
        cell = cell if robots is None else _with_robots(cell, robots, path)
    cautions = (f"It can't be driven: {caution}" for caution in reading.cautions)
    note = "\n".join(filter(None, [cell.note, *reading.notes, *cautions]))
    return replace(cell, note=note, time_unit="s" if reading.has_units or cell.floor else "")


def _kind_of(text: str, path: Path) -> str:
    """`yaml`, `table` or `benchmark`. The file's name only decides whose complaint is shown."""
    lowered = f"\n{text.lower()}"
    if "format" in lowered and _VERSION_KEY.search(lowered):
        return "yaml"
    header = routing_header(read_head(text, path))
    if header and len(header.candidates) > 2:
        return "table"
    if _CELL_KEY.search(lowered):
        return "yaml"
    if title_length(text, path) is not None:
        return "benchmark"
    return "table" if header or path.suffix.lower() in (".csv", ".tsv") else "yaml"


def _with_robots(cell: Cell, robots: int, path: Path) -> Cell:
    if cell.transport is None:
        if as_real(robots) != 0:
            raise InputError(f"{path}: has no travel times for robots; give them with --travel")
        return cell
    robots = as_whole("the number of robots", robots, 1, MAX_ROBOTS)
    return replace(cell, transport=replace(cell.transport, robots=robots))
