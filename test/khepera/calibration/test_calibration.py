"""The calibration in virtual time, through the real protocol, against the simulator's truth."""

import math
from dataclasses import replace

import pytest
import yaml
from khepera.virtual_calibration import FLOORS, Workbench

from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.floor.floor import Station
from gwo_scheduler.floor.geometry import Pose
from khepera_driver.calibration.errors import CalibrationError
from khepera_driver.calibration.parameter_file import parameter_file
from khepera_driver.calibration.results import Calibration
from khepera_driver.localisation.drivetrain import Drivetrain
from khepera_driver.localisation.infrared import SENSORS, Infrared
from khepera_driver.protocol.errors import LinkError
from khepera_driver.simulation.faults import Faults

LAB, PAPER = FLOORS["lab"], FLOORS["workshop"]


def box(x, y, half):
    return ((x - half, y - half), (x + half, y - half), (x + half, y + half), (x - half, y + half))


def require_true(bench, found):
    body = bench.robot.body
    for name, worst in (
        ("pulse_length", 0.005),
        ("wheel_separation", 0.005),
        ("wheel_ratio", 1e-3),
    ):
        error = abs(getattr(found.drivetrain, name) / getattr(body.drivetrain, name) - 1)
        assert error < min(worst, 3 * getattr(found.drivetrain, f"{name}_error")), name
    assert body.pose.distance_to(bench.floor.home) < 0.005
    assert body.collisions == 0
    assert not body.moving


def require_failure(bench, error, reason):
    with pytest.raises(error, match=reason):
        bench.calibrate()
    assert not bench.robot.body.moving
    assert bench.robot.body.collisions == 0


def test_it_finds_the_wheels_and_each_sensors_curve():
    bench = Workbench(FLOORS["paper"], seed=2, gripper=True)
    found = bench.calibrate()
    require_true(bench, found)

    body, infrared = bench.robot.body, found.infrared
    for sensor in range(SENSORS):
        for distance in (0.015, 0.03):
            # This sensor alone, square to the table's left edge.
            body.pose = Pose(distance, 0.47, math.pi).compose(infrared.mount(sensor).inverse())
            reading = sum(body.proximity()[sensor] for _ in range(20)) / 20
            response = (reading - infrared.floors[sensor]) / infrared.gains[sensor]
            assert infrared.distance_at(response) == pytest.approx(distance, rel=0.15)


@pytest.mark.parametrize(
    ("floor", "sizes"),
    [
        ("workshop", {"pulse_length": 0.08e-3, "wheel_separation": 0.056, "wheel_ratio": 1.01}),
        ("lab", {"pulse_length": 0.0833e-3, "wheel_separation": 0.0516, "wheel_ratio": 0.99}),
    ],
)
def test_it_copes_with_the_extremes_of_the_sources_and_a_careless_start(floor, sizes):
    bench = Workbench(FLOORS[floor], seed=3)
    body = bench.robot.body
    body.drivetrain = replace(body.drivetrain, **sizes)
    body.pose = body.pose.compose(Pose(0.003, -0.003, math.radians(3)))
    require_true(bench, bench.calibrate())


def test_it_rides_out_a_slow_line_that_damages_replies():
    bench = Workbench(LAB, seed=4, baud=9600, faults=Faults(damaged=0.02))
    require_true(bench, bench.calibrate())


def test_a_machine_that_is_not_as_mapped_is_named():
    machine = PAPER.stations["M6"]
    moved = replace(machine, footprint=tuple((x - 0.015, y) for x, y in machine.footprint))
    bench = Workbench(PAPER, real=replace(PAPER, stations={**PAPER.stations, "M6": moved}))
    require_failure(bench, CalibrationError, "disagree on the place of .*M6")


def test_a_missing_machine_is_named():
    others = {name: station for name, station in PAPER.stations.items() if name != "M2"}
    bench = Workbench(PAPER, real=replace(PAPER, stations=others))
    require_failure(bench, CalibrationError, "can't see M2")


def test_it_stops_short_of_something_in_its_way():
    bench = Workbench(LAB)
    bench.robot.body.add_obstacle("mug", box(0.53, 0.23, 0.025))
    require_failure(bench, CalibrationError, "something is in the way")


def test_a_dead_sensor_is_named(monkeypatch):
    bench = Workbench(LAB)
    read = bench.robot.body.proximity
    monkeypatch.setattr(bench.robot.body, "proximity", lambda: (*read()[:6], 60, read()[7]))
    require_failure(bench, CalibrationError, "sensor 6 hardly responds")


def test_stalled_wheels_are_noticed(monkeypatch):
    bench = Workbench(LAB)
    monkeypatch.setattr(bench.robot.body, "advance", lambda _: None)
    require_failure(bench, CalibrationError, "are they blocked")


def test_a_reset_ends_it():
    bench = Workbench(LAB)
    bench.at(4.0, bench.robot.line.reset_robot)
    require_failure(bench, CalibrationError, "counters were lost")


def test_a_line_that_goes_quiet_ends_it():
    bench = Workbench(LAB)
    bench.at(4.0, lambda: setattr(bench.robot.line, "faults", Faults(missing=1.0)))
    require_failure(bench, LinkError, "virtual port")


def test_any_error_stops_the_wheels():
    def fail():
        assert bench.robot.body.moving
        raise ZeroDivisionError

    bench = Workbench(LAB)
    bench.at(3.0, fail)
    require_failure(bench, ZeroDivisionError, None)


@pytest.mark.parametrize(
    ("machine", "reason"),
    [
        (box(0.45, 0.3, 0.02), "flat side of 60 mm"),
        (box(0.45, 0.0, 0.06), "stand two boxes on the table"),
    ],
)
def test_a_poor_floor_is_refused_before_the_robot_is_touched(machine, reason):
    bench = Workbench(replace(LAB, stations={"M": Station(LAB.home, machine)}, obstacles=()))
    require_failure(bench, InputError, reason)
    assert bench.monotonic() == 0


def test_the_file_holds_a_version_and_otherwise_only_floats():
    text = parameter_file(Calibration(Drivetrain(), Infrared(floors=(70, 1.5) * 4)))
    parameters = yaml.safe_load(text)["/**"]["ros__parameters"]
    assert parameters.pop("calibration_format") == 1
    assert parameters["pulse_length"] == Drivetrain.pulse_length
    for value in parameters.values():
        assert set(map(type, value if isinstance(value, list) else [value])) == {float}
