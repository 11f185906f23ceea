"""Each fault of the line in mid-leg, in virtual time: what the wheels did, and what was told."""

import math
from dataclasses import replace
from unittest.mock import Mock

import pytest
from khepera.virtual_cell import WORKSHOP

from gwo_scheduler.floor.errors import RouteError
from gwo_scheduler.vehicles.route import Visit
from khepera_driver.localisation.drivetrain import Velocity
from khepera_driver.motion.driver import CONTROL_PERIOD, Driver
from khepera_driver.motion.settings import Settings
from khepera_driver.protocol.errors import LinkError
from khepera_driver.simulation.faults import REPLY_FAULTS, Faults
from khepera_driver.simulation.flaws import FLAWLESS, Flaws
from khepera_driver.simulation.robot import SimulatedRobot
from khepera_driver.simulation.virtual_time import VirtualTime

# Exact wheels and no camera, so that any error in the pose is the line's doing.
ONLY_LAG = replace(FLAWLESS, motor_lag=Flaws.motor_lag)
WHEELS_ALONE = Settings(infrared_localisation=False, max_uncertainty=1.0)
STATION = WORKSHOP.stations["M5"].pose


class Leg:
    """A robot at full speed on its way to a station."""

    def __init__(self, **options):
        robot = SimulatedRobot(WORKSHOP, flaws=ONLY_LAG, **options)
        self.body, self.line, self.time = robot.body, robot.line, VirtualTime(robot)
        self.driver = Driver(self.time.connect, WORKSHOP, WHEELS_ALONE)
        self.health = self.driver.link_health
        self.worst_error = 0.0  # of the published pose
        self.requests = []  # as they reached the robot, each with its time
        self._mended_at = math.inf
        self._receive, robot.firmware.receive = robot.firmware.receive, self._overhear
        self.start()
        self.run_until(lambda: min(self.body.speeds) > 10)
        self.requests.clear()
        self.began = self.time.now

    def _overhear(self, data):
        self.requests.append((self.time.now, data))
        if self.time.now >= self._mended_at:
            self.line.faults = Faults()
        return self._receive(data)

    def start(self):
        self.client = Mock()
        self.driver.start_route([Visit("M5")], self.client)

    @property
    def ended(self):
        return self.client.route_ended.called

    @property
    def failure(self):
        return self.client.route_ended.call_args.args[1]

    @property
    def stopped_after(self):
        return min(time for time, data in self.requests if data == b"D,0,0\n") - self.began

    def run_until(self, condition):
        while not condition():
            assert self.time.now < 600
            began, before = self.time.now, self.body.pose
            if self.driver.cycle(began):
                # The counters were read at some time within the cycle.
                pose, after = self.driver.estimate.pose, self.body.pose
                detour = pose.distance_to(before) + pose.distance_to(after)
                self.worst_error = max(self.worst_error, (detour - before.distance_to(after)) / 2)
            self.time.advance(began + CONTROL_PERIOD - self.time.now)

    def suffer(self, faults, seconds):
        """Returns shortly before the fault ends."""
        self.line.faults, self._mended_at = faults, self.time.now + seconds
        self.run_until(lambda: self.time.now >= self._mended_at - 0.6)

    def assert_arrives(self, within=0.002):
        self.run_until(lambda: self.ended)
        assert self.failure is None
        assert self.worst_error < within
        assert self.body.pose.distance_to(STATION) < 0.003 + within
        assert (self.body.moving, self.body.collisions) == (False, 0)


@pytest.mark.parametrize("baud", [9600, 38400])
@pytest.mark.parametrize("fault", [*REPLY_FAULTS, "damaged", "changed_request"])
def test_a_fault_in_one_message_of_twenty_is_ridden_out(fault, baud):
    leg = Leg(baud=baud)
    leg.line.faults = Faults(**{fault: 0.05})
    leg.assert_arrives()
    assert leg.health.connections == 1
    assert leg.health.resets == 0
    if fault not in ("split", "changed_request"):  # which leave every reply true
        assert leg.health.faults > 0


def test_a_sound_line_raises_no_doubt_and_asks_nothing_twice():
    leg = Leg()
    leg.assert_arrives(within=0.0003)
    assert leg.health.faults == 0
    letters = [data[:1] for _, data in leg.requests]
    assert letters.count(b"H") == letters.count(b"D")


@pytest.mark.parametrize("place", range(1, 7))
def test_a_changed_digit_in_any_place_does_not_move_the_pose(place):
    leg = Leg(counters=(3_000_000, 3_000_000))
    firmware = leg.time.robot.firmware
    receive, changes = firmware.receive, [10**place]

    def change_once(data):
        reply = receive(data)
        if data == b"H\n" and changes:
            _, left, right = reply.split(b",")
            return b"h,%d,%b" % (int(left) + 2 * changes.pop(), right)
        return reply

    firmware.receive = change_once
    leg.assert_arrives(within=0.0003)
    assert leg.health.doubted_readings == 1


def test_a_damaged_speed_lasts_one_cycle_and_its_travel_is_counted():
    leg = Leg()
    leg.body.speeds = (72, leg.body.speeds[1])
    leg.time.advance(CONTROL_PERIOD)
    leg.driver.cycle(leg.time.now)
    assert max(leg.body.speeds) < 30
    leg.assert_arrives()


def test_a_damaged_last_stop_does_not_leave_the_robot_driving():
    for seed in range(10):
        leg = Leg(seed=seed)
        leg.line.faults = Faults(changed_request=0.3)
        leg.driver.close("done")
        assert not leg.body.moving


def test_an_emergency_stop_that_is_lost_says_so_and_is_sent_again():
    leg = Leg()
    leg.line.faults = Faults(cut=True)
    assert not leg.driver.emergency_stop()
    assert (leg.driver.link_fault, leg.body.moving) == (None, True)
    leg.time.advance(0.01)
    leg.line.faults = Faults()
    leg.driver.cycle(leg.time.now)
    assert not leg.body.moving


def test_stale_lines_and_an_old_banner_change_nothing():
    leg = Leg(counters=(50_000, 50_000))
    leg.line.inject(b"h,7,7\r\nd\r\nROM of minirobot KHEPERA, 1998\r\nSerial Comm")
    leg.assert_arrives(within=0.0003)
    assert leg.health.resets == 0


def test_the_counters_wrap_unnoticed():
    leg = Leg(counters=(2**31 - 3000, 2**31 - 4000))
    leg.assert_arrives(within=0.0003)
    assert leg.time.robot.firmware.receive(b"H\n").startswith(b"h,-2147")
    assert leg.health.faults == 0


@pytest.mark.parametrize("baud", [9600, 38400])
def test_a_second_of_silence_is_waited_out_at_rest(baud):
    leg = Leg(baud=baud)
    leg.suffer(Faults(missing=1), 1.0)
    assert leg.stopped_after < 0.2
    assert not leg.body.moving
    leg.assert_arrives()
    assert leg.health.connections == 1


def test_a_slow_line_slows_the_robot():
    leg = Leg()
    leg.suffer(Faults(late=1, lateness=0.2), 4)
    assert max(leg.body.speeds) <= 3
    leg.assert_arrives()


@pytest.mark.parametrize("banner", [True, False])
def test_a_reset_is_ridden_out_and_its_lost_travel_admitted(banner):
    leg = Leg()
    uncertainty = leg.driver.estimate.uncertainty
    leg.line.reset_robot() if banner else leg.time.robot.firmware.restart()
    leg.run_until(lambda: leg.health.resets)
    assert leg.driver.estimate.uncertainty > uncertainty
    leg.assert_arrives(within=0.006)  # a cycle's travel
    assert (leg.health.resets, leg.health.connections) == (1, 1)


@pytest.mark.parametrize("baud", [9600, 38400])
@pytest.mark.parametrize(
    ("faults", "told"),
    [
        (Faults(missing=1), "got no answer"),
        (Faults(late=1, lateness=3), "got no answer"),
        (Faults(lost_byte=1), "1.4 s of faults"),
        (Faults(garbled=1), "1.4 s of faults"),
    ],
)
def test_a_long_fault_stops_the_wheels_and_aborts_within_2_s_naming_the_port(faults, told, baud):
    leg = Leg(baud=baud)
    leg.line.faults = faults
    leg.run_until(lambda: leg.ended)
    assert leg.time.now - leg.began < 2
    assert leg.stopped_after < 0.25
    assert not leg.body.moving
    assert leg.failure.startswith("lost the robot: virtual port: ")
    assert told in leg.failure

    leg.line.faults = Faults()
    while leg.driver.link_fault:  # late replies may still be on their way
        leg.driver.connect()
    leg.start()
    leg.assert_arrives()


def test_a_sensor_request_that_always_fails_is_a_long_fault_too():
    leg = Leg()
    firmware = leg.time.robot.firmware
    receive = firmware.receive
    firmware.receive = lambda data: receive(data.replace(b"N", b"?"))
    leg.run_until(lambda: leg.ended)
    assert leg.time.now - leg.began < 2
    assert leg.stopped_after < 0.25
    assert "virtual port: N got the answer b'z,Command not found'" in leg.failure


@pytest.mark.parametrize(
    ("faults", "told"), [(Faults(unplugged=True), "line is lost"), (Faults(cut=True), "no answer")]
)
def test_an_unplugged_robot_drives_on_and_is_stopped_first_when_it_is_back(faults, told):
    leg = Leg()
    leg.line.faults = faults
    leg.run_until(lambda: leg.ended)
    assert leg.time.now - leg.began < 2
    assert "virtual port" in leg.failure
    assert told in leg.failure
    leg.time.advance(0.3)
    assert leg.body.moving  # there is no watchdog

    leg.line.faults = Faults()
    leg.driver.connect()
    assert [data for _, data in leg.requests[:2]] == [b"\n", b"D,0,0\n"]
    assert not leg.body.moving
    leg.start()
    leg.assert_arrives()


def test_a_power_cycle_while_unplugged_is_no_journey_back_to_zero():
    leg = Leg()
    leg.line.faults = Faults(unplugged=True)
    leg.line.reset_robot()
    leg.run_until(lambda: leg.ended)
    leg.time.advance(60)
    leg.line.faults = Faults()
    leg.driver.connect()
    leg.run_until(lambda: leg.health.resets)
    assert leg.worst_error < 0.01


def test_a_wrong_baud_rate_moves_nothing_and_says_so():
    time = VirtualTime(SimulatedRobot(WORKSHOP, baud=9600))
    with pytest.raises(LinkError, match="virtual port: only noise at 38400 baud"):
        time.connect(38400)
    driver = Driver(lambda: time.connect(38400), WORKSHOP, Settings())
    with pytest.raises(RouteError, match="probably set to another rate"):
        driver.start_route([Visit("M5")], Mock())
    driver.command(Velocity(0.1), time.now)
    driver.cycle(time.now)
    assert time.robot.firmware.speed_requests == 0
