"""The pose filter with late, wrong and absent measurements, judged by the simulator's true pose."""

import math
from dataclasses import replace

import numpy as np
import pytest
from khepera.virtual_cell import PAPER_ROUTE, WORKSHOP, VirtualCell

from gwo_scheduler.floor.geometry import Pose
from khepera_driver.localisation.drivetrain import Drivetrain, Velocity
from khepera_driver.localisation.external_pose import ExternalPose
from khepera_driver.localisation.infrared import Infrared
from khepera_driver.motion.settings import Settings
from khepera_driver.simulation.camera import CameraSettings
from khepera_driver.simulation.flaws import FLAWLESS

NO_CAMERA = CameraSettings(rate=0)
CAMERA_NOISE = np.diag(np.square([0.003, 0.003, math.radians(2)]))
RVIZ_COVARIANCE = np.diag([0.25, 0.25, 0.0685])


def error(cell):
    return cell.driver.estimate.pose.distance_to(cell.body.pose)


def health(cell):
    return cell.driver.health(cell.now)


def assert_stops_within(cell, distance):
    assert cell.outcome == (len(cell.visits), None)
    assert max(miss for miss, _ in cell.stop_errors()) < distance
    assert cell.body.collisions == 0


def test_the_filter_learns_the_wheels_and_leaves_the_odometry_alone():
    cell = VirtualCell()
    cell.start(*PAPER_ROUTE)
    while not cell.outcome:
        before, truly_before = cell.driver.odometry.pose, cell.body.pose
        cell.tick()
        step = cell.driver.odometry.pose.distance_to(before)
        assert step == pytest.approx(cell.body.pose.distance_to(truly_before), abs=0.0003)
    true = cell.body.drivetrain
    for pulses in ((1000, 1000), (-500, 500)):
        learnt = cell.driver.estimate.arc(*Drivetrain().travel(*pulses))
        assert learnt == pytest.approx(true.arc(*true.travel(*pulses)), rel=0.003, abs=0.0008)


@pytest.mark.parametrize(
    "camera",
    [
        CameraSettings(delay=1.5),
        CameraSettings(outliers=0.2, dropouts=0.2),
        CameraSettings(rate=20, delay=0),
    ],
)
def test_a_late_wrong_or_fast_camera_still_brings_the_robot_to_its_stops(camera):
    cell = VirtualCell(camera=camera)
    cell.drive(*PAPER_ROUTE[:5])
    assert_stops_within(cell, 0.01)
    assert health(cell).relocations == 0
    assert (health(cell).external_poses_rejected > 3) == (camera.outliers > 0)


def test_the_robot_drives_on_by_infrared_when_the_camera_goes():
    cell = VirtualCell()
    cell.drive(*PAPER_ROUTE[:4])
    cell.camera.settings = NO_CAMERA
    cell.drive(*PAPER_ROUTE[4:], "M5", "M7")
    assert_stops_within(cell, 0.01)
    assert health(cell).external_pose_age > 30


def test_a_frozen_camera_is_not_believed_once_the_robot_rests():
    cell = VirtualCell()
    cell.drive(*PAPER_ROUTE[:3])
    frozen = cell.body.pose
    cell.camera.watch = lambda _, now: [ExternalPose(frozen, CAMERA_NOISE, now)]
    cell.drive("M2")
    cell.run_for(5)
    assert error(cell) < 0.01
    assert health(cell).external_pose_problem == "it stays the same while the robot moves"


@pytest.mark.parametrize(("turn", "heading_noise"), [(2.0, math.radians(2)), (0.1, 100.0)])
def test_a_robot_that_was_carried_off_is_found_by_the_camera(turn, heading_noise):
    cell = VirtualCell(camera=CameraSettings(heading_noise=heading_noise))
    cell.run_for(2)
    cell.body.pose = Pose(0.7, 0.5, cell.body.pose.heading + turn)
    cell.run_for(1)
    assert "from the estimate" in health(cell).external_pose_problem
    assert cell.driver.estimate.pose.distance_to(WORKSHOP.home) < 0.003
    cell.run_for(2)
    assert health(cell).relocations == 1
    cell.drive("M7", "M6")
    assert_stops_within(cell, 0.01)


def test_a_robot_that_was_knocked_in_mid_leg_recovers():
    cell = VirtualCell()
    cell.start("M3", "M8")
    cell.run_for(2)
    cell.body.pose = cell.body.pose.compose(Pose(0.0, -0.025, -0.1))
    cell.run_until(lambda: cell.outcome)
    assert_stops_within(cell, 0.01)


def test_a_stuck_robot_whose_wheels_spin_is_not_said_to_have_arrived():
    cell = VirtualCell()
    cell.start("M2")
    cell.run_for(2)
    stuck = cell.body.pose
    while not cell.outcome:
        cell.body.pose = stuck
        cell.tick()
    assert cell.outcome[0] == 0
    assert not cell.moving_at_end


def test_infrared_alone_recovers_from_a_nudge():
    cell = VirtualCell()
    cell.drive(*PAPER_ROUTE[:5])
    cell.camera.settings = NO_CAMERA
    cell.run_for(1)
    cell.body.pose = cell.body.pose.compose(Pose(0.012, 0.0, 0.0))
    cell.drive("M1", "M6", "M7", "M6", "M4", "M2")
    assert cell.outcome == (6, None)
    assert error(cell) < 0.005


@pytest.mark.parametrize(("age", "problem"), [(10, "10.0 s old"), (-10, "10.0 s ahead")])
def test_a_pose_from_another_clock_is_rejected_with_the_reason(age, problem):
    cell = VirtualCell(camera=NO_CAMERA)
    cell.run_for(20)
    cell.driver.observe_pose(ExternalPose(cell.body.pose, CAMERA_NOISE, cell.now + 0.05 - age))
    cell.tick()
    assert problem in health(cell).external_pose_problem
    assert health(cell).external_pose_age is None


@pytest.mark.parametrize(
    ("pose", "covariance"),
    [
        (Pose(math.nan, 0, 0), CAMERA_NOISE),
        (WORKSHOP.home, np.full((3, 3), math.inf)),
        (WORKSHOP.home, -CAMERA_NOISE),
    ],
)
def test_a_pose_that_makes_no_sense_is_refused(pose, covariance):
    driver = VirtualCell().driver
    with pytest.raises(ValueError, match="is not"):
        driver.observe_pose(ExternalPose(pose, covariance, 0.0))
    with pytest.raises(ValueError, match="is not"):
        driver.set_pose(pose, covariance)
    assert driver.estimate.pose == WORKSHOP.home


def test_the_pose_cannot_be_set_inside_a_machine():
    with pytest.raises(ValueError, match="inside an obstacle"):
        VirtualCell().driver.set_pose(Pose(0.91, 0.07))


@pytest.mark.parametrize(
    ("x", "covariance"),
    [(0.66, np.zeros((3, 3))), (0.66, np.full((3, 3), 1e300)), (1e300, CAMERA_NOISE)],
)
def test_extreme_poses_leave_the_filter_sound(x, covariance):
    cell = VirtualCell(camera=NO_CAMERA)
    for _ in range(60):
        cell.driver.observe_pose(ExternalPose(replace(WORKSHOP.home, x=x), covariance, cell.now))
        cell.tick()
    assert error(cell) < 0.001
    assert np.linalg.eigvalsh(cell.driver.estimate.covariance).min() > 0


def test_a_robot_that_is_too_unsure_stops_says_so_and_goes_on_once_it_is_placed():
    settings = Settings(infrared_localisation=False)
    cell = VirtualCell(settings=settings, camera=NO_CAMERA)
    _, failure = cell.drive(*PAPER_ROUTE)
    assert "too unsure of the pose to go on" in failure
    assert (cell.moving_at_end, cell.blocked, cell.body.collisions) == (False, False, 0)
    assert health(cell).too_unsure
    odometry = cell.driver.odometry.pose
    cell.body.pose = WORKSHOP.stations["M7"].pose
    cell.driver.set_pose(cell.body.pose, RVIZ_COVARIANCE)
    assert cell.driver.odometry.pose == odometry
    cell.drive("M8")
    assert_stops_within(cell, 0.015)


def test_resting_at_a_wall_does_not_make_the_filter_surer():
    cell = VirtualCell(camera=NO_CAMERA)
    cell.drive("M1")
    cell.run_for(1)
    covariance = cell.driver.estimate.covariance
    cell.run_for(30)
    assert cell.driver.estimate.covariance == pytest.approx(covariance)


def test_ranges_show_the_machine_ahead_and_nothing_behind_whatever_the_sensors_floors():
    cell = VirtualCell()
    assert cell.driver.ranges is None
    cell.drive("M3", "M1")
    for _ in range(8):
        cell.driver.command(Velocity(0.04), cell.now)
        cell.tick()
    ranges = cell.driver.ranges
    true_gap = cell.body.pose.y - 0.1 - Infrared().xs[2]
    assert ranges[2:4] == pytest.approx([true_gap] * 2, abs=0.003)
    assert ranges[6:] == (math.inf, math.inf)


@pytest.mark.parametrize("change", [-40, 40])
def test_floors_are_learnt_anew_when_the_light_changes(change):
    cell = VirtualCell(floor=None, flaws=FLAWLESS)
    cell.run_for(1)
    proximity = cell.body.proximity
    cell.body.proximity = lambda: tuple(reading + change for reading in proximity())
    for _ in range(400):
        cell.driver.command(Velocity(0.1), cell.now)
        cell.tick()
    assert cell.driver.ranges == (math.inf,) * 8
    cell.body.proximity = lambda: tuple(reading + change + 210 for reading in proximity())
    cell.tick()
    assert cell.driver.ranges == pytest.approx([0.02] * 8, abs=0.0005)


@pytest.mark.parametrize("distance", [0.011, 0.02, 0.049])
def test_the_infrared_models_distance_undoes_its_response(distance):
    infrared = Infrared()
    assert infrared.distance_at(infrared.response(distance)) == pytest.approx(distance)
