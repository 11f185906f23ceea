"""Poses from outside, ranges, diagnostics, faults and the emergency stop, across processes."""

import importlib
import math
import statistics
from xml.etree import ElementTree

import pytest
from action_msgs.msg import GoalStatus
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import PoseWithCovarianceStamped, Twist
from khepera.observer import Observer, forward, new_namespace, plane_pose, seconds, start_simulation
from khepera.virtual_cell import WORKSHOP
from nav_msgs.msg import Odometry
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from sensor_msgs.msg import Range
from std_msgs.msg import String
from std_srvs.srv import SetBool, Trigger

from gwo_scheduler.floor.geometry import Pose
from gwo_scheduler.msg import Visit
from gwo_scheduler.ros.common.pose_messages import pose_message
from gwo_scheduler.ros.common.qos import LATCHED
from khepera_driver.protocol.wire import SENSOR_NAMES
from support import Processes

OK, WARN, ERROR = DiagnosticStatus.OK, DiagnosticStatus.WARN, DiagnosticStatus.ERROR


class Cell(Observer):
    """Both nodes at their defaults, but for a gripper."""

    def start(self, processes):
        self.port = str(processes.folder / "port")
        self.driver, _ = start_simulation(processes, self, self.port, gripper=True)
        self._diagnostics = self.listen(DiagnosticArray, "/diagnostics")

    @property
    def truth(self):
        return plane_pose(self.true_poses[-1].pose)

    @property
    def estimate(self):
        return plane_pose(self.poses[-1].pose.pose)

    def simulate(self, name, value):
        change = [Parameter(name, value=value).to_parameter_msg()]
        [result] = self.call(SetParameters, "simulator/set_parameters", parameters=change).results
        assert result.successful, result.reason

    def await_status(self, part, level, text=""):
        """The values of the next such status."""
        self._diagnostics.clear()
        wanted = (f"{self.namespace}/driver: {part}", level, self.port)

        def matching():
            statuses = (status for array in self._diagnostics for status in array.status)
            return [s for s in statuses if (s.name, s.level, s.hardware_id) == wanted]

        status = self.wait(lambda: [s for s in matching() if text in s.message], f"{part}: {text}")
        return {pair.key: pair.value for pair in status[0].values}

    def await_log(self, text, meanwhile=lambda: None):
        self.wait(lambda: meanwhile() or text in self.driver.output, f"{text!r} in the log")

    def await_rest(self):
        self.wait(lambda: self.true_poses[-1].pose == self.true_poses[-5].pose, "rest")

    def let_pass(self, duration, meanwhile=lambda: None):
        end = seconds(self.true_poses[-1].header.stamp) + duration
        self.wait(lambda: meanwhile() or seconds(self.true_poses[-1].header.stamp) > end, "time")

    def set_off(self, *stations):
        goal, before = self.send(*stations), self.truth
        self.wait(lambda: self.truth.distance_to(before) > 0.02, "the robot to drive")
        return goal

    def assert_reaches(self, station):
        assert self.send(station).outcome()[1].message == "arrived"
        self.let_pass(0.5)
        assert self.truth.distance_to(WORKSHOP.stations[station].pose) < 0.01


def stamped(pose, frame="map"):
    message = PoseWithCovarianceStamped()
    message.header.frame_id, message.pose.pose = frame, pose_message(pose)
    return message


@pytest.fixture(scope="class")
def cell(context, tmp_path_factory):
    folder = tmp_path_factory.mktemp("cell")
    with Processes(folder) as processes, Cell(context, new_namespace()) as cell:
        cell.start(processes)
        yield cell


class TestSensing:
    def test_the_simulators_camera_is_on_by_default_and_the_driver_uses_it(self, cell):
        frames = cell.listen(PoseWithCovarianceStamped, "external_pose", 100)
        cell.assert_reaches("M3")
        stamps = [seconds(frame.header.stamp) for frame in cell.wait(lambda: frames[3:], "poses")]
        assert stamps[1] - stamps[0] == pytest.approx(0.5)
        assert frames[0].pose.covariance[0] == pytest.approx(0.003**2)
        values = cell.await_status("pose", OK, "known to")
        assert int(values["external_poses_accepted"]) > 3
        assert int(values["wall_readings_accepted"]) > 0

    def test_ranges_show_the_machine_ahead_and_nothing_behind(self, cell):
        cell.assert_reaches("M3")
        ahead, behind = (cell.listen(Range, f"ir/{name}") for name in ("ahead_left", "rear_left"))
        cell.wait(lambda: min(len(ahead), len(behind)) > 20, "ranges")
        # The rim is 35 mm from the machine, and the sensor 8 mm inside the rim.
        assert statistics.median(m.range for m in ahead) == pytest.approx(0.043, abs=0.006)
        assert statistics.median(m.range for m in behind) == math.inf
        assert ahead[0].radiation_type == Range.INFRARED
        assert ahead[0].header.frame_id == f"{cell.namespace}/ir_ahead_left"

    def test_rviz_sets_the_pose_a_users_camera_overrules_it_and_odom_stays(self, cell):
        kind = PoseWithCovarianceStamped
        clicks, camera = (
            cell.node.create_publisher(kind, topic, 1) for topic in ("initialpose", "external_pose")
        )
        odometry = cell.listen(Odometry, "odom")
        cell.assert_reaches("M3")
        cell.simulate("camera.rate", 0)
        cell.await_status("pose", WARN, "no external pose for")
        before = odometry[-1].pose.pose

        cell.await_log("off the table", lambda: clicks.publish(stamped(Pose(-1.0, 0.0))))
        cell.wait(clicks.get_subscription_count, "the driver to listen")
        clicks.publish(stamped(WORKSHOP.home))
        cell.wait(lambda: cell.estimate.distance_to(WORKSHOP.home) < 0.001, "the new pose")

        cell.await_log("its frame is 'lens'", lambda: camera.publish(stamped(cell.truth, "lens")))
        cell.await_log("now set by external_pose", lambda: camera.publish(stamped(cell.truth)))
        cell.wait(lambda: cell.estimate.distance_to(cell.truth) < 0.002, "the camera's pose")
        assert odometry[-1].pose.pose == before
        cell.simulate("camera.rate", 2)


class TestTrouble:
    def test_the_emergency_stop_holds_until_it_is_released(self, cell):
        goal = cell.set_off("M5", "M6", "M5")
        assert cell.call(SetBool, "emergency_stop", data=True).success
        status, result = goal.outcome()
        told = "the emergency stop is engaged"
        assert (status, result.message) == (GoalStatus.STATUS_ABORTED, told)
        cell.await_status("motion", ERROR, told)
        cell.await_rest()
        held = cell.truth

        commands = cell.node.create_publisher(Twist, "cmd_vel", 1)
        cell.await_log(f"cmd_vel refused: {told}", lambda: commands.publish(forward(0.1)))
        assert cell.send("M1").outcome()[1].message == told
        assert cell.call(SetBool, "emergency_stop", data=False).success
        cell.await_status("motion", OK)
        cell.let_pass(2)
        assert cell.truth == held
        cell.assert_reaches("M3")

    def test_damaged_replies_and_a_reset_are_ridden_out_and_reported(self, cell):
        cell.simulate("faults.garbled", 0.02)
        cell.await_status("link", WARN, "riding out")
        cell.await_log(f"Riding out faults on {cell.port}")
        goal = cell.set_off("M8")
        cell.call(Trigger, "reset_robot")
        assert goal.outcome()[1].success
        cell.simulate("faults.garbled", 0)
        cell.await_log(f"The robot on {cell.port} has restarted")
        cell.assert_reaches("M8")

    def test_unplugging_aborts_the_goal_and_the_driver_reconnects_by_itself(self, cell):
        goal = cell.send(Visit(station="M8", wait_for="never"))
        cell.wait(lambda: len(goal.steps) == 2, "the wait")
        cell.simulate("faults.unplugged", True)
        assert goal.outcome()[1].message.startswith(f"lost the robot: {cell.port}: ")
        cell.await_status("link", ERROR, f"{cell.port}: no such port")
        reply = cell.call(SetBool, "emergency_stop", data=True)
        assert not reply.success
        assert "the robot may still be moving" in reply.message
        cell.call(SetBool, "emergency_stop", data=False)

        cell.simulate("faults.unplugged", False)
        cell.wait(lambda: cell.driver.output.count("Connected to the robot") == 2, "the link")
        cell.assert_reaches("M3")

    def test_an_obstacle_on_the_stop_blocks_the_route_until_it_goes(self, cell):
        cell.simulate("obstacles", [*WORKSHOP.stations["M1"].pose.position, 0.025])
        result = cell.send("M1").outcome()[1]
        assert result.blocked
        assert "on the way to M1: the way is blocked" in result.message
        cell.simulate("obstacles", [])
        cell.assert_reaches("M1")

    def test_the_gripper_reports_a_dropped_part_and_a_missing_one(self, cell):
        cell.await_log("with a gripper")
        assert cell.send(Visit(station="M1", pick_up="P1")).outcome()[1].success
        assert cell.call(Trigger, "drop_part").success
        result = cell.send(Visit(station="M1", put_down="P1")).outcome()[1]
        assert result.message == "at M1: the part was dropped on the way"
        cell.simulate("stocked", False)
        result = cell.send(Visit(station="M1", pick_up="P1")).outcome()[1]
        assert result.message == "at M1: there is no part to pick up"


def listen_to_all_with_frames(ros):
    """By topic, whatever either node publishes that can name a frame."""
    heard = {}
    for node in ("driver", "simulator"):
        topics = ros.node.get_publisher_names_and_types_by_node(node, ros.node.get_namespace())
        for topic, [name] in topics:
            *package, kind = name.split("/")
            if "/_action/" in topic:
                continue
            kind = getattr(importlib.import_module(".".join(package)), kind)
            if {"header", "transforms", "markers"} & set(kind.get_fields_and_field_types()):
                offered = ros.node.get_publishers_info_by_topic(topic)[0].qos_profile
                qos = LATCHED if offered.durability == LATCHED.durability else 10
                heard[topic] = ros.listen(kind, topic, qos)
    return heard


@pytest.mark.parametrize("namespace", ["", "cell_1/robot_1"])
def test_every_published_frame_resolves_in_tf(processes, context, tmp_path, namespace):
    with Observer(context, namespace) as ros:
        start_simulation(processes, ros, tmp_path / "port")
        assert ros.send("M3").outcome()[1].success
        heard = listen_to_all_with_frames(ros)
        described = ros.listen(String, "robot_description", LATCHED)
        ros.wait(lambda: described and all(heard.values()), "a message on every topic")

    del heard["/diagnostics"]  # its header has only a stamp
    parents = {}
    for message in heard.pop("/tf") + heard.pop("/tf_static"):
        for link in message.transforms:
            parent = link.header.frame_id
            assert parents.setdefault(link.child_frame_id, parent) == parent
    frames = set()
    for message in (message for messages in heard.values() for message in messages):
        frames |= {part.header.frame_id for part in getattr(message, "markers", [message])}
        frames.add(getattr(message, "child_frame_id", "map"))

    own = ["odom", "base_link", *(f"ir_{name}" for name in SENSOR_NAMES)]
    assert frames == {"map", *(f"{namespace}/{name}".lstrip("/") for name in own)}
    urdf = ElementTree.fromstring(described[0].data)
    links = {link.get("name") for link in urdf.iter("link")}
    assert links == {f"{namespace}/{name}".lstrip("/") for name in own[1:]}
    for joint in urdf.iter("joint"):
        assert parents[joint.find("child").get("link")] == joint.find("parent").get("link")
    for frame in frames:
        for _ in parents:
            frame = parents.get(frame, frame)
        assert frame == "map"
