"""Arguments that several subcommands share."""

import argparse

from gwo_scheduler.model.cell import OBJECTIVES, Cell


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


def cell_from(arguments: argparse.Namespace) -> Cell:
    from gwo_scheduler.formats.loading import load_cell

    return load_cell(arguments.file, travel=arguments.travel, robots=arguments.robots)
