"""Arguments that several subcommands share."""

import argparse
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gwo_scheduler.model.cell import OBJECTIVES, Cell
from gwo_scheduler.search.harness.settings import Settings

if TYPE_CHECKING:
    from gwo_scheduler.formats.reading import Reading


def add_cell_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        help="a routing table (CSV, TSV or xlsx), a cell in YAML, a benchmark file,"
        " or a bundled cell's name: `workshop`, `paper` or `lab`",
    )
    parser.add_argument(
        "--travel", metavar="FILE", help="a table of travel times (default: the cell's own)"
    )
    add_table_arguments(parser)
    parser.add_argument(
        "--robots",
        type=int,
        metavar="N",
        help="how many robots (default: the cell's, 1 for tables, 2 for a benchmark file)",
    )
    parser.add_argument(
        "--encoding", metavar="NAME", help="the code page of files that are not Unicode, as cp1250"
    )


def add_table_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--orders", metavar="FILE", help="a table of orders (default: the cell's own)"
    )
    parser.add_argument(
        "--columns",
        action="append",
        metavar="KIND=TITLE,...",
        help="what the tables' columns hold, as part=Artikel,time=Zeit;"
        " ignore=TITLE leaves out a column or a sheet",
    )
    parser.add_argument(
        "--start", metavar="DATE", help="when the plan begins, as '2026-03-02 06:00'"
    )


def add_objective_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--objective", choices=OBJECTIVES, help="what to minimise (default: the cell's)"
    )


def add_time_limit(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--time-limit", type=float, metavar="S", help="seconds to search for")


def add_search_arguments(
    parser: argparse.ArgumentParser,
    product: str,
    iterations: str = "with --seed, gives one result on every run",
) -> None:
    """`product` is what --json writes, and `iterations` the help for that option."""
    parser.add_argument("--iterations", type=int, metavar="N", help=iterations)
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    parser.add_argument("--threads", type=int, metavar="N", help="default: one per core")
    parser.add_argument("--json", metavar="OUT", help=f"write {product}; - for standard output")


def settings_from(arguments: argparse.Namespace) -> Settings:
    """Each setting that the command has an option or a default for."""
    given: dict[str, Any] = vars(arguments)
    return Settings(**{f.name: given[f.name] for f in fields(Settings) if f.name in given})


def reading_from(arguments: argparse.Namespace) -> "Reading":
    from gwo_scheduler.formats.reading import Reading

    columns = ",".join(arguments.columns) if arguments.columns else None
    return Reading(arguments.encoding, columns, arguments.orders, arguments.start)


def cell_from(arguments: argparse.Namespace) -> tuple[Cell, list[Path]]:
    """The cell, and the files that it was read from."""
    from gwo_scheduler.formats.cells.load_cell import read_any_cell

    reading = reading_from(arguments)
    return read_any_cell(arguments.file, arguments.travel, arguments.robots, reading), reading.files
