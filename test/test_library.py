"""The public Python calls take ordinary values, and refuse others with InputError."""

from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest

import gwo_scheduler as gwo
from khepera_driver.navigation.floor_yaml import load_floor
from khepera_driver.protocol.khepera import Khepera
from khepera_driver.simulation.faults import Faults
from khepera_driver.simulation.flaws import Flaws
from khepera_driver.simulation.robot import SimulatedRobot
from khepera_driver.simulation.simulator import Simulator
from khepera_driver.simulation.virtual_time import VirtualTime

CELL = gwo.load_cell("paper")


@pytest.fixture(scope="module")
def result():
    return gwo.solve(CELL, seed=3, iterations=2, population=4, threads=1)


@pytest.mark.parametrize("kind", [np.int64, np.uint8, np.uint64, np.float32, np.array, Decimal])
def test_any_kind_of_number_gives_the_same_schedule(kind, result, tmp_path):
    numbers = {"seed": 3, "iterations": 2, "population": 4, "threads": 1, "time_limit": 100}
    cell = gwo.load_cell("paper", robots=kind(1)).with_parts(np.array(["P1", "P2", "P3"]))
    other = gwo.solve(cell, **{name: kind(value) for name, value in numbers.items()})
    gwo.save_schedule(other, tmp_path / "plan.json")
    assert gwo.load_schedule(tmp_path / "plan.json") == result.schedule


def test_none_means_the_default():
    given = gwo.solve(CELL, seed=None, algorithm=None, iterations=1)
    assert given.schedule == gwo.solve(CELL, iterations=1).schedule


def test_one_name_is_a_list_of_one():
    assert [part.name for part in CELL.with_parts("P2").parts] == ["P2"]


def test_a_schedule_edited_with_numpy_is_saved(result, tmp_path):
    first = replace(result.schedule.operations[0], start=np.float32(0.5), end=np.int64(2))
    gwo.save_schedule(replace(result, schedule=gwo.Schedule((first,), ())), tmp_path / "plan.json")
    assert gwo.load_schedule(tmp_path / "plan.json").operations == (first,)


def test_the_simulated_robot_takes_numpy_numbers():
    def counters_after_a_drive(whole, real):
        flaws = Flaws(motor_lag=real(0.125))
        robot = SimulatedRobot(seed=whole(3), flaws=flaws, counters=(whole(100), whole(100)))
        time = VirtualTime(robot)
        khepera = time.connect()
        khepera.set_speeds(whole(10), whole(12))
        time.advance(1.0)
        return khepera.read_counters(), robot.body.pose

    assert counters_after_a_drive(np.int8, np.float32) == counters_after_a_drive(int, float)


BAD_CALLS = {
    "unknown part 'P9'": lambda _: CELL.with_parts(["P9"]),
    "no part is named": lambda _: CELL.with_parts([]),
    "list of names, not None": lambda _: CELL.with_parts(None),
    "unknown part a list": lambda _: CELL.with_parts([["P1"]]),
    "more than 20,000": lambda _: CELL.with_parts(["P1"] * 20_000),
    "must be a Cell, not 'paper'": lambda _: gwo.solve("paper"),
    "seed must be a whole number .* not 1.5": lambda _: gwo.solve(CELL, seed=1.5),
    "seed must be a whole number .* not '3'": lambda _: gwo.solve(CELL, seed=np.str_("3")),
    "seed must be a whole number .* not nan": lambda _: gwo.solve(CELL, seed=np.nan),
    "seed must be .* not a ndarray": lambda _: gwo.solve(CELL, seed=np.arange(2)),
    "iterations must be": lambda _: gwo.solve(CELL, iterations=10**5000),
    "positive number, not '5'": lambda _: gwo.solve(CELL, time_limit="5"),
    "not a timedelta64": lambda _: gwo.solve(CELL, time_limit=np.timedelta64(1, "ms")),
    "unknown objective 3": lambda _: gwo.solve(CELL, objective=3),
    "unknown algorithm a list": lambda _: gwo.solve(CELL, algorithm=["gwo"]),
    "should_stop must be a function": lambda _: gwo.solve(CELL, should_stop=True),
    "cell must be a file's name": lambda _: gwo.load_cell(None),
    "travel table must be": lambda _: gwo.load_cell("paper", travel=3),
    "encoding must be": lambda _: gwo.load_cell("paper", encoding=1252),
    "robots must be": lambda _: gwo.load_cell("paper", robots=1.5),
    "must be a Schedule, not a Result": lambda result: gwo.check(CELL, result),
    "must be a Result, not a Schedule": lambda result: gwo.save_schedule(result.schedule, "x"),
    "can't be a file's name": lambda result: gwo.save_schedule(result, "a\0b"),
    "file must be": lambda _: gwo.load_schedule(None),
    "not of the cell": lambda result: gwo.save_gantt(CELL.with_parts(["P1"]), result, "x.png"),
    "title must be": lambda result: gwo.save_gantt(CELL, result, "x.png", 3),
    "nowhere.yaml: can't be read": lambda _: load_floor("nowhere.yaml"),
    "port must be": lambda _: Khepera(None),
    "baud rate must be": lambda _: Khepera("port", baud="fast"),
    "wheel speeds": lambda _: VirtualTime(SimulatedRobot()).connect().set_speeds(0.5, 0),
    "must be a Floor": lambda _: SimulatedRobot("floor.yaml"),
    "counters must be a pair": lambda _: SimulatedRobot(counters=3),
    "motor_lag must be": lambda _: Flaws(motor_lag="slow"),
    "missing must be": lambda _: Faults(missing=-1),
    "speed must be": lambda _: Simulator(speed=0),
}


@pytest.mark.parametrize("message", BAD_CALLS)
def test_bad_input_raises_input_error(message, result, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(gwo.InputError, match=message):
        BAD_CALLS[message](result)
