"""Hooks that keep xdist's workers from repeating each other's work, or waiting for the last."""

import os
import subprocess
import sys

import pytest

# Longest first. Each worker starts on some of them, and the short tests even out the end.
LONG_FILES = (
    "test/test_manual.py",
    "test/ros/test_demo.py",
    "test/ros/test_live_cell.py",
    "test/ros/test_nav2.py",
    "test/khepera/calibration/test_calibration.py",
    "test/ros/test_cell.py",
    "test/release/test_stored_with_nodes.py",
    "test/ros/test_launch.py",
)
_IMPORTS = """
from gwo_scheduler.search.hybrid.needs import Needs
from gwo_scheduler.search.hybrid.relinking.hunters import *
from gwo_scheduler.search.warm_up import warm_up
"""
_COMPILE = (
    """
for algorithm in ("hybrid", "gwo", "ga", "pso"):
    warm_up(algorithm, Needs(hunter=TabuHunter))
""",
    """
for hunter in (DueDateHunter, BlockingHunter):
    warm_up("hybrid", Needs(rules=True, hunter=hunter))
""",
)
_COMPILERS = pytest.StashKey()


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes(config):
    """Fills the kernels' cache while the workers collect. If it fails, tests name the cause."""
    commands = [[sys.executable, "-c", _IMPORTS + program] for program in _COMPILE]
    config.stash[_COMPILERS] = list(map(subprocess.Popen, commands))
    for compiler in config.stash[_COMPILERS]:
        config.add_cleanup(compiler.wait)
        config.add_cleanup(compiler.kill)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_node_collection_finished(node):
    for compiler in node.config.stash[_COMPILERS]:
        compiler.wait()


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    """`--dist worksteal` cuts the list into equal shares, and moves tests off their ends."""
    workers = int(os.environ.get("PYTEST_XDIST_WORKER_COUNT", 1))
    if workers == 1:
        return
    long, short = {name: [] for name in LONG_FILES}, []
    for item in items:
        long.get(item.nodeid.partition("::")[0], short).append(item)
    ordered = []
    for worker in range(workers):
        size = (len(items) - len(ordered)) // (workers - worker)
        share = [item for name in LONG_FILES[worker::workers] for item in long[name]]
        room = max(0, size - len(share))
        ordered += share + short[:room]
        short = short[room:]
    items[:] = ordered + short
