"""`gwo-scheduler check`."""

import argparse
from pathlib import Path

from gwo_scheduler.cli.arguments import add_cell_arguments, cell_from
from gwo_scheduler.documents.errors import printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_cell_arguments(parser)
    parser.add_argument(
        "schedule", type=Path, metavar="SCHEDULE.json", help="or a table from `solve --table`"
    )


def run(arguments: argparse.Namespace) -> int:
    from gwo_scheduler.cli.printing import tell
    from gwo_scheduler.formats.schedules.schedule_json import read_schedule
    from gwo_scheduler.model.checker.check import check, check_claims
    from gwo_scheduler.model.schedule import measure

    cell, _ = cell_from(arguments)
    schedule, claims = read_schedule(arguments.schedule)
    if arguments.schedule.suffix.lower() == ".xlsx":
        tell("Only the sheets `operations`, `trips` and `summary` are checked.")
    faults = check(cell, schedule) or check_claims(cell, schedule, claims)
    if faults:
        lines = [f"{arguments.schedule} fails the check for {cell.name}:", *faults]
        print(printable("\n  ".join(lines)))
        return 1
    metrics = measure(cell, schedule)
    tardiness = "" if metrics.tardiness is None else f", tardiness {metrics.tardiness:.10g}"
    print(
        f"feasible: makespan {metrics.makespan:.10g},"
        f" travel {metrics.travel:.10g}, loaded {metrics.loaded:.10g}{tardiness}"
    )
    return 0
