"""A cell from a benchmark file, with the conventions of the published figures."""

import re
from itertools import islice
from pathlib import Path

from gwo_scheduler.documents.errors import InputError, LimitError
from gwo_scheduler.documents.numbers import is_number
from gwo_scheduler.documents.sheets.csv_file import read_delimited
from gwo_scheduler.documents.sheets.sheet import MAX_TITLE_ROWS, Sheet
from gwo_scheduler.formats.benchmarks.ipps import is_ipps, read_ipps
from gwo_scheduler.formats.benchmarks.job_shop import joined_jobs, read_job_shop
from gwo_scheduler.formats.benchmarks.number_lines import Line, lines_of
from gwo_scheduler.formats.benchmarks.set_up_matrices import with_set_up_matrices
from gwo_scheduler.formats.benchmarks.taillard import is_taillard, read_taillard, read_two_matrices
from gwo_scheduler.formats.instances import instances_in, require_one_instance
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.tables.travel_table import TravelTable
from gwo_scheduler.formats.travel_matrix import DEPOT
from gwo_scheduler.model.cell import Cell, Transport
from gwo_scheduler.model.limits import MAX_MACHINES, MAX_OPERATIONS

_RULE = re.compile(r"[;,`]*|\++( EOF \++)?")
_ROBOTS = 2
_MAX_LINES = 15 * MAX_OPERATIONS + MAX_MACHINES


def title_length(text: str, path: Path) -> int | None:
    """How many lines stand above the one with the sizes. None if this is no benchmark file."""
    lines = list(islice(lines_of(text[:100_000], path), MAX_TITLE_ROWS))
    for index, line in enumerate(lines):
        if (words := line.words) and all(map(is_number, words)):
            if len(words) in (2, 3):
                return index
            break
    return 0 if lines and lines[0].text[0].isdigit() and ":" not in lines[0].text else None


def is_benchmark(text: str, path: Path) -> bool:
    return bool(instances_in(text)[1:]) or title_length(text, path) is not None


def read_benchmark(
    text: str, path: Path, travel: Path | None, robots: int | None, reading: Reading
) -> Cell:
    require_one_instance(text, path)
    lines = list(islice(lines_of(text, path), _MAX_LINES + 1))
    if len(lines) > _MAX_LINES:
        raise LimitError(f"{path}: has more than {_MAX_LINES:,} lines")
    title = 0 if is_taillard(text) else title_length(text, path)
    if title is None:
        raise InputError(f"{path}: has no line with the numbers of jobs and machines")
    lines = [line for line in lines[title:] if not _RULE.fullmatch(line.text)]
    commented = bool(title) or text.lstrip().startswith("#")
    if is_taillard(text):
        shop = read_taillard(lines)
    elif is_ipps(lines):
        shop = read_ipps(lines, reading)
    else:
        shop = read_two_matrices(lines) or read_job_shop(joined_jobs(lines), commented)
    shop, changeovers = with_set_up_matrices(shop)
    machines = tuple(f"M{number}" for number in range(1, shop.machines + 1))
    note = f"Read as {shop.kind}, with machines counted from {shop.first_machine}."
    if title:
        note += f" What stands above line {lines[0].number} was taken for a title."
    if changeovers:
        note += " Each machine has a matrix of set-ups, from each row's operation to each column's."
    reading.time(
        1, None, lambda _: InputError(f"{path}: its times have no unit; give none to travel")
    )
    tables = [[_sheet_from(shop.matrix[0], text)]] if shop.matrix else []
    transport = None
    for sheets in tables + ([reading.sheets(travel)] if travel else []):
        table = TravelTable(sheets, machines, reading)
        depot = None if table.names_only(machines) else DEPOT
        transport = Transport(table.by_order([*filter(None, [depot]), *machines]), _ROBOTS, depot)
    if transport is None:
        note += " With no travel matrix, parts move at once."
    else:
        if transport.depot:
            note += f" Parts and robots start at {DEPOT}, the matrix's station 0, and don't return."
        else:
            note += " The matrix has no depot, so each part starts at its first machine."
        if robots is None:
            note += f" Assumed {_ROBOTS} robots; --robots changes that."
    return Cell(path.stem, machines, shop.parts, transport, note=note, changeovers=changeovers)


def _sheet_from(line: Line, text: str) -> Sheet:
    """The rest of the file, from this line on, with its line numbers kept."""
    above = line.number - 1
    return read_delimited("\n" * above + text.split("\n", above)[-1], line.path)
