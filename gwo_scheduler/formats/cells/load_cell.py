"""From a file name to a cell. The format is told by the content."""

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from gwo_scheduler.documents.arguments import as_path, as_real, as_whole, require_type
from gwo_scheduler.documents.bundled import find_cell
from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.documents.sheets.csv_file import read_head
from gwo_scheduler.documents.yaml_entry import Entry, parse_yaml
from gwo_scheduler.documents.yaml_nodes import nodes_of
from gwo_scheduler.formats.benchmarks.benchmark_file import read_benchmark, title_length
from gwo_scheduler.formats.cells.cell_yaml import read_cell
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.tables.cell_tables import read_tables
from gwo_scheduler.formats.tables.routing_columns import routing_header
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.limits import MAX_ROBOTS
from gwo_scheduler.model.plannable import plannable

_VERSION_KEY = re.compile(r"""[\n{,] *["']?format["']? *: *["']?\d""")
_CELL_KEY = re.compile(r"\n *(machines|parts|stations) *:(?! *\d+ *$)", re.M)


def load_cell(
    file: str | Path | Mapping[str, Any],
    *,
    travel: str | Path | None = None,
    robots: int | None = None,
    encoding: str | None = None,
) -> Cell:
    """Reads a cell in YAML or in tables, a benchmark file, or a bundled cell by its name.

    A mapping is read as the YAML that holds it, with paths from the current folder.
    `travel` names a table to use instead of the file's own times, and `encoding` the code page of
    files that are not Unicode. Bad input raises InputError, with a line for each fault.
    """
    require_type("the encoding", encoding, str, optional=True)
    file = file if isinstance(file, str | Mapping) else as_path("the cell", file)
    travel = None if travel is None else as_path("the travel table", travel)
    return read_any_cell(file, travel, robots, Reading(encoding))


def read_any_cell(
    file: str | Path | Mapping[str, Any],
    travel: str | Path | None,
    robots: int | None,
    reading: Reading,
) -> Cell:
    path = Path("cell") if isinstance(file, Mapping) else find_cell(file)
    table = None if travel is None else Path(os.path.expanduser(travel))
    with reading.faults:
        if isinstance(file, Mapping):
            cell = read_cell(Entry(path, nodes_of({"format": 1, **file}, path), ""), table, reading)
        else:
            cell = _read_file(path, table, robots, reading)
        reading.settle_units()
        cell = cell if robots is None else _with_robots(cell, robots, path)
    try:
        plannable(cell)
    except InputError as error:
        raise InputError(*(f"{path}: {fault}" for fault in error.args)) from None
    cautions = (f"It can't be driven: {caution}" for caution in reading.cautions)
    note = "\n".join(filter(None, [cell.note, *reading.notes, *cautions]))
    in_seconds = reading.has_units or cell.floor or cell.start_date
    return replace(cell, note=note, time_unit="s" if in_seconds else "")


def _read_file(path: Path, travel: Path | None, robots: int | None, reading: Reading) -> Cell:
    content = reading.open(path)
    kind = _kind_of(content, path) if isinstance(content, str) else "table"
    if kind == "table" or not isinstance(content, str):
        return read_tables(reading.sheets(path), travel, reading)
    if kind == "benchmark":
        return read_benchmark(content, path, travel, robots, reading)
    return read_cell(parse_yaml(content, path), travel, reading)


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
