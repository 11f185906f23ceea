"""Arguments that several subcommands share."""

import argparse
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from gwo_scheduler.model.cell import OBJECTIVES
from khepera_driver.documents.errors import InputError

if TYPE_CHECKING:
    from gwo_scheduler.model.cell import Cell


def add_cell_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="a cell in YAML, a benchmark file, or the name `paper`"
    )
    parser.add_argument(
        "--travel", metavar="FILE", help="a matrix of travel times, for a benchmark file"
    )
    parser.add_argument(
        "--robots",
        type=int,
        metavar="N",
        help="how many robots (default: the cell's, or 2 for a benchmark file)",
    )


def add_objective_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--objective", choices=OBJECTIVES, help="what to minimise (default: the cell's)"
    )


def add_seed_and_threads(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    parser.add_argument("--threads", type=int, metavar="N", help="default: one per core")


def cell_from(arguments: argparse.Namespace) -> "Cell":
    from gwo_scheduler.formats.loading import load_cell

    return load_cell(arguments.file, travel=arguments.travel, robots=arguments.robots)


def require_distinct(arguments: argparse.Namespace, outputs: Iterable[Path]) -> None:
    """An output must not replace an input, or another output."""
    from gwo_scheduler.formats.bundled import find_cell

    taken = {find_cell(name).resolve() for name in (arguments.file, arguments.travel) if name}
    for path in outputs:
        if path.resolve() in taken:
            raise InputError(f"{path}: would be overwritten, but this command already uses it")
        taken.add(path.resolve())
