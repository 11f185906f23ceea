"""scheduler_node as a process, with no driver."""

import math
import os

import pytest
from action_msgs.msg import GoalStatus
from khepera.observer import new_namespace
from ros.cell_client import CellClient, labels
from tf2_msgs.msg import TFMessage
from visualization_msgs.msg import Marker, MarkerArray

from gwo_scheduler.documents.bundled import find_cell
from gwo_scheduler.formats.cells.load_cell import load_cell
from gwo_scheduler.model.checker.check import check
from gwo_scheduler.msg import Order
from gwo_scheduler.ros.common.qos import LATCHED
from gwo_scheduler.ros.scheduler.schedule_messages import read_outcome
from support import Processes


@pytest.fixture(scope="module")
def alone(compiled, context, tmp_path_factory):
    """One scheduler for many tests, which shows that it goes on after each."""
    with (
        Processes(tmp_path_factory.mktemp("alone")) as processes,
        CellClient(context, new_namespace()) as client,
    ):
        client.start_node(processes, "scheduler_node", {"driver_timeout": 0.5})
        yield client


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"parts": ["P1", "P9"]}, "unknown part 'P9'"),
        ({"parts": ["config/cells/paper.yaml"]}, "unknown part"),
        ({"parts": ["P1"] * 100_000}, "more than 20,000 operations"),
        ({"parts": ["P1"] * 10_000}, "more than 20,000 operations"),
        ({"objective": "x" * 100_000}, "longer than 1,000 characters"),
        ({"resume": True, "plan_only": True}, "`resume` can't be given with"),
        ({"orders": [Order(part="P9")]}, "order 1: unknown part 'P9'"),
        ({"orders": [Order(part="P1", quantity=10**9, lot=1)]}, "more than 20,000 operations"),
        ({"orders": [Order(part="P1", due=math.nan)]}, "order 1: due: expected a number"),
        ({"orders": [Order(part="P1", due=1.0, due_date="2026-03-02")]}, "not both"),
        ({"objective": "travle"}, "did you mean 'travel'?"),
        ({"algorithm": "ants"}, "unknown algorithm 'ants'"),
        ({"time_limit": -1.0}, "time limit"),
        ({"time_limit": math.nan}, "time limit"),
    ],
)
def test_a_bad_goal_is_answered_with_its_reason(alone, fields, reason):
    status, result = alone.request(**fields).outcome()
    assert (status, result.success) == (GoalStatus.STATUS_ABORTED, False)
    assert reason in result.message


def test_plan_only_plans_copies_of_parts(alone):
    parts = ["P1", "P3", "P1"]
    _, result = alone.request(parts=parts, objective="makespan", seed=-3, plan_only=True).outcome()
    assert result.success, result.message
    outcome = read_outcome(result)
    assert check(load_cell("paper").with_parts(parts), outcome.planned.schedule) == []
    assert result.value == outcome.planned.metrics.makespan
    assert outcome.driven is None


def test_an_order_is_made_in_lots_and_its_due_date_sets_the_objective(alone):
    order = Order(part="P1", name="rush", quantity=3, lot=2, due=0.0, weight=2.0)
    _, result = alone.request(orders=[order], time_limit=0.1, plan_only=True).outcome()
    assert result.success, result.message
    planned = read_outcome(result).planned
    assert {work.part for work in planned.schedule.operations} == {"rush", "rush#2"}
    assert result.value == planned.metrics.tardiness == 2 * planned.metrics.makespan


def test_without_a_driver_the_goal_fails_but_holds_the_plan(alone):
    status, result = alone.request().outcome()
    assert status == GoalStatus.STATUS_ABORTED
    assert "is driver_node running?" in result.message
    assert result.value == 33
    assert result.visits


def test_of_two_goals_at_once_one_is_served_and_a_cancel_keeps_its_best_plan(alone):
    endless = {"parts": ["P1", "P2", "P3"] * 4, "time_limit": 3600.0, "plan_only": True}
    first, second = alone.request(**endless), alone.request(**endless)
    assert "busy" in second.outcome()[1].message
    alone.wait(lambda: any(f.best_value < math.inf for f in first.feedback), "a first plan")
    first.handle.cancel_goal_async()
    status, result = first.outcome()
    assert (status, result.success) == (GoalStatus.STATUS_CANCELED, False)
    assert result.schedule.operations
    next_goal = alone.request(plan_only=True, time_limit=0.1)
    assert next_goal.outcome()[1].success
    assert "compiling" not in {feedback.phase for feedback in next_goal.feedback}


def test_a_late_viewer_gets_the_whole_cell_in_markers_that_rviz_accepts(alone):
    early = alone.views()
    alone.wait(lambda: early, "the first view")
    plain = alone.listen(MarkerArray, "markers")
    alone.wait(lambda: plain, "the view for a late joiner with default QoS")
    late = alone.views()
    alone.wait(lambda: late, "the view for a late joiner")
    wipe, *markers = late[0].markers
    assert (wipe.action, wipe.ns) == (Marker.DELETEALL, "")
    assert labels(late[0], "machines") == [f"M{number} idle" for number in range(1, 9)]
    assert {marker.ns for marker in markers} == {"table", "obstacles", "machines", "robot"}
    assert len({(marker.ns, marker.id) for marker in markers}) == len(markers)
    for marker in markers:
        assert (marker.header.frame_id, marker.color.a) == ("map", 1)
        assert min(marker.scale.x, marker.scale.y, marker.scale.z) > 0
        if marker.type == Marker.TRIANGLE_LIST:
            assert marker.points
            assert len(marker.points) % 3 == 0


def test_the_cameras_frame_is_in_the_namespace(alone):
    fixed, wanted = alone.listen(TFMessage, "/tf_static", LATCHED), f"{alone.namespace}/cell_view"
    (shift,) = alone.wait(
        lambda: [t for m in fixed for t in m.transforms if t.child_frame_id == wanted], wanted
    )
    assert shift.header.frame_id == "map"
    assert abs(shift.transform.translation.z) < 0.1  # the config suits this floor as it is


def test_the_first_compilation_delays_neither_a_cancel_nor_the_exit(processes, client, tmp_path):
    empty_cache = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "kernels")}
    scheduler = client.start_node(processes, "scheduler_node", {}, env=empty_cache)
    for _ in range(2):
        goal = client.request()
        client.wait_for_phase(goal, "compiling")
        goal.handle.cancel_goal_async()
        assert goal.outcome()[0] == GoalStatus.STATUS_CANCELED
        assert {feedback.phase for feedback in goal.feedback} <= {"compiling", "stopping"}
    scheduler.terminate()
    assert scheduler.wait(10) == 0


def test_several_robots_are_planned_but_not_driven(compiled, processes, client, tmp_path):
    cell = tmp_path / "two.yaml"
    cell.write_text(find_cell("paper").read_text().replace("floor: ../", "robots: 2 # "))
    client.start_node(processes, "scheduler_node", {"cell": cell})
    assert "it has 2 robots" in client.request().outcome()[1].message
    assert client.request(plan_only=True, time_limit=0.1).outcome()[1].success


def test_a_missing_cell_is_named(processes, client):
    scheduler = client.start_node(processes, "scheduler_node", {"cell": "nowhere.yaml"})
    assert scheduler.wait(60) == 2
    assert "nowhere.yaml" in scheduler.output
    assert "Traceback" not in scheduler.output
