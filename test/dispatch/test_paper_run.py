"""The paper's cell on its floor, with the real driver in virtual time."""

import itertools

import numpy as np
import pytest
from dispatch.virtual_run import bundled

from benchmarks.live.robots import DrivenRobot
from benchmarks.live.scheduler import Planner, VirtualScheduler
from gwo_scheduler import solve
from gwo_scheduler.dispatch.options import Options
from gwo_scheduler.floor.travel_times import TravelTimes
from gwo_scheduler.formats.cell_robot import robot_from


@pytest.mark.parametrize(("objective", "seed"), [("travel", 0), ("travel", 1), ("makespan", 2)])
def test_the_robot_drives_what_was_planned(tmp_path, objective, seed):
    cell, floor, _ = bundled("paper")
    plan = solve(cell, objective=objective, seed=seed, iterations=3, threads=1)
    robot = DrivenRobot(cell, floor, seed)
    run = VirtualScheduler(cell, floor, robot, Planner(plan), Options(), tmp_path / "log")
    run.order()
    driven = run.finish().driven.metrics
    # The rest of the 15% is for the hand-over between nodes.
    assert driven.travel == pytest.approx(plan.metrics.travel, rel=0.08)
    assert driven.makespan == pytest.approx(plan.metrics.makespan, rel=0.05)
    assert len(robot.misses) == len(plan.schedule.trips) + 1
    assert max(robot.misses) < 0.01
    assert robot.simulated.body.collisions == 0


def test_the_floor_follows_all_of_the_papers_travel_times():
    cell, floor, _ = bundled("paper")
    times = TravelTimes(floor, robot_from(cell.robot)).matrix(cell.stations)
    legs = itertools.permutations(cell.stations, 2)
    assert np.mean([abs(times[a][b] - cell.transport.time(a, b)) for a, b in legs]) < 1.25
