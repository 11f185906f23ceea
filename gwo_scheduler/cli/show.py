"""`gwo-scheduler show`."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from gwo_scheduler.cli.arguments import add_cell_arguments, cell_from
from gwo_scheduler.cli.outputs import require_outputs
from gwo_scheduler.formats.bundled import find_cell
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.part import Part
from khepera_driver.documents.errors import InputError, printable, suggest

if TYPE_CHECKING:
    from khepera_driver.navigation.floor import Floor


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_cell_arguments(parser)
    parser.add_argument(
        "--plot",
        type=Path,
        metavar="OUT",
        help="the picture, as .png, .svg or .pdf (default: FILE's name with -overview.png,"
        " in the current folder)",
    )
    parser.add_argument(
        "--part",
        action="append",
        metavar="NAME",
        help="draw only this part; may be repeated (default: as many as there is room for)",
    )
    parser.epilog = "FILE may also be a floor alone, even one with a station out of reach."
    parser.set_defaults(json=None)


def run(arguments: argparse.Namespace) -> int:
    from gwo_scheduler.cli.console import tell
    from gwo_scheduler.plots.overview import save_overview
    from khepera_driver.navigation.driver import Settings

    path = find_cell(arguments.file)
    floor = _lone_floor(path, arguments.encoding)
    cell, inputs = (None, []) if floor else cell_from(arguments)
    if cell and cell.note:
        tell(cell.note)
    if cell and cell.floor:
        floor = _drawable_floor(cell.floor, arguments.encoding)
    parts = _chosen_parts(cell, arguments.part, path)
    picture = arguments.plot or Path(f"{path.stem}-overview.png")
    require_outputs(arguments, picture, inputs=inputs)
    clearance = (cell.robot if cell else {}).get("clearance", Settings.clearance)
    note = save_overview(picture, cell, parts, floor, clearance)
    print(printable(f"Wrote {picture}. {note}".rstrip()))
    return 0


def _lone_floor(path: Path, encoding: str | None) -> "Floor | None":
    from gwo_scheduler.cli.console import tell
    from gwo_scheduler.formats.cell_floor import read_lone_floor
    from gwo_scheduler.formats.reading import Reading

    try:
        return read_lone_floor(path, Reading(encoding))
    except InputError as faults:
        # A closed aisle is easiest to find in the picture.
        if floor := _drawable_floor(path, encoding):
            tell(str(faults))
            return floor
        raise


def _drawable_floor(path: Path, encoding: str | None) -> "Floor | None":
    """Its faults are left to the readers of the cell or the lone floor to report."""
    from khepera_driver.documents.decoding import decode
    from khepera_driver.documents.files import read_bytes
    from khepera_driver.documents.yaml_entry import parse_yaml
    from khepera_driver.navigation.floor_yaml import read_floor

    try:
        text, _ = decode(read_bytes(path), path, encoding)
        return read_floor(parse_yaml(text, path))
    except InputError:
        return None


def _chosen_parts(cell: Cell | None, names: list[str] | None, path: Path) -> list[Part]:
    known = {part.name: part for part in cell.parts} if cell else {}
    for name in names or ():
        if name not in known:
            raise InputError(f"{path}: has no part {name!r}; {suggest(name, known)}")
    return [known[name] for name in dict.fromkeys(names or known)]
