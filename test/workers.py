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
_COMPILE = """
from gwo_scheduler.search.solve import warm_up
for algorithm in ("hybrid", "gwo", "ga", "pso"):
    warm_up(algorithm)
warm_up(with_rules=True)
"""
_COMPILER = pytest.StashKey()


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes(config):
    """Fills the kernels' cache while the workers collect. If it fails, tests name the cause."""
    compiler = config.stash[_COMPILER] = subprocess.Popen([sys.executable, "-c", _COMPILE])
    config.add_cleanup(compiler.wait)
    config.add_cleanup(compiler.kill)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_node_collection_finished(node):
    node.config.stash[_COMPILER].wait()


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
