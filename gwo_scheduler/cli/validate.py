"""`gwo-scheduler validate`."""

import argparse

from gwo_scheduler.cli.arguments import add_cell_arguments, reading_from
from gwo_scheduler.documents.errors import Faults, printable
from gwo_scheduler.model.cell import Cell


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_cell_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    from gwo_scheduler.cli.printing import count, sizes_of, tell
    from gwo_scheduler.cli.rules_in_words import rules_in_words
    from gwo_scheduler.documents.bundled import find_cell
    from gwo_scheduler.floor.floor_yaml import far_stops
    from gwo_scheduler.formats.cell_robot import default_robot, robot_from
    from gwo_scheduler.formats.cells.cell_floor import (
        open_floor,
        open_if_floor,
        read_reachable_floor,
    )
    from gwo_scheduler.formats.cells.load_cell import read_any_cell

    path, reading = find_cell(arguments.file), reading_from(arguments)
    top, robot = None, default_robot()
    if not arguments.travel and (top := open_if_floor(path, reading)):
        floor = read_reachable_floor(top, robot)
        sizes = count(len(floor.stations), "station"), count(len(floor.obstacles), "obstacle")
        lines = [f"{arguments.file} is a valid floor: {', '.join(sizes)}", *reading.notes]
    else:
        with Faults() as faults:
            cell = faults.attempt(read_any_cell, path, arguments.travel, arguments.robots, reading)
            for caution in reading.cautions:
                faults.add(caution)
        assert cell
        operations = count(sum(len(part.operations) for part in cell.parts), "operation")
        lines = [f"{arguments.file} is valid: {operations} in {sizes_of(cell)}"]
        lines += [*rules_in_words(cell), cell.note, _drivability(cell)]
        top = open_floor(cell.floor, reading) if cell.floor else None
        robot = robot_from(cell.robot)
    print(printable("\n".join(filter(None, lines))))
    for warning in far_stops(top, robot) if top else ():
        tell(f"warning: {warning}")
    return 0


def _drivability(cell: Cell) -> str:
    from gwo_scheduler.formats.cell_robot import beyond_its_kind

    if cell.floor is None or cell.transport is None:
        return "To be driven, it needs a cell in YAML that names a `floor`."
    if cell.transport.robots > 1:
        return "To be driven, it needs `robots: 1`."
    if excess := beyond_its_kind(cell.robot):
        return f"It can be driven only through Nav2: {excess}."
    return f"It can be driven on {cell.floor.name}."
