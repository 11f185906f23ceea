"""The estimated travel times, against legs that the driver drives in the simulator."""

import itertools
import math
import random
from dataclasses import replace

import numpy as np
import pytest
from khepera.virtual_cell import VirtualCell

from gwo_scheduler.floor.errors import RouteError
from gwo_scheduler.floor.geometry import Pose
from gwo_scheduler.floor.robot import Limits
from gwo_scheduler.floor.travel_times import TravelTimes
from gwo_scheduler.vehicles.route import Step
from khepera_driver.motion.settings import Settings
from khepera_driver.navigation.floor_yaml import load_floor
from khepera_driver.size_and_limits import KHEPERA
from support import ROOT

FLOORS = {
    "workshop": load_floor(ROOT / "benchmarks" / "floors" / "workshop.yaml"),
    **{name: load_floor(ROOT / "config" / "floors" / f"{name}.yaml") for name in ("lab", "paper")},
}
SETTINGS = {
    "default": Settings(),
    "fast": Settings(limits=Limits(0.2, 0.5, 5.0, 15.0)),
    "slow": Settings(limits=Limits(0.05, 0.1, 1.0, 3.0), clearance=0.025),
}


def times_on(floor, settings=SETTINGS["default"]):
    return TravelTimes(
        floor, replace(KHEPERA, limits=settings.limits, clearance=settings.clearance)
    )


@pytest.mark.parametrize(
    ("name", "robot"), [*itertools.product(["lab", "workshop"], SETTINGS), ("paper", "fast")]
)
def test_driven_legs_take_as_long_as_estimated(name, robot):
    floor, settings = FLOORS[name], SETTINGS[robot]
    stations = [s for s, _ in itertools.groupby(random.Random(4).choices([*floor.stations], k=16))]
    times = times_on(floor, settings)
    matrix = times.matrix([*floor.stations])
    legs = [matrix[start][goal] for start, goal in itertools.pairwise(stations)]
    estimated = np.array([times.seconds(floor.home, stations[0]), *legs])

    cell = VirtualCell(floor, seed=4, settings=settings)
    assert cell.drive(*stations) == (len(stations), None)
    begun = [report.time for report in cell.reports if report.step is Step.DRIVING]
    driven = np.diff([*begun, cell.now])
    assert driven.sum() == pytest.approx(estimated.sum(), rel=0.04)
    assert np.median(np.abs(driven - estimated)) < 0.25


@pytest.mark.parametrize("name", FLOORS)
def test_the_matrix_holds_the_times_of_single_legs(name):
    floor = FLOORS[name]
    times = times_on(floor)
    matrix = times.matrix([*floor.stations])
    for start, goal in itertools.permutations(floor.stations, 2):
        single = times.seconds(floor.stations[start].pose, goal)
        assert matrix[start][goal] == pytest.approx(single, abs=0.11)


def test_at_its_stop_the_robot_only_has_to_turn():
    floor = FLOORS["lab"]
    times, stop = times_on(floor), floor.stations["M1"].pose
    assert times.seconds(stop, "M1") < 0.5
    assert 1.5 < times.seconds(replace(stop, heading=stop.heading + math.pi), "M1") < 2.5


def test_a_station_that_is_unknown_or_out_of_reach_is_refused():
    floor = FLOORS["lab"]
    with pytest.raises(RouteError, match="unknown station 'stores'; did you mean 'store'"):
        times_on(floor).seconds(floor.home, "stores")
    with pytest.raises(RouteError, match="off the table"):
        times_on(floor).seconds(Pose(-1.0, 0.0), "M1")
    wall = ((0.0, 0.44), (0.9, 0.44), (0.9, 0.45), (0.0, 0.45))
    with pytest.raises(RouteError, match="from store to M3: no path"):
        times_on(replace(floor, obstacles=(wall,))).matrix(["store", "M1", "M3"])
