"""`gwo-scheduler show`."""

import argparse
import re
from pathlib import Path

from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.part import Part
from khepera_driver.documents.errors import InputError, printable, suggest
from khepera_driver.documents.files import read_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        help="a cell in any format, a bundled cell's name, or a floor file alone",
    )
    parser.add_argument(
        "--plot",
        type=Path,
        metavar="OUT",
        help="the picture: .png, .svg, .pdf or .jpg (default: NAME-overview.png in the current"
        " folder, where NAME is FILE's name)",
    )
    parser.add_argument(
        "--part",
        action="append",
        metavar="NAME",
        help="draw only this part; may be repeated (default: as many as there is room for)",
    )
    parser.set_defaults(travel=None, json=None)


def run(arguments: argparse.Namespace) -> int:
    from gwo_scheduler.cli.console import tell
    from gwo_scheduler.cli.outputs import require_outputs
    from gwo_scheduler.formats.bundled import find_cell
    from gwo_scheduler.formats.loading import load_cell
    from gwo_scheduler.plots.overview import save_overview
    from khepera_driver.navigation.driver import Settings
    from khepera_driver.navigation.floor_yaml import load_floor

    path = find_cell(arguments.file)
    cell = None if _is_floor(path) else load_cell(path)
    floor = None if cell else load_floor(path)
    if cell and cell.floor:
        try:
            floor = load_floor(cell.floor)
        except InputError as error:
            tell(f"The floor is left out: {error}")
    parts = _chosen_parts(cell, arguments.part, path)
    picture = arguments.plot or Path(f"{path.stem}-overview.png")
    require_outputs(arguments, picture)
    clearance = (cell.robot if cell else {}).get("clearance", Settings.clearance)
    note = save_overview(picture, cell, parts, floor, clearance)
    print(printable(f"Wrote {picture}. {note}".rstrip()))
    return 0


def _is_floor(path: Path) -> bool:
    return bool(re.search(r"^stations\s*:", read_text(path), re.MULTILINE))


def _chosen_parts(cell: Cell | None, names: list[str] | None, path: Path) -> list[Part]:
    known = {part.name: part for part in cell.parts} if cell else {}
    for name in names or ():
        if name not in known:
            raise InputError(f"{path}: has no part {name!r}; {suggest(name, known)}")
    return [known[name] for name in dict.fromkeys(names or known)]
