"""nav2_node as a process, against a stand-in for Nav2 itself.

BasicNavigator is the real one where that is installed, and else a stand-in too.
"""

import signal

import pytest
from action_msgs.msg import GoalStatus
from geometry_msgs.msg import PoseWithCovarianceStamped
from khepera.observer import plane_pose, seconds, start
from khepera.virtual_cell import WORKSHOP
from nav_msgs.msg import Path as PathMessage
from ros.nav2_rig import FLOOR, NAV2_IS_INSTALLED, Rig
from test_manual import blocks_of

from gwo_scheduler.action import FollowRoute
from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.floor.geometry import Pose
from gwo_scheduler.formats.cells.load_cell import load_cell
from gwo_scheduler.model.checker.check import check
from gwo_scheduler.msg import RouteEvents, Visit
from gwo_scheduler.ros.bringup import describe_nodes
from gwo_scheduler.ros.common.pose_messages import pose_message
from gwo_scheduler.ros.common.qos import LATCHED
from gwo_scheduler.ros.scheduler.schedule_messages import read_outcome

STEP = FollowRoute.Feedback
CREEPING = 0.005  # m/s: no leg ends by itself
CELL = """
format: 1
floor: FLOOR
machines: [M1, M2, M3]
travel: {to: [M1, M2, M3], from: {M1: [0, 1, 1], M2: [1, 0, 1], M3: [1, 1, 0]}}
parts:
  A: {operations: {cut: {M1: 0.5}, drill: {M2: 0.5}}}
  B: {operations: {turn: {M2: 0.5}, grind: {M3: 0.5}}}
"""


@pytest.fixture
def distribution():
    return "jazzy"


@pytest.fixture
def rig(processes, client, monkeypatch, distribution):
    return Rig(processes, client, monkeypatch, distribution)


def failure(goal, *, blocked=False):
    status, result = goal.outcome()
    assert (status, result.success) == (GoalStatus.STATUS_ABORTED, False)
    assert result.blocked == blocked, result.message
    return result.message


def test_a_route_has_the_drivers_steps_events_path_and_pose(rig, client):
    paths = client.listen(PathMessage, "path", 100)
    rig.start()
    rig.wait_until_placed_at(WORKSHOP.home)
    amcl = client.node.create_publisher(PoseWithCovarianceStamped, "amcl_pose", LATCHED)
    located = PoseWithCovarianceStamped()
    located.pose.pose = pose_message(Pose(0.1, 0.2))
    amcl.publish(located)
    rig.wait_until_placed_at(Pose(0.1, 0.2))

    assert "did you mean 'M1'?" in failure(client.send("m1"))
    assert "no visits" in failure(client.send())
    goal = client.send(Visit(station="M6", put_down="A", wait_for="ready", pick_up="B"), "M5")
    client.wait(lambda: (0, STEP.WAITING) in goal.steps, "the wait")
    assert "another route" in failure(client.send("M2"))
    rig.wait_for_pose()
    rig.wait_until_placed_at(WORKSHOP.stations["M6"].pose)
    assert goal.steps[-1] == (0, STEP.WAITING)

    events = client.node.create_publisher(RouteEvents, "route_events", LATCHED)
    events.publish(RouteEvents(route="test", events=["ready"]))
    status, result = goal.outcome()
    assert (status, result.visits_done) == (GoalStatus.STATUS_SUCCEEDED, 2)
    client.wait(lambda: len(goal.steps) == 7, "the last step")
    first = (STEP.DRIVING, STEP.PUTTING_DOWN, STEP.WAITING, STEP.PICKING_UP, STEP.DONE)
    assert goal.steps == [*((0, step) for step in first), (1, STEP.DRIVING), (1, STEP.DONE)]
    stamps = [seconds(feedback.stamp) for feedback in goal.feedback]
    assert stamps == sorted(set(stamps))
    stop = WORKSHOP.stations["M5"].pose
    truth = client.true_pose_at(goal.feedback[-1].stamp)
    assert (*truth.position, truth.heading) == pytest.approx((*stop.position, stop.heading))
    client.wait(lambda: not paths[-1].poses, "the path to be cleared")
    assert plane_pose(paths[-2].poses[-1].pose).position == pytest.approx(stop.position)


@pytest.mark.parametrize("distribution", ["jazzy", "kilted"])
def test_only_an_abort_by_a_living_nav2_means_blocked(rig, client):
    rig.start()
    assert client.send("M1").outcome()[1].success
    # BasicNavigator still reports that success.
    rig.order("rejecting")
    assert failure(client.send("M2")) == "on the way to M2: Nav2 is not active: it rejects goals"

    rig.order("blocked")
    message = failure(client.send("M2"), blocked=True)
    assert message == "on the way to M2: Nav2 aborted the goal with error 208 (no valid path)"
    rig.order("lost")
    assert failure(client.send("M2")).endswith("with error 202 (no transform)")
    rig.order("broken")
    assert failure(client.send("M2")).endswith("the goal (unknown cause; see Nav2's log)")

    rig.order("mute")
    goal = rig.set_off()
    rig.order("inactive")
    assert failure(goal) == "Nav2 is not active: bt_navigator is inactive"
    assert rig.fates()[-1] == "aborted"

    rig.order("active")
    rig.wait_for_pose()
    assert client.send("M2").outcome()[1].success


@pytest.mark.parametrize("distribution", ["kilted"])
def test_a_route_may_follow_a_cancel_at_once(rig, client):
    rig.start(speed=CREEPING)
    goal = rig.set_off()
    for _ in range(4):
        goal.handle.cancel_goal_async()
        earlier, goal = goal, client.send("M6")
        status, result = earlier.outcome()
        assert (status, result.blocked) == (GoalStatus.STATUS_CANCELED, False)
        client.wait(lambda: goal.steps, "the next route to begin")  # noqa: B023
    goal.handle.cancel_goal_async()
    assert goal.outcome()[1].message == "cancelled"
    fates = rig.fates()
    assert fates == ["accepted", "cancelled"] * (len(fates) // 2)


def test_a_signal_cancels_nav2s_goal_and_answers_ours(rig):
    rig.start(speed=CREEPING, lifecycle=False)
    goal = rig.set_off()
    rig.node.send_signal(signal.SIGINT)
    assert failure(goal) == "the Nav2 driver was shut down"
    assert rig.fates() == ["accepted", "cancelled"]
    assert rig.node.wait(30) == 0


def test_a_missing_or_killed_nav2_is_named_and_a_new_one_is_used(rig, client):
    rig.start_node()
    assert "nothing serves" in failure(client.send("M1"))
    assert not client.poses

    rig.start_nav2(speed=CREEPING)
    rig.wait_for_pose()
    goal = rig.set_off()
    rig.nav2.kill()
    assert failure(goal) == (
        "lost Nav2: bt_navigator has not answered for 2 s; "
        "Nav2 has not confirmed that the robot stopped"
    )
    client.poses.clear()
    assert "Nav2" in failure(client.send("M1"))
    assert len(client.poses) <= 1

    rig.start_nav2()
    rig.wait_for_pose()
    assert client.send("M1").outcome()[1].success


def test_a_goal_that_a_frozen_nav2_takes_up_late_is_cancelled(rig, client):
    rig.start(speed=CREEPING)
    rig.nav2.send_signal(signal.SIGSTOP)
    try:
        assert "Nav2 has not confirmed that the robot stopped" in failure(client.send("M6"))
    finally:
        rig.nav2.send_signal(signal.SIGCONT)
    rig.wait_for_fates("accepted", "cancelled")


def test_a_leg_without_feedback_or_without_end_is_cancelled(rig, client):
    rig.start({"leg_timeout": 5}, speed=CREEPING)
    assert "not arrived after 5 s" in failure(client.send("M6"), blocked=True)
    rig.order("mute")
    assert "no feedback for 4 s" in failure(client.send("M6"))
    assert rig.fates() == ["accepted", "cancelled"] * 2


def test_the_scheduler_runs_a_cell_through_nav2(compiled, rig, client, processes, tmp_path):
    cell = tmp_path / "cell.yaml"
    cell.write_text(CELL.replace("FLOOR", str(FLOOR)))
    rig.start_nav2()
    for node in describe_nodes(str(cell), backend="nav2"):
        client.start_node(processes, node.executable, node.parameters)
    rig.wait_for_pose()
    _, result = client.request().outcome()
    assert result.success, result.message
    assert check(load_cell(cell), read_outcome(result).driven.schedule, driven=True) == []
    assert len(result.driven.operations) == 4
    assert rig.fates().count("arrived") >= len(result.visits) > 2


def test_the_manuals_cell_gives_nav2_time_for_its_recoveries(rig, tmp_path):
    for block in blocks_of("docs/nav2.md"):
        if block.file:
            (tmp_path / block.file).write_text(block.text, encoding="utf-8")
    scheduler, driver = describe_nodes(str(tmp_path / "workshop.yaml"), backend="nav2")
    assert driver.parameters["floor"] == str(tmp_path / "floor.yaml")
    assert scheduler.parameters["standstill_timeout"] > 60


@pytest.mark.parametrize(
    ("parameters", "message"),
    [({"floor": '""'}, "parameter floor: is needed"), ({"navigator": "a b"}, "a node's name")],
)
def test_a_bad_parameter_is_named(rig, parameters, message):
    rig.start_node(**parameters)
    assert rig.node.wait(60) == 2
    assert message in rig.node.output


@pytest.mark.skipif(NAV2_IS_INSTALLED, reason="Nav2 is installed")
def test_a_missing_commander_says_how_to_get_it(processes, client):
    node = start(processes, "nav2_node", client.namespace, floor=FLOOR)
    with pytest.raises(InputError, match="nav2-simple-commander"):
        describe_nodes("paper", backend="nav2")
    assert node.wait(60) == 2
    assert "sudo apt install ros-$ROS_DISTRO-nav2-simple-commander" in node.output
