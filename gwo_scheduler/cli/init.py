"""`gwo-scheduler init`."""

import argparse
import os
import shlex
from pathlib import Path

from gwo_scheduler.documents.bundled import config_folder
from gwo_scheduler.documents.errors import InputError, printable
from gwo_scheduler.documents.files import make_folder, write_whole

_NEXT_STEPS = """\
Wrote {cell} and {floor}. They run as they are; edit them to match your cell.
  gwo-scheduler validate {cell}
  gwo-scheduler show {cell}
  gwo-scheduler solve {cell} --gantt plan.png
  gwo-scheduler demo --cell {cell} --report report"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default=Path(),
        metavar="FOLDER",
        help="where to write cell.yaml and floor.yaml, which must not exist yet;"
        " it is made if need be (default: the current folder)",
    )


def run(arguments: argparse.Namespace) -> int:
    folder: Path = arguments.folder
    cell, floor = folder / "cell.yaml", folder / "floor.yaml"
    for path in (cell, floor):
        if os.path.lexists(path):
            raise InputError(f"{path}: exists already, so nothing was written; name another folder")
    make_folder(folder)
    templates = config_folder() / "templates"
    write_whole(floor, (templates / floor.name).read_bytes())
    try:
        write_whole(cell, (templates / cell.name).read_bytes())
    except InputError:
        floor.unlink()  # or a second try would be refused
        raise
    print(printable(_NEXT_STEPS.format(cell=shlex.quote(str(cell)), floor=shlex.quote(str(floor)))))
    return 0
