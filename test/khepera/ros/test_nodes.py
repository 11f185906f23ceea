"""driver_node and simulator_node as processes, over real ROS and a pseudo-terminal."""

import math
import os
import signal

import pytest
from action_msgs.msg import GoalStatus
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import Twist, TwistStamped
from khepera.bench import Bench
from khepera.observer import (
    Observer,
    forward,
    new_namespace,
    plane_pose,
    seconds,
    start,
    start_simulation,
)
from khepera.virtual_cell import WORKSHOP, WORKSHOP_FILE
from nav_msgs.msg import Odometry, Path
from rcl_interfaces.srv import DescribeParameters, ListParameters
from rosgraph_msgs.msg import Clock
from std_msgs.msg import UInt32
from tf2_msgs.msg import TFMessage

from gwo_scheduler.action import FollowRoute
from gwo_scheduler.floor.geometry import Pose
from gwo_scheduler.msg import RouteEvents, Visit
from gwo_scheduler.ros.common.qos import LATCHED
from support import ROOT, Processes

Feedback = FollowRoute.Feedback


@pytest.fixture
def ros(context):
    with Observer(context, new_namespace()) as observer:
        yield observer


@pytest.fixture
def bench(tmp_path):
    with Bench(tmp_path / "port") as bench:
        yield bench


def start_on_bench(processes, ros, bench, **parameters):
    driver = start(processes, "driver_node", ros.namespace, port=bench.port, **parameters)
    ros.wait(lambda: ros.poses, "a pose")
    return driver


def command_until_moving(ros, bench, message):
    publisher = ros.node.create_publisher(type(message), "cmd_vel", 1)
    ros.wait(lambda: publisher.publish(message) or bench.body.moving, "the wheels to turn")
    return publisher


@pytest.fixture(scope="class")
def simulation(context, tmp_path_factory):
    folder = tmp_path_factory.mktemp("simulation")
    with Processes(folder) as processes, Observer(context, new_namespace()) as observer:
        start_simulation(processes, observer, folder / "port")
        yield observer


class TestWithTheSimulator:
    @pytest.fixture
    def ros(self, simulation):
        return simulation

    def test_a_route_is_driven_step_by_step_and_waits_for_its_event(self, ros):
        events = ros.node.create_publisher(RouteEvents, "route_events", LATCHED)
        events.publish(RouteEvents(route="another", events=["milled"]))
        visits = [
            Visit(station="M3", pick_up="P1"),
            Visit(station="M8", put_down="P1", wait_for="milled", pick_up="P1"),
        ]
        goal = ros.send(*visits, route="this")
        ros.wait(lambda: (1, Feedback.WAITING) in goal.steps, "the wait")
        waited_until = seconds(goal.feedback[-1].stamp) + 2
        ros.wait(lambda: seconds(ros.poses[-1].header.stamp) > waited_until, "time to pass")
        assert goal.steps[-1] == (1, Feedback.WAITING)
        paths = ros.listen(Path, "path", LATCHED)
        path = ros.wait(lambda: paths, "the path, for a late joiner")[0]
        assert path.header.frame_id == "map"
        assert plane_pose(path.poses[-1].pose).distance_to(WORKSHOP.stations["M8"].pose) < 1e-9

        events.publish(RouteEvents(route="this", events=["milled"]))
        status, result = goal.outcome()
        assert (status, result.success, result.visits_done) == (
            GoalStatus.STATUS_SUCCEEDED,
            True,
            2,
        )
        ros.wait(lambda: len(goal.steps) == 8, "all feedback")
        assert [step for _, step in goal.steps] == [0, 3, 4, 0, 1, 2, 3, 4]
        for feedback in goal.feedback:
            if feedback.step != Feedback.DRIVING:
                truth = ros.true_pose_at(feedback.stamp)
                station = WORKSHOP.stations[visits[feedback.visit].station]
                assert truth.distance_to(station.pose) < 0.01
        collisions = ros.listen(UInt32, "collisions", LATCHED)
        assert ros.wait(lambda: collisions, "the count")[0].data == 0

    def test_a_bad_goal_is_aborted_with_its_reason(self, ros):
        status, result = ros.send("M1", "m5").outcome()
        assert status == GoalStatus.STATUS_ABORTED
        assert result.message == "unknown station 'm5'; did you mean 'M5'?"

    def test_a_second_goal_is_refused_and_the_first_can_be_cancelled(self, ros):
        first = ros.send(*["M5", "M6"] * 50)
        before = plane_pose(ros.true_poses[-1].pose)
        ros.wait(lambda: plane_pose(ros.true_poses[-1].pose).distance_to(before) > 0.05, "motion")
        status, result = ros.send("M1").outcome()
        assert status == GoalStatus.STATUS_ABORTED
        assert "another route" in result.message

        first.handle.cancel_goal_async()
        status, result = first.outcome()
        assert (status, result.success) == (GoalStatus.STATUS_CANCELED, False)
        ros.wait(lambda: ros.true_poses[-1].pose == ros.true_poses[-3].pose, "rest")
        assert ros.send("M2").outcome()[1].success

    def test_frames_carry_the_namespace_and_lead_to_the_pose(self, ros):
        frames = (f"{ros.namespace}/odom", f"{ros.namespace}/base_link")
        messages = ros.listen(TFMessage, "/tf")

        def matching():
            poses = {seconds(pose.header.stamp): pose for pose in ros.poses[-200:]}
            for message in messages[-200:]:
                first = message.transforms[0]
                if first.child_frame_id == frames[0] and seconds(first.header.stamp) in poses:
                    return message.transforms, poses[seconds(first.header.stamp)]
            return None

        transforms, pose = ros.wait(matching, "a transform and a pose of one cycle")
        links = [(transform.header.frame_id, transform.child_frame_id) for transform in transforms]
        assert links == [("map", frames[0]), frames]
        outer, inner = (plane_pose(transform.transform) for transform in transforms)
        assert pose.header.frame_id == "map"
        assert outer.compose(inner).distance_to(plane_pose(pose.pose.pose)) < 1e-9
        assert all(pose.pose.covariance[index] > 0 for index in (0, 7, 35))

    @pytest.mark.parametrize(("node", "page"), [("driver", "robot"), ("simulator", "simulator")])
    def test_every_parameter_is_described_and_in_the_manual(self, ros, node, page):
        listed = ros.call(ListParameters, f"{node}/list_parameters").result.names
        names = sorted(set(listed) - {"use_sim_time", "start_type_description_service"})
        described = ros.call(DescribeParameters, f"{node}/describe_parameters", names=names)
        assert "port" in names
        assert all(descriptor.description for descriptor in described.descriptors)
        manual = (ROOT / "docs" / f"{page}.md").read_text()
        assert [name for name in names if f"`{name}`" not in manual] == []


def test_the_simulators_end_stops_the_clock_and_still_aborts_the_goal(processes, ros, tmp_path):
    port = tmp_path / "port"
    driver, simulator = start_simulation(processes, ros, port)
    goal = ros.send(*["M5", "M6"] * 50)
    ros.wait(lambda: goal.steps, "the route to begin")
    simulator.send_signal(signal.SIGINT)
    status, result = goal.outcome()
    assert status == GoalStatus.STATUS_ABORTED
    assert str(port) in result.message
    assert simulator.wait(30) == 0
    assert not os.path.lexists(port)
    assert "no link to the robot" in ros.send("M1").outcome()[1].message
    assert driver.poll() is None


def test_in_real_time_a_driver_needs_no_sim_time_and_collisions_count(processes, ros, tmp_path):
    shared = {"port": tmp_path / "port", "floor": WORKSHOP_FILE}
    clock = ("--ros-args", "-r", "/clock:=clock", "--")
    start(processes, "simulator_node", ros.namespace, *clock, **shared)
    start(processes, "driver_node", ros.namespace, **shared)
    collisions = ros.listen(UInt32, "collisions", LATCHED)
    commands = ros.node.create_publisher(Twist, "cmd_vel", 1)
    ros.wait(lambda: ros.true_poses, "the simulator")
    ros.wait(
        lambda: commands.publish(forward(-0.16)) or (collisions and collisions[-1].data),
        "the robot to back into the table's edge",
    )
    assert collisions[-1].data == 1
    at_edge = Pose(WORKSHOP.home.x, 0.035)
    ros.wait(lambda: plane_pose(ros.true_poses[-1].pose).distance_to(at_edge) < 0.003, "the pose")


def test_with_only_a_port_it_serves_cmd_vel_until_silence(processes, ros, bench):
    bench.body.speeds = (20, 20)  # left running by a program that crashed
    odometry = ros.listen(Odometry, "odom")
    start_on_bench(processes, ros, bench)
    assert not bench.body.moving

    command_until_moving(ros, bench, forward(0.08))
    ros.wait(lambda: not bench.body.moving, "the timeout")
    assert b"D,10,10\n" in bench.received
    ros.wait(
        lambda: odometry and abs(odometry[-1].pose.pose.position.x - bench.travel()) < 2e-4,
        "odometry to show the distance",
    )
    assert any(message.twist.twist.linear.x > 0 for message in odometry)
    assert "no floor" in ros.send("M1").outcome()[1].message


def test_stamped_commands_that_are_stale_or_not_finite_are_refused(processes, ros, bench):
    driver = start_on_bench(processes, ros, bench, enable_stamped_cmd_vel=True, cmd_vel_timeout=60)
    publisher = ros.node.create_publisher(TwistStamped, "cmd_vel", 1)
    stale = TwistStamped(twist=forward(0.08))
    stale.header.stamp.sec = 1
    ros.wait(lambda: publisher.publish(stale) or "s old" in driver.output, "the refusal")
    assert not bench.body.moving
    command_until_moving(ros, bench, TwistStamped(twist=forward(0.08)))
    broken = TwistStamped(twist=forward(math.nan))
    ros.wait(lambda: publisher.publish(broken) or not bench.body.moving, "a stop", timeout=30)
    assert driver.poll() is None


@pytest.mark.parametrize(("stamped", "wrong"), [(False, TwistStamped), (True, Twist)])
def test_cmd_vel_of_the_other_type_is_warned_of(processes, ros, bench, stamped, wrong):
    arrays = ros.listen(DiagnosticArray, "/diagnostics")
    publisher = ros.node.create_publisher(wrong, "cmd_vel", 1)
    driver = start_on_bench(processes, ros, bench, enable_stamped_cmd_vel=stamped)

    def status(level):
        statuses = (status for array in arrays for status in array.status)
        found = [s for s in statuses if s.name == f"{ros.namespace}/driver: topics"][-1:]
        return next((s for s in found if s.level == level), None)

    warning = ros.wait(lambda: status(DiagnosticStatus.WARN), "the warning").message
    assert "enable_stamped_cmd_vel to true for TwistStamped, and to false for Twist" in warning
    ros.node.destroy_publisher(publisher)
    ros.wait(lambda: status(DiagnosticStatus.OK), "the warning to end")
    assert driver.output.count(warning) == 1


def test_the_wheels_stop_when_the_clock_does(processes, ros, bench):
    clock = ros.node.create_publisher(Clock, "clock", 1)
    commands = ros.node.create_publisher(Twist, "cmd_vel", 1)
    remap = ("--ros-args", "-r", "/clock:=clock", "--")
    start(processes, "driver_node", ros.namespace, *remap, port=bench.port, use_sim_time=True)
    message = Clock()

    def tick():
        message.clock.nanosec = (message.clock.nanosec + 50_000_000) % 10**9
        message.clock.sec += message.clock.nanosec == 0
        commands.publish(forward(0.08))
        clock.publish(message)
        return bench.body.moving

    ros.wait(tick, "the wheels to turn")
    ros.wait(lambda: not bench.body.moving, "the wheels to stop")
    assert bench.received.endswith(b"D,0,0\n")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGQUIT])
def test_a_signal_stops_the_wheels_and_ends_the_goal(processes, ros, bench, number):
    driver = start_on_bench(processes, ros, bench, floor=WORKSHOP_FILE)
    goal = ros.send("M5")
    ros.wait(lambda: min(bench.body.speeds) > 3, "the robot to drive")
    driver.send_signal(number)
    assert goal.outcome()[1].message == "the driver was shut down"
    assert not bench.body.moving
    assert driver.wait(30) == 0
    assert "Traceback" not in driver.output


def test_the_wheels_stop_when_the_driver_is_killed_and_the_next_can_connect(processes, ros, bench):
    driver = start_on_bench(processes, ros, bench, cmd_vel_timeout=60)
    command_until_moving(ros, bench, forward(0.08))
    os.killpg(driver.pid, signal.SIGKILL)
    ros.wait(lambda: not bench.body.moving, "the wheels to stop")
    successor = start(processes, "driver_node", ros.namespace, port=bench.port)
    ros.wait(lambda: "Connected to the robot" in successor.output, "the port to be free")


def test_a_silent_robots_goal_ends_before_the_slow_search_for_it_begins(processes, ros, bench):
    driver = start_on_bench(processes, ros, bench, floor=WORKSHOP_FILE)
    goal = ros.send("M5")
    ros.wait(lambda: min(bench.body.speeds) > 3, "the robot to drive")
    firmware = bench.answer
    bench.answer = lambda data: firmware(data)[:0]
    assert goal.outcome()[1].message.startswith(f"lost the robot: {bench.port}: ")
    assert not bench.body.moving
    ros.wait(lambda: "no answer at 38400 baud" in driver.output, "an attempt to reconnect")
    assert driver.output.index("Route aborted") < driver.output.index("no answer at")


def test_ctrl_z_stops_the_wheels_and_the_driver_serves_again_afterwards(processes, ros, bench):
    driver = start_on_bench(processes, ros, bench, floor=WORKSHOP_FILE)
    goal = ros.send("M5")
    ros.wait(lambda: min(bench.body.speeds) > 3, "the robot to drive")
    driver.send_signal(signal.SIGTSTP)
    ros.wait(lambda: not bench.body.moving, "the wheels to stop")
    driver.send_signal(signal.SIGCONT)
    assert goal.outcome()[1].message == "the driver was suspended"
    command_until_moving(ros, bench, forward(0.08))


@pytest.mark.parametrize(
    ("program", "parameters", "message"),
    [
        ("driver_node", {}, "parameter port: is needed"),
        ("driver_node", {"port": "p", "baud": 10000}, "parameter baud: expected one of 9600"),
        ("driver_node", {"port": "p", "wheel_separation": 52.5}, "from 0.04 to 0.07, not 52.5"),
        ("driver_node", {"port": "p", "floor": "none.yaml"}, "none.yaml: can't be read"),
        ("simulator_node", {"speed": "fast"}, "parameter speed: expected a number"),
        ("simulator_node", {"port": "missing/port"}, "missing/port: can't be made"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(processes, program, parameters, message):
    process = start(processes, program, new_namespace(), **parameters)
    assert process.wait(60) == 2
    [line] = process.output.splitlines()
    assert line.startswith(f"{program}: ")
    assert message in line
