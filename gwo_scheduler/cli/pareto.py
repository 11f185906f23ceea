"""`gwo-scheduler pareto`."""

import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path

from gwo_scheduler.cli.arguments import (
    add_cell_arguments,
    add_search_arguments,
    add_time_limit,
    cell_from,
    settings_from,
)
from gwo_scheduler.cli.output_files import require_outputs, write_outputs
from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.documents.files import make_folder, require_writable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_cell_arguments(parser)
    add_time_limit(parser)
    add_search_arguments(parser, "the front")
    parser.set_defaults(objective="travel")
    parser.add_argument("--plot", type=Path, metavar="OUT", help="draw the front")
    parser.add_argument(
        "--schedules", type=Path, metavar="DIR", help="write each point's schedule, as 1.json on"
    )


def run(arguments: argparse.Namespace) -> int:
    from gwo_scheduler.cli.printing import describe_cell, print_table
    from gwo_scheduler.cli.progress import searching
    from gwo_scheduler.formats.schedules.schedule_json import result_to_dict, save_schedule

    settings = settings_from(arguments)
    cell, inputs = cell_from(arguments)
    if cell.transport is None:
        raise InputError(f"{arguments.file}: has no travel to trade; give a matrix with --travel")
    if arguments.schedules:
        _prepare_folder(arguments.schedules)
    require_outputs(inputs, document=arguments.json, picture=arguments.plot)
    describe_cell(cell, "makespan against travel")
    with searching() as watch:
        from gwo_scheduler.search.pareto import find_front

        front = find_front(cell, settings, watch.show, watch.should_stop)

    def draw() -> None:
        from gwo_scheduler.views.charts.pareto_front import save_front

        save_front(cell, front, arguments.plot)

    files: list[Callable[[], None]] = [
        partial(save_schedule, result, arguments.schedules / f"{number}.json")
        for number, result in enumerate(front if arguments.schedules else [], 1)
    ]
    if arguments.plot:
        files.append(draw)
    document = {"format": 1, "front": [result_to_dict(result) for result in front]}
    metrics = enumerate((result.metrics for result in front), 1)
    rows = [
        (number, each.makespan, each.travel, each.loaded, each.tardiness)
        for number, each in metrics
    ]
    header = ("point", "makespan", "travel", "loaded", "tardiness")
    write_outputs(files, arguments.json, document, partial(print_table, header, rows))
    return 0


def _prepare_folder(folder: Path) -> None:
    make_folder(folder)
    # Points left from a longer front would pass for part of the new one.
    if any(path.stem.isdigit() for path in folder.glob("*.json")):
        raise InputError(f"{folder}: already holds numbered schedules; name another folder")
    require_writable(folder / "1.json")
