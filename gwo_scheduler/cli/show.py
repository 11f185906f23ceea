"""`gwo-scheduler show`."""

import argparse
import os
from pathlib import Path

from gwo_scheduler.cli.arguments import add_cell_arguments, reading_from
from gwo_scheduler.cli.output_files import require_outputs
from gwo_scheduler.documents.bundled import find_cell
from gwo_scheduler.documents.errors import InputError, printable, suggest
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.part import Part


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


def run(arguments: argparse.Namespace) -> int:
    from gwo_scheduler.cli.printing import tell
    from gwo_scheduler.floor.floor_yaml import read_floor
    from gwo_scheduler.formats.cell_robot import default_robot, robot_from
    from gwo_scheduler.formats.cells.cell_floor import (
        open_floor,
        open_if_floor,
        read_reachable_floor,
    )
    from gwo_scheduler.formats.cells.load_cell import read_any_cell

    path, reading = find_cell(arguments.file), reading_from(arguments)
    cell = floor = None
    robot = default_robot()
    if top := open_if_floor(path, reading):
        floor = read_floor(top, robot.radius)
        try:
            read_reachable_floor(top, robot)
        except InputError as faults:
            tell(str(faults))  # a closed aisle is easiest to find in the picture
    else:
        cell = read_any_cell(path, arguments.travel, arguments.robots, reading)
        robot = robot_from(cell.robot)
        if cell.note:
            tell(cell.note)
        if cell.floor and os.path.exists(cell.floor):
            floor = read_floor(open_floor(cell.floor, reading), robot.radius)
    parts = _chosen_parts(cell, arguments.part, path)
    picture = arguments.plot or Path(f"{path.stem}-overview.png")
    require_outputs(reading.files, picture=picture)

    from gwo_scheduler.views.charts.cell_overview import save_overview

    note = save_overview(picture, cell, parts, floor, robot)
    print(printable(f"Wrote {picture}. {note}".rstrip()))
    return 0


def _chosen_parts(cell: Cell | None, names: list[str] | None, path: Path) -> list[Part]:
    known = {name: each.part for name, each in cell.catalogue.items()} if cell else {}
    for name in names or ():
        if name not in known:
            raise InputError(f"{path}: has no part {name!r}; {suggest(name, known)}")
    return [known[name] for name in dict.fromkeys(names or known)]
