"""Picking up and putting down with the simulated turret, through the real protocol code."""

import pytest
from khepera.virtual_cell import WORKSHOP

from gwo_scheduler.floor.errors import RouteError
from khepera_driver.localisation.drivetrain import Drivetrain, Velocity
from khepera_driver.motion.driver import CONTROL_PERIOD
from khepera_driver.motion.wheels import Wheels
from khepera_driver.simulation.faults import Faults
from khepera_driver.simulation.robot import SimulatedRobot
from khepera_driver.simulation.virtual_time import VirtualTime
from khepera_driver.size_and_limits import KHEPERA


class AtStation:
    def __init__(self, gripper=True, seed=0):
        self.robot = SimulatedRobot(WORKSHOP, gripper=gripper, seed=seed)
        self.robot.body.pose = WORKSHOP.stations["M3"].pose
        self.turret = self.robot.turret
        self.time = VirtualTime(self.robot)
        self.restart_driver()

    def restart_driver(self):
        self.wheels = Wheels(self.time.connect, Drivetrain())
        self.wheels.connect()

    def handle(self, action, seconds=60.0):
        """How long it took, or None if it was still going on after these seconds."""
        began = self.time.now
        while (now := self.time.now) < began + seconds:
            self.wheels.read_travel()
            if self.wheels.handle(action, now):
                return now - began
            self.time.advance(now + CONTROL_PERIOD - self.time.now)
        return None


def test_without_a_gripper_handling_is_over_at_once():
    cell = AtStation(gripper=False)
    assert not cell.wheels.has_gripper
    assert cell.handle("pick_up") == 0


def test_each_action_takes_the_stated_time_and_may_be_repeated():
    cell = AtStation()
    for action, holding in (("pick_up", True), ("put_down", False)):
        assert cell.handle(action) == pytest.approx(KHEPERA.gripping_time, abs=0.06)
        assert (cell.turret.holding, cell.turret.arm) == (holding, 180)
        cell.restart_driver()
        cell.turret.stocked = False  # a part that was let go could not be had again
        assert cell.handle(action) is not None
        assert (cell.turret.holding, cell.turret.arm) == (holding, 180)


@pytest.mark.parametrize("after", [0.3, 0.9, 1.3, 1.7, 2.4])
@pytest.mark.parametrize("then", ["pick_up", "put_down"])
@pytest.mark.parametrize("first", ["pick_up", "put_down"])
def test_an_action_can_be_abandoned_at_any_point(first, then, after):
    cell = AtStation()
    if first == "put_down":
        cell.handle("pick_up")
    assert cell.handle(first, after) is None
    cell.wheels.abandon_handling()
    assert cell.handle(then) is not None
    assert (cell.turret.holding, cell.turret.arm) == (then == "pick_up", 180)


def test_an_arm_that_was_left_down_is_raised_for_driving_and_not_before():
    cell = AtStation()
    cell.handle("pick_up", 1.1)
    cell.wheels.abandon_handling()
    cell.wheels.drive(Velocity())
    assert cell.turret.arm_target == 240
    cell.wheels.drive(Velocity(-0.02))
    assert cell.turret.arm_target == 180


def test_a_missing_part_is_reported_with_the_arm_up():
    cell = AtStation()
    cell.turret.stocked = False
    with pytest.raises(RouteError, match="no part to pick up"):
        cell.handle("pick_up")
    assert cell.turret.arm == 180
    cell.turret.stocked = True
    cell.handle("pick_up")
    assert cell.turret.holding


def test_a_dropped_part_is_reported_once():
    cell = AtStation()
    cell.handle("pick_up", 2.3)
    cell.turret.holding = False
    with pytest.raises(RouteError, match="dropped while lifting"):
        cell.handle("pick_up")
    cell.handle("pick_up")
    cell.turret.holding = False
    with pytest.raises(RouteError, match="dropped on the way"):
        cell.handle("put_down")
    assert cell.handle("put_down") is not None


@pytest.mark.parametrize("seed", range(5))
def test_handling_survives_a_bad_line(seed):
    cell = AtStation(seed=seed)
    cell.robot.line.faults = Faults(damaged=0.05)
    for action in 5 * ["pick_up", "put_down"]:
        assert cell.handle(action) is not None
        assert cell.turret.holding == (action == "pick_up")
