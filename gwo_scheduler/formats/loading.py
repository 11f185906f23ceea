"""From a file name to a cell."""

from pathlib import Path

from gwo_scheduler.formats.bundled import find_cell
from gwo_scheduler.formats.cell_yaml import read_cell
from gwo_scheduler.model.cell import Cell
from khepera_driver.documents.files import read_text


def load_cell(file: str | Path) -> Cell:
    """Reads a cell from a file, or a bundled one by its name. Bad input raises InputError."""
    path = find_cell(file)
    return read_cell(read_text(path), path)
