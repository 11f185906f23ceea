"""Routes and hand driving in virtual time, judged by the simulator's true pose."""

import math
import random

import numpy as np
import pytest
from khepera.virtual_cell import PAPER_ROUTE, VirtualCell

from gwo_scheduler.floor.errors import RouteError
from gwo_scheduler.floor.geometry import Pose
from gwo_scheduler.floor.robot import Limits
from gwo_scheduler.vehicles.route import Step, Visit
from khepera_driver.localisation.drivetrain import Drivetrain, Velocity
from khepera_driver.localisation.odometry import Odometry
from khepera_driver.motion.driver import CONTROL_PERIOD
from khepera_driver.motion.settings import Settings
from khepera_driver.simulation.body import Body
from khepera_driver.simulation.flaws import FLAWLESS, Flaws
from khepera_driver.size_and_limits import KHEPERA

SPEED_UNIT = 0.008  # m/s


def assert_driven_well(cell):
    assert cell.outcome == (len(cell.visits), None)
    distance, turn = np.max(cell.stop_errors(), axis=0)
    assert distance < 0.01
    assert turn < math.radians(5)
    assert cell.body.collisions == 0


def at_speed(**options):
    cell = VirtualCell(**options)
    cell.start("M5", "M6")
    cell.run_until(lambda: min(cell.body.speeds) > 10)
    return cell


def test_late_cycles_do_no_harm():
    chance = random.Random(0)
    cell = VirtualCell()
    cell.drive(*PAPER_ROUTE, period=lambda: chance.choice([0.05] * 10 + [0.1, 0.15, 0.3]))
    assert_driven_well(cell)


@pytest.mark.parametrize(
    "limits", [KHEPERA.limits, Limits(0.04, 0.05, 0.5, 2), Limits(0.2, 2, 6, 30)]
)
def test_motion_keeps_to_its_limits_but_for_the_firmwares_rounding(limits):
    cell = VirtualCell(settings=Settings(limits=limits))
    cell.drive("M3", "M8", "M4", "M1")
    assert_driven_well(cell)
    left, right = np.array([speeds for _, speeds in cell.samples]).T * SPEED_UNIT
    window = 5  # cycles
    for speed, top, acceleration, rounding in [
        ((left + right) / 2, limits.max_linear_speed, limits.max_linear_acceleration, SPEED_UNIT),
        (
            (right - left) / 0.0525,
            limits.max_angular_speed,
            limits.max_angular_acceleration,
            2 * SPEED_UNIT / 0.0525,
        ),
    ]:
        assert np.abs(speed).max() <= top + rounding / 2 + 1e-9
        change = np.abs(speed[window:] - speed[:-window]).max()
        assert change <= acceleration * window * CONTROL_PERIOD + 1.5 * rounding


def test_steps_come_in_order_and_at_rest_and_a_wait_holds_the_robot():
    cell = VirtualCell()
    cell.start(Visit("M3", "P1", "milled", "P2"), Visit("M3"), Visit("M8", put_down="P2"))
    cell.run_for(30)
    assert cell.reports[-1].step is Step.WAITING
    cell.driver.release("milled")
    cell.run_until(lambda: cell.outcome)
    assert_driven_well(cell)
    assert [(report.visit, report.step) for report in cell.reports] == [
        *((0, step) for step in Step),
        *((1, step) for step in (Step.DRIVING, Step.DONE)),
        *((2, step) for step in (Step.DRIVING, Step.PUTTING_DOWN, Step.DONE)),
    ]
    assert not any(report.moving for report in cell.reports)
    assert len({report.true_pose for report in cell.reports[1:8]}) == 1


def test_a_stopped_route_leaves_the_robot_ready_for_the_next():
    cell = at_speed()
    cell.driver.stop("cancelled")
    assert (cell.outcome, cell.moving_at_end) == ((0, "cancelled"), False)
    cell.drive("M7")
    assert_driven_well(cell)


def test_a_route_is_not_disturbed_by_another_or_by_cmd_vel():
    cell = at_speed()
    with pytest.raises(RouteError, match="another route"):
        cell.driver.start_route([Visit("M1")], cell)
    with pytest.raises(ValueError, match="a route is being driven"):
        cell.driver.command(Velocity(-0.1), cell.now)
    cell.run_until(lambda: cell.outcome)
    assert_driven_well(cell)


def test_a_route_takes_over_from_hand_driving():
    cell = VirtualCell()
    cell.driver.command(Velocity(-0.1, 1.0), cell.now)
    cell.run_for(0.4)
    cell.drive("M2")
    assert_driven_well(cell)
    cell.run_for(1)
    assert cell.body.pose == cell.reports[-1].true_pose


def test_a_route_from_the_station_where_the_robot_waited_costs_next_to_no_time():
    cell = VirtualCell()
    cell.start(Visit("M3", wait_for="never"))
    cell.run_for(30)
    cell.driver.stop("cancelled")
    cancelled, pose = cell.now, cell.body.pose
    assert cell.drive("M3") == (1, None)
    assert cell.now - cancelled < 0.2
    assert cell.body.pose == pose


def test_the_emergency_stop_holds_until_it_is_released():
    cell = at_speed()
    assert cell.driver.emergency_stop()
    assert (cell.outcome, cell.moving_at_end) == ((0, "the emergency stop is engaged"), False)
    with pytest.raises(RouteError, match="emergency stop"):
        cell.start("M1")
    with pytest.raises(ValueError, match="emergency stop"):
        cell.driver.command(Velocity(0.1), cell.now)
    assert cell.driver.health(cell.now).emergency_stopped
    cell.run_for(1)
    held = cell.body.pose
    cell.driver.release_emergency_stop()
    cell.run_for(1)
    assert cell.body.pose == held
    cell.drive("M1")
    assert_driven_well(cell)


def test_a_gripper_carries_the_part_while_the_wheels_wait_for_it():
    cell = VirtualCell(gripper=True)
    cell.start(Visit("M2", pick_up="P1"), Visit("M3", put_down="P1"))
    cell.run_until(lambda: len(cell.reports) == 4)
    assert cell.turret.holding
    assert cell.reports[2].time - cell.reports[1].time == pytest.approx(
        KHEPERA.gripping_time, abs=0.2
    )
    assert cell.reports[2].true_pose == cell.reports[1].true_pose
    cell.run_until(lambda: cell.outcome)
    assert_driven_well(cell)
    assert not cell.turret.holding


def test_a_missing_part_ends_the_route_and_names_the_station():
    cell = VirtualCell(gripper=True)
    cell.turret.stocked = False
    assert cell.drive(Visit("M2", pick_up="P1")) == (0, "at M2: there is no part to pick up")
    assert not cell.blocked


def test_a_pick_up_that_was_cancelled_starts_afresh():
    cell = VirtualCell(gripper=True)
    cell.start(Visit("M2", pick_up="P1"))
    cell.run_until(lambda: len(cell.reports) == 2)
    cell.run_for(0.3)
    cell.driver.stop("cancelled")
    assert cell.drive(Visit("M3", pick_up="P1")) == (1, None)
    assert cell.turret.holding


def test_an_empty_route_is_refused():
    with pytest.raises(RouteError, match="no visits"):
        VirtualCell().start()


def test_a_robot_that_has_strayed_plans_again():
    cell = at_speed()
    cell.tick(0.1)
    cell.body.speeds = (4, 12)
    cell.tick(0.6)
    cell.run_until(lambda: cell.outcome)
    assert_driven_well(cell)
    assert len(cell.paths) == 3


def test_blocked_wheels_end_the_route():
    cell = at_speed()
    cell.body.advance = lambda _: None
    cell.run_until(lambda: cell.outcome)
    assert "on the way to M5: the robot did not arrive in time" in cell.outcome[1]
    assert not cell.moving_at_end


def test_an_unexpected_exception_stops_the_wheels():
    cell = at_speed()
    cell.driver.estimate.state = None
    with pytest.raises(TypeError):
        cell.tick()
    assert (cell.outcome, cell.moving_at_end) == ((0, "the driver failed"), False)


def test_travel_while_the_cable_was_out_is_counted_on_reconnecting():
    cell = at_speed()
    cell.line = lambda _: b""
    cell.run_for(0.5)
    assert cell.body.moving
    with pytest.raises(RouteError, match="no link to the robot: virtual port"):
        cell.start("M1")
    cell.line = cell.firmware.receive
    cell.driver.connect()
    assert not cell.body.moving
    cell.tick()
    assert cell.driver.estimate.pose.distance_to(cell.body.pose) < 0.001


def test_odometry_runs_on_across_the_counters_wrap():
    cell = VirtualCell(counters=(2147483000, 2147483500))
    cell.drive("M3")
    assert_driven_well(cell)
    assert cell.firmware.receive(b"H\n").startswith(b"h,-21474")


@pytest.mark.parametrize(
    "velocity", [Velocity(0.1, 0.0), Velocity(0.003, 0.0), Velocity(0.05, -0.1)]
)
def test_cmd_vel_is_right_on_average_though_speeds_come_in_steps(velocity):
    cell = VirtualCell(floor=None, flaws=FLAWLESS)
    for _ in range(201):
        cell.driver.command(velocity, cell.now)
        cell.tick()
    wanted = Pose().after_arc(10 * velocity.linear, 10 * velocity.angular)
    assert cell.body.pose.distance_to(wanted) < 0.003
    assert cell.driver.odometry.pose.distance_to(cell.body.pose) < 0.001


def test_cmd_vel_lasts_until_its_timeout():
    cell = VirtualCell(floor=None)
    cell.driver.command(Velocity(0.08), cell.now)
    cell.run_for(0.45)
    assert cell.body.speeds == (10, 10)
    assert cell.driver.odometry.velocity.linear == pytest.approx(0.08)
    cell.run_for(0.1)
    assert not cell.body.moving


@pytest.mark.parametrize("scale", [1.0, 4e306])
def test_too_fast_a_command_keeps_its_curve(scale):
    cell = VirtualCell(floor=None)
    cell.driver.command(Velocity(1.05 * scale, 40 * scale), cell.now)
    cell.tick()
    assert cell.body.speeds == (0, 127)


@pytest.mark.parametrize("velocity", [Velocity(math.nan, 0), Velocity(0, -math.inf)])
def test_a_command_that_is_not_finite_stops_the_wheels(velocity):
    cell = VirtualCell(floor=None)
    cell.driver.command(Velocity(0.08), cell.now)
    cell.tick()
    with pytest.raises(ValueError, match="not finite"):
        cell.driver.command(velocity, cell.now)
    assert not cell.body.moving
    cell.tick()
    assert not cell.body.moving


def test_the_covariance_matches_the_spread_of_slipping_robots():
    drivetrain = Drivetrain(
        wheel_slip=0.0005,
        wheel_separation_error=0.01,
        pulse_length_error=0,
        wheel_ratio_error=0.003,
    )
    moves = [(10, 10)] * 20 + [(-5, 5)] * 5 + [(12, 8)] * 15
    odometry = Odometry(drivetrain)
    for left, right in moves:
        odometry.update(left * SPEED_UNIT / 10, right * SPEED_UNIT / 10, 0.1)
    errors = []
    for seed in range(300):
        body = Body(None, Flaws(pulse_length_error=0, wheel_slip=0.0005, motor_lag=0), seed)
        for speeds in moves:
            body.speeds = speeds
            body.advance(0.1)
        truth, guess = body.pose, odometry.pose
        errors.append([truth.x - guess.x, truth.y - guess.y, truth.heading - guess.heading])
    whitened = np.linalg.solve(np.linalg.cholesky(odometry.covariance), np.transpose(errors))
    assert np.cov(whitened) == pytest.approx(np.eye(3), abs=0.25)
