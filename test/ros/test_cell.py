"""The scheduler, the driver and the simulator as three processes."""

import signal

import pytest
import shapely
from action_msgs.msg import GoalStatus
from khepera.observer import plane_pose
from nav_msgs.msg import Path
from ros.cell_client import labels

from gwo_scheduler.action import FollowRoute
from gwo_scheduler.formats.cells.cell_floor import floor_of
from gwo_scheduler.formats.cells.load_cell import load_cell
from gwo_scheduler.model.checker.check import check
from gwo_scheduler.ros.bringup import describe_nodes
from gwo_scheduler.ros.common.qos import EVERY_STEP, LATCHED
from gwo_scheduler.ros.scheduler.schedule_messages import read_outcome

pytestmark = pytest.mark.usefixtures("compiled")


def test_a_default_goal_is_planned_and_driven(processes, client):
    steps = client.listen(
        FollowRoute.Impl.FeedbackMessage, "follow_route/_action/feedback", EVERY_STEP
    )
    views = client.views()
    client.start_cell(processes, describe_nodes("paper", speed=20))
    goal = client.request()
    status, result = goal.outcome()
    assert (status, result.success) == (GoalStatus.STATUS_SUCCEEDED, True), result.message
    assert (result.schedule.objective, result.value) == ("travel", 33)

    cell, outcome = load_cell("paper"), read_outcome(result)
    assert check(cell, outcome.planned.schedule) == []
    assert check(cell, outcome.driven.schedule, driven=True) == []
    assert {done.part for done in result.driven.operations} == {part.name for part in cell.parts}

    def waits():
        return [m.feedback for m in steps if m.feedback.step == FollowRoute.Feedback.WAITING]

    # The result can overtake feedback that is still queued.
    client.wait(lambda: len(waits()) >= len(result.visits), "the driver's last feedback")
    client.wait(lambda: goal.feedback[-1].event.startswith("The run ends"), "the last feedback")
    stops = waits()
    assert len(stops) == len(result.visits) > 1
    for station, stop in zip(result.visits, stops, strict=True):
        error = client.true_pose_at(stop.stamp).distance_to(floor_of(cell).stations[station].pose)
        assert error < 0.025
    assert client.collisions[-1].data == 0

    driving = [feedback for feedback in goal.feedback if feedback.phase == "driving"]
    assert {feedback.leg for feedback in driving} == set(range(len(result.visits)))
    assert {feedback.best_value for feedback in driving} == {33}
    assert any(marker.ns == "path" for view in views for marker in view.markers)
    assert any(text.endswith(" working") for view in views for text in labels(view, "machines"))

    late = client.views()
    client.wait(lambda: late, "the view for a late joiner")
    assert labels(late[0], "parts") == sorted(part.name for part in cell.parts)
    robot = next(marker for marker in late[0].markers if marker.ns == "robot")
    assert plane_pose(robot.pose).distance_to(floor_of(cell).home) > 0.1

    planned, driven = (
        client.listen(Path, "planned_path", LATCHED),
        client.listen(Path, "driven_path"),
    )
    client.wait(lambda: planned and driven, "the paths for a late joiner")
    route, track = ([plane_pose(p.pose).position for p in m[-1].poses] for m in (planned, driven))
    places = [floor_of(cell).stations[station].pose.position for station in result.visits]
    rest_of_route = iter(route)
    assert all(place in rest_of_route for place in places)  # in this order
    assert len(track) > 2
    assert shapely.LineString(route).buffer(0.04).covers(shapely.MultiPoint(track))


def test_a_second_goal_is_refused_a_cancel_stops_the_robot_and_the_cell_goes_on(processes, client):
    client.start_cell(processes, describe_nodes("paper", speed=10))
    first = client.request(time_limit=0.1)
    client.wait_until_moving()
    status, second = client.request().outcome()
    assert status == GoalStatus.STATUS_ABORTED
    assert "busy" in second.message

    client.wait_until_moving()
    first.handle.cancel_goal_async()
    status, result = first.outcome()
    assert (status, result.message) == (GoalStatus.STATUS_CANCELED, "cancelled")
    assert result.driven.status == "incomplete"
    assert client.is_at_rest()

    _, result = client.request(parts=["P2"], time_limit=0.1).outcome()
    assert result.success, result.message
    assert client.collisions[-1].data == 0


def test_ending_the_scheduler_stops_the_robot_and_answers_the_goal(processes, client):
    scheduler = client.start_cell(processes, describe_nodes("paper", speed=2))["scheduler_node"]
    goal = client.request(time_limit=0.1)
    client.wait_until_moving()
    scheduler.send_signal(signal.SIGTERM)
    assert goal.outcome()[1].message == "the scheduler was shut down"
    assert client.is_at_rest()
    assert scheduler.wait(30) == 0


def test_a_killed_driver_ends_the_goal(processes, client):
    driver = client.start_cell(processes, describe_nodes("paper", speed=2))["driver_node"]
    goal = client.request(time_limit=0.1)
    client.wait_until_moving()
    driver.kill()
    status, result = goal.outcome()
    assert status == GoalStatus.STATUS_ABORTED
    assert "lost the driver" in result.message
