"""`gwo-scheduler solve`."""

import argparse
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from pathlib import Path

from gwo_scheduler.cli.arguments import (
    add_cell_arguments,
    add_objective_argument,
    add_search_arguments,
    add_time_limit,
    cell_from,
    settings_from,
)
from gwo_scheduler.cli.output_files import require_outputs, write_outputs
from gwo_scheduler.search.harness.settings import ALGORITHMS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_cell_arguments(parser)
    add_objective_argument(parser)
    parser.add_argument("--algorithm", choices=ALGORITHMS, default="hybrid", help="default: hybrid")
    add_time_limit(parser)
    parser.add_argument("--population", type=int, metavar="N", help="how many wolves")
    add_search_arguments(parser, "the schedule")
    parser.add_argument(
        "--table",
        type=Path,
        metavar="OUT",
        help="write it as .csv, .tsv or .xlsx; a shop's workbook has the orders and work lists",
    )
    parser.add_argument("--gantt", type=Path, metavar="OUT", help="draw it, as .png, .svg or .pdf")


def run(arguments: argparse.Namespace) -> int:
    from gwo_scheduler.cli.printing import describe_cell, print_result
    from gwo_scheduler.cli.progress import searching
    from gwo_scheduler.formats.schedules.schedule_json import result_to_dict
    from gwo_scheduler.formats.schedules.schedule_table import save_table

    settings = settings_from(arguments)
    cell, inputs = cell_from(arguments)
    require_outputs(inputs, document=arguments.json, table=arguments.table, picture=arguments.gantt)
    describe_cell(cell, settings.objective_for(cell))
    with searching() as watch:
        from gwo_scheduler.search.solve import solve

        result = solve(
            cell, **asdict(settings), on_progress=watch.show, should_stop=watch.should_stop
        )

    def draw() -> None:
        from gwo_scheduler.views.charts.gantt import save_gantt

        save_gantt(cell, result, arguments.gantt)

    files: list[Callable[[], None]] = [draw] if arguments.gantt else []
    if arguments.table:
        files.insert(0, partial(save_table, result, arguments.table, cell))
    write_outputs(
        files, arguments.json, result_to_dict(result), partial(print_result, cell, result)
    )
    return 0
