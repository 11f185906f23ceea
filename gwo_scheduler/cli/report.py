"""gwo-scheduler report: a logged run as one HTML page."""

import argparse
from pathlib import Path

from gwo_scheduler.documents.errors import InputError, printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("log", type=Path, metavar="RUN_LOG", help="the scheduler's run log")
    parser.add_argument("page", type=Path, metavar="OUT.html", help="the page to write")
    parser.add_argument(
        "--run",
        type=int,
        dest="number",
        metavar="N",
        help="which of the log's runs, counted from 1 (default: the last)",
    )


def run(arguments: argparse.Namespace) -> int:
    from gwo_scheduler.dispatch.events.run_log import read_runs
    from gwo_scheduler.formats.cell_robot import default_robot
    from gwo_scheduler.views.report.page import save_page

    log, page = arguments.log, arguments.page
    if page.suffix.lower() not in (".html", ".htm") or page.resolve() == log.resolve():
        raise InputError(f"{page}: the page needs a name of its own that ends in .html")
    runs = read_runs(log)
    number = len(runs) if arguments.number is None else arguments.number
    if not 1 <= number <= len(runs):
        raise InputError(f"{log}: has no such run; it holds {len(runs)}")
    history = runs[number - 1]
    save_page(history.summary(), history.state.began.floor, default_robot().radius, page)
    print(printable(f"Wrote run {number} of {len(runs)} to {page}"))
    return 0
