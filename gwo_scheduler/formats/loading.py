"""From a file name to a cell. The format is told by the content."""

from dataclasses import replace
from pathlib import Path

from gwo_scheduler.formats.bundled import find_cell
from gwo_scheduler.formats.cell_yaml import read_cell
from gwo_scheduler.formats.ipps import is_ipps, read_ipps
from gwo_scheduler.formats.job_shop import read_job_shop
from gwo_scheduler.formats.number_lines import DEPOT, NUMBER, Line, lines_of, read_matrix
from gwo_scheduler.model.cell import MAX_MACHINES, MAX_OPERATIONS, MAX_ROBOTS, Cell, Transport
from khepera_driver.documents.errors import InputError
from khepera_driver.documents.files import read_text

_BENCHMARK_ROBOTS = 2
_MAX_LINES = 15 * MAX_OPERATIONS + MAX_MACHINES


def load_cell(
    file: str | Path, *, travel: str | Path | None = None, robots: int | None = None
) -> Cell:
    """Reads a cell or a benchmark file, or a bundled cell by its name.

    `travel` names a matrix to use instead of the file's own. Bad input raises InputError.
    """
    path = find_cell(file)
    text = read_text(path)
    matrix = None if travel is None else _lines(read_text(Path(travel)), Path(travel))
    first = next(lines_of(text, path), None)
    if first and NUMBER.match(first.text) and ":" not in first.text:
        cell = _read_benchmark(text, path, matrix, robots)
    else:
        cell = read_cell(text, path, matrix)
    if matrix and cell.transport:
        order = ", ".join(cell.transport.times)
        cell = replace(cell, note=f"{cell.note} The rows of {travel} are {order}.".strip())
    return cell if robots is None else _with_robots(cell, robots, path)


def _lines(text: str, path: Path) -> list[Line]:
    lines: list[Line] = []
    for line in lines_of(text, path):
        if len(lines) == _MAX_LINES:
            raise line.error(f"the file has more than {_MAX_LINES:,} lines")
        lines.append(line)
    if not lines:
        raise InputError(f"{path}: the file is empty")
    return lines


def _read_benchmark(text: str, path: Path, matrix: list[Line] | None, robots: int | None) -> Cell:
    lines = _lines(text, path)
    commented = text.lstrip().startswith("#")
    shop = read_ipps(lines) if is_ipps(lines) else read_job_shop(lines, commented)
    machines = tuple(f"M{number}" for number in range(1, shop.machines + 1))
    note = f"Read as {shop.kind}, with machines counted from {shop.first_machine}."
    transport = None
    for rows in filter(None, [shop.matrix, matrix]):
        transport = Transport(read_matrix(rows, (DEPOT, *machines)), _BENCHMARK_ROBOTS, DEPOT)
    if transport is None:
        note += " With no travel matrix, parts move at once."
    else:
        note += f" Parts and robots start at {DEPOT}, the matrix's first row, and don't return."
        if robots is None:
            note += f" Assumed {_BENCHMARK_ROBOTS} robots; --robots changes that."
    return Cell(path.stem, machines, shop.parts, transport, note=note)


def _with_robots(cell: Cell, robots: int, path: Path) -> Cell:
    if cell.transport is None:
        if robots != 0:
            raise InputError(f"{path}: has no travel times for robots; give them with --travel")
        return cell
    if not (isinstance(robots, int) and 1 <= robots <= MAX_ROBOTS):
        raise InputError(f"the number of robots must be from 1 to {MAX_ROBOTS:,}, not {robots}")
    return replace(cell, transport=replace(cell.transport, robots=robots))
