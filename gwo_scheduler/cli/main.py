"""The command's entry: subcommands and exit statuses. Heavy imports wait until they are needed."""

import argparse
import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence

from gwo_scheduler.cli import check, compare, demo, init, pareto, report, show, solve, validate
from khepera_driver.documents.errors import InputError, printable

_COMMANDS = {
    "init": (init, "write a commented cell and floor to start from"),
    "validate": (validate, "report every fault in a cell, its tables or a floor"),
    "show": (show, "draw a cell's process networks and its floor"),
    "solve": (solve, "plan a cell"),
    "check": (check, "check that a schedule is feasible for a cell"),
    "compare": (compare, "compare GWO, GA, PSO and the hybrid on equal evaluations"),
    "pareto": (pareto, "find the trade-offs between makespan and travel"),
    "demo": (demo, "plan a cell and drive it in the simulator, over ROS 2"),
    "report": (report, "show a logged run as one HTML page"),
}


def main(words: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="gwo-scheduler",
        description="Plans a manufacturing cell's machines and transport robots.",
        epilog="Exit status: 0 done, 1 the work failed, 2 bad input or usage.",
    )
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")
    for name, (module, purpose) in _COMMANDS.items():
        # An abbreviation that works today could be made ambiguous by tomorrow's flag.
        command = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    arguments = parser.parse_args(words)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # its encoding may lack a name's letters
    # Collecting among Numba's many objects, as it loads and at exit, would slow a quick run.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    try:
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except InputError as error:
        for line in printable(str(error)).splitlines():
            print(f"error: {line}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:
        # The reader, such as `head`, has left. Python would fail again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return status
