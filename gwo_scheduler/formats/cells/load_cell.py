"""From a file name to a cell. The format is told by the content."""

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from gwo_scheduler.documents.arguments import as_path, as_real, as_whole, require_type
from gwo_scheduler.documents.bundled import find_cell
from gwo_scheduler.documents.errors import InputError, listed
from gwo_scheduler.documents.numbers import is_number
from gwo_scheduler.documents.sheets.csv_file import read_head
from gwo_scheduler.documents.sheets.sheet import Sheet
from gwo_scheduler.documents.sheets.titles import meaning_of
from gwo_scheduler.documents.yaml_entry import Entry, parse_yaml
from gwo_scheduler.documents.yaml_nodes import nodes_of
from gwo_scheduler.formats.benchmarks.benchmark_file import is_benchmark, read_benchmark
from gwo_scheduler.formats.benchmarks.json_shop import json_routing
from gwo_scheduler.formats.benchmarks.taillard import is_taillard
from gwo_scheduler.formats.cells.cell_yaml import read_cell
from gwo_scheduler.formats.column_choices import Columns
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.tables.cell_tables import cell_of, read_tables
from gwo_scheduler.formats.tables.routing.routing_columns import routing_header
from gwo_scheduler.formats.tables.rules.orders_table import with_table_of_orders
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
    columns: Columns | None = None,
    orders: str | Path | None = None,
    start: str | date | None = None,
) -> Cell:
    """Reads a cell in YAML or in tables, a benchmark file, or a bundled cell by its name.

    A mapping is read as the YAML that holds it, with paths from the current folder.
    `travel` names a table to use instead of the file's own times, and `encoding` the code page of
    files that are not Unicode. `columns` says what tables' titles mean, as {"part": "Artikel"}.
    `orders` names a table of orders, and `start` is the date of time 0.
    Bad input raises InputError, with a line for each fault.
    """
    require_type("the encoding", encoding, str, optional=True)
    file = file if isinstance(file, str | Mapping) else as_path("the cell", file)
    travel = None if travel is None else as_path("the travel table", travel)
    orders = None if orders is None else as_path("the table of orders", orders)
    start = str(start) if isinstance(start, date) else start
    require_type("the start", start, str, optional=True)
    return read_any_cell(file, travel, robots, Reading(encoding, columns, orders, start))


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
        if unfound := reading.columns.unfound():
            titles = listed(map(repr, unfound))
            reading.faults.add(InputError(f"{path}: --columns names {titles}, which no table has"))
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
    kind = _kind_of(content, path, reading) if isinstance(content, str) else "table"
    if kind == "table" or not isinstance(content, str):
        return read_tables(reading.sheets(path), travel, reading)
    if kind == "json" and (header := json_routing(content, path, reading)):
        return cell_of(path, header, [], travel, reading)
    if kind != "benchmark":
        return read_cell(parse_yaml(content, path), travel, reading)
    cell = read_benchmark(content, path, travel, robots, reading)
    if reading.orders:
        cell = with_table_of_orders(cell, reading.sheets(reading.orders), None, reading)
    objective = "tardiness" if cell.has_due_dates else cell.objective
    return replace(cell, objective=objective, start_date=reading.start_date)


def _kind_of(text: str, path: Path, reading: Reading) -> str:
    """`yaml`, `json`, `table` or `benchmark`. The name only decides whose complaint is shown."""
    lowered = f"\n{text.lower()}"
    if "format" in lowered and _VERSION_KEY.search(lowered):
        return "yaml"
    if re.match(r'\s*(\{\s*"|\[\s*[\[{])', text):
        return "json"
    if is_taillard(text):
        return "benchmark"
    head = read_head(text, path)
    header = routing_header(head, reading.columns)
    if (
        header
        and len(header.candidates) > 2
        and not (head.separator == " " and is_benchmark(text, path))
    ):
        return "table"
    if _CELL_KEY.search(lowered):
        return "yaml"
    if _has_a_row_per_job(head):
        return "table"
    if is_benchmark(text, path):
        return "benchmark"
    is_grid = head.separator != " " and sum(len(row.filled) > 2 for row in head.rows) > 1
    is_table = header or reading.columns.pairs or (is_grid and ": " not in text[:1000])
    return "table" if is_table or path.suffix.lower() in (".csv", ".tsv") else "yaml"


def _has_a_row_per_job(head: Sheet) -> bool:
    """A benchmark's title may begin with `job` too, but its lines are not as wide as the title."""
    for index, row in enumerate(head.rows[:-1]):
        has_corner = not row.cell(0) and head.rows[index + 1].cell(0)
        if all(map(is_number, row.filled)) and not has_corner:
            break
        if row.cells[1:] and (has_corner or meaning_of(row.cell(0), ["part", "order"])):
            below = head.rows[index + 1 :]
            if all(len(each.cells) == len(row.cells) for each in below):
                return True
            if head.separator != " " and not all(map(is_number, below[0].filled)):
                return True
    return False


def _with_robots(cell: Cell, robots: int, path: Path) -> Cell:
    if cell.transport is None:
        if as_real(robots) != 0:
            raise InputError(f"{path}: has no travel times for robots; give them with --travel")
        return cell
    robots = as_whole("the number of robots", robots, 1, MAX_ROBOTS)
    return replace(cell, transport=replace(cell.transport, robots=robots))
