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

_WORKSHOP_STEPS = """\
Wrote {book}, and {cell} and {floor} to drive it. Edit the sheets to match your shop.
  gwo-scheduler solve {book} --table plan.xlsx
  gwo-scheduler demo --cell {cell} --report report"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--workshop",
        action="store_true",
        help="write the bundled workshop instead, with its tables in workshop.xlsx",
    )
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
    config, templates = config_folder(), config_folder() / "templates"
    sources = {"cell.yaml": templates / "cell.yaml", "floor.yaml": templates / "floor.yaml"}
    if arguments.workshop:
        sources = {
            "cell.yaml": config / "cells/workshop.yaml",
            "floor.yaml": config / "floors/workshop.yaml",
            "workshop.xlsx": config / "cells/workshop.xlsx",
        }
    for path in (folder / name for name in sources):
        if os.path.lexists(path):
            raise InputError(f"{path}: exists already, so nothing was written; name another folder")
    make_folder(folder)
    try:
        for name, source in sources.items():
            data = source.read_bytes()
            if name == "cell.yaml":
                data = data.replace(b"../floors/workshop.yaml", b"floor.yaml")
            write_whole(folder / name, data)
    except InputError:
        for name in sources:
            (folder / name).unlink(missing_ok=True)  # or a second try would be refused
        raise
    names = {"cell": "cell.yaml", "floor": "floor.yaml", "book": "workshop.xlsx"}
    paths = {key: shlex.quote(str(folder / name)) for key, name in names.items()}
    print(printable((_WORKSHOP_STEPS if arguments.workshop else _NEXT_STEPS).format(**paths)))
    return 0
