"""The command's entry: its subcommands. Heavy imports wait until they are needed."""

import atexit
import gc
from collections.abc import Sequence

from gwo_scheduler.cli import check, compare, demo, init, pareto, report, show, solve, validate
from gwo_scheduler.documents.subcommands import run_subcommand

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
    # Collecting among Numba's many objects, as it loads and at exit, would slow a quick run.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    description = "Plans a manufacturing cell's machines and transport robots."
    return run_subcommand("gwo-scheduler", description, _COMMANDS, words)
