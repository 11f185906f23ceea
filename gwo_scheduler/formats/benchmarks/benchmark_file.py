"""A cell from a benchmark file, with the conventions of the published figures."""

from itertools import islice
from pathlib import Path

from gwo_scheduler.documents.errors import InputError, LimitError
from gwo_scheduler.documents.numbers import is_number
from gwo_scheduler.documents.sheets.csv_file import read_delimited
from gwo_scheduler.documents.sheets.sheet import MAX_TITLE_ROWS, Sheet
from gwo_scheduler.formats.benchmarks.ipps import is_ipps, read_ipps
from gwo_scheduler.formats.benchmarks.job_shop import read_job_shop
from gwo_scheduler.formats.benchmarks.number_lines import Line, lines_of
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.tables.travel_table import TravelTable
from gwo_scheduler.formats.travel_matrix import DEPOT
from gwo_scheduler.model.cell import Cell, Transport
from gwo_scheduler.model.limits import MAX_MACHINES, MAX_OPERATIONS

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


def read_benchmark(
    text: str, path: Path, travel: Path | None, robots: int | None, reading: Reading
) -> Cell:
    lines = list(islice(lines_of(text, path), _MAX_LINES + 1))
    if len(lines) > _MAX_LINES:
        raise LimitError(f"{path}: has more than {_MAX_LINES:,} lines")
    title = title_length(text, path)
    lines = [line for line in lines[title:] if line.text.strip(";,`")]
    commented = bool(title) or text.lstrip().startswith("#")
    shop = read_ipps(lines, reading) if is_ipps(lines) else read_job_shop(lines, commented)
    machines = tuple(f"M{number}" for number in range(1, shop.machines + 1))
    note = f"Read as {shop.kind}, with machines counted from {shop.first_machine}."
    if title:
        note += f" What stands above line {lines[0].number} was taken for a title."
    reading.time(
        1, None, lambda _: InputError(f"{path}: its times have no unit; give none to travel")
    )
    tables = [[_sheet_from(shop.matrix[0], text)]] if shop.matrix else []
    transport = None
    for sheets in tables + ([reading.sheets(travel)] if travel else []):
        times = TravelTable(sheets, machines, reading).by_order((DEPOT, *machines))
        transport = Transport(times, _ROBOTS, DEPOT)
    if transport is None:
        note += " With no travel matrix, parts move at once."
    else:
        note += f" Parts and robots start at {DEPOT}, the matrix's station 0, and don't return."
        if robots is None:
            note += f" Assumed {_ROBOTS} robots; --robots changes that."
    return Cell(path.stem, machines, shop.parts, transport, note=note)


def _sheet_from(line: Line, text: str) -> Sheet:
    """The rest of the file, from this line on, with its line numbers kept."""
    above = line.number - 1
    return read_delimited("\n" * above + text.split("\n", above)[-1], line.path)
