"""Plans carried out by the real driver in virtual time, and every way in which that can end."""

from dataclasses import replace

import pytest
from dispatch.virtual_run import PLAN, carry, operation, start_plan, two_part_cell
from khepera.virtual_cell import WORKSHOP

from gwo_scheduler.dispatch.plan_as_route import require_drivable
from gwo_scheduler.dispatch.request import Request
from gwo_scheduler.dispatch.search_thread import Search
from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.model.checker.check import check
from gwo_scheduler.model.schedule import Schedule, Trip
from gwo_scheduler.vehicles.wait_limit import WaitLimit
from gwo_scheduler.views.cell_snapshot import snapshot_of
from khepera_driver.simulation.faults import Faults


def test_the_robot_waits_for_the_operation_and_the_machine_for_the_part(tmp_path):
    run = start_plan(tmp_path)
    assert check(two_part_cell(), PLAN) == []
    outcome = run.finish()
    assert outcome.success, outcome.message
    driven = outcome.driven.schedule
    assert check(two_part_cell(), driven, driven=True) == []
    done = {(entry.part, entry.operation): entry for entry in driven.operations}
    assert 10 <= driven.trips[0].start < 10.2
    assert done["A", "2"].start == driven.trips[0].end
    assert done["B", "2"].start == pytest.approx(done["A", "2"].end + 4)
    assert [each.time for each in run.news] == sorted(each.time for each in run.news)
    assert run.robot.pose.distance_to(WORKSHOP.stations["M2"].pose) < 0.01
    assert not any(each.is_notable for each in run.news[:-1]), "a slower floor is no upset"


def test_parts_leave_a_depot_and_return_with_handling_and_release_times(tmp_path):
    cell = two_part_cell(depot="M4", loading_time=1, unloading_time=2, return_to_depot=True)
    cell = replace(cell, parts=(replace(cell.parts[0], release=5),))
    plan = Schedule(
        (operation("A", "1", "M1", 11, 21), operation("A", "2", "M2", 27, 42)),
        (
            Trip("R1", "A", "M4", "M1", 5, 11),
            Trip("R1", "A", "M1", "M2", 21, 27),
            Trip("R1", "A", "M2", "M4", 42, 48),
        ),
    )
    assert check(cell, plan) == []
    run = start_plan(tmp_path, cell, plan)
    outcome = run.finish()
    assert outcome.success, outcome.message
    assert outcome.driven.schedule.trips[0].start >= 5
    assert snapshot_of(cell, run.state).stations[-1].waiting == ("A",)


def test_a_plan_without_trips_needs_no_driver(tmp_path):
    cell = two_part_cell()
    part = cell.parts[0].chain("A", cell.parts[0].operations[:1])
    plan = Schedule((operation("A", "1", "M1", 0, 10),), ())
    run = start_plan(tmp_path, replace(cell, parts=(part,)), plan)
    run.robot.available = False
    assert run.finish().driven.schedule == plan


def test_a_stop_halts_the_wheels_and_keeps_what_was_completed(tmp_path):
    run = start_plan(tmp_path)
    carry(run)
    assert snapshot_of(two_part_cell(), run.state).carried == "A"
    run.request.stop("cancelled")
    assert not run.robot.has_route
    outcome = run.finish()
    assert (outcome.success, outcome.message) == (False, "cancelled")
    assert outcome.driven.status == "incomplete"
    assert outcome.driven.schedule == Schedule(PLAN.operations[:2], ())


def test_without_the_schedulers_word_the_robot_ends_its_leg_and_stays(tmp_path):
    run = start_plan(tmp_path)
    carry(run)
    run.kill(100)
    assert run.robot.pose.distance_to(WORKSHOP.stations["M2"].pose) < 0.025
    assert not run.robot.simulated.body.moving


def test_a_stop_does_not_wait_for_the_compiler():
    search = Search("compiling")
    search.result.set_running_or_notify_cancel()
    request = Request(search, None)
    request.stop("cancelled")
    request.step(0.0, 0.0)
    assert request.outcome.message == "cancelled"
    assert search.stopping.is_set()


def test_an_absent_driver_is_named_and_the_plan_kept(tmp_path):
    run = start_plan(tmp_path)
    run.robot.available = False
    outcome = run.finish()
    assert "no driver served follow_route within 10 s" in outcome.message
    assert (outcome.planned.schedule, outcome.driven) == (PLAN, None)


def test_a_driver_that_is_still_connecting_is_waited_for(tmp_path):
    run = start_plan(tmp_path)
    run.robot.alive = False
    run.run_until(lambda: run.real_time > 5)
    assert (run.request.status.phase, run.robot.visits) == ("connecting", ())
    run.robot.alive = True
    assert run.finish().success


def test_a_driver_without_a_robot_gives_its_own_reason(tmp_path):
    run = start_plan(tmp_path)
    run.robot.simulated.line.faults = Faults(unplugged=True)
    while not run.robot.driver.link_fault:
        run.robot.tick()
    run.robot.alive = False
    assert run.finish().message.startswith("the driver ended the route: ")


def test_a_driver_that_dies_ends_the_job(tmp_path):
    run = start_plan(tmp_path)
    carry(run)
    run.robot.alive = False
    message = run.finish().message
    assert "lost the driver" in message
    assert "did not confirm that the robot stopped" in message


@pytest.mark.parametrize("limit", [20, 45])
def test_a_driver_that_forgot_its_route_ends_the_job(limit, tmp_path):
    run = start_plan(tmp_path, standstill_timeout=limit)
    carry(run)
    run.robot.route_ended = lambda *_: None
    run.robot.driver.stop("restarted")
    assert f"has not moved the robot for {limit} s" in run.finish().message


@pytest.mark.parametrize("under_way", [False, True])
def test_a_clock_that_stands_still_ends_the_job(under_way, tmp_path):
    run = start_plan(tmp_path)
    if under_way:
        carry(run)
    run.clock_runs = False
    assert run.finish().message.startswith("the clock")
    assert not run.robot.has_route


def test_a_plan_that_waits_for_itself_is_reported(tmp_path):
    b_first = (*PLAN.operations[:2], *reversed(PLAN.operations[2:]))
    a_again = (PLAN.trips[0], Trip("R1", "A", "M2", "M3", 13, 16))
    assert "deadlocked" in start_plan(tmp_path, plan=Schedule(b_first, a_again)).finish().message


@pytest.mark.parametrize(
    ("cell", "floor", "reason"),
    [
        (two_part_cell(robots=2), WORKSHOP, "2 robots"),
        (two_part_cell(), None, "no `floor`"),
        (replace(two_part_cell(), transport=None), WORKSHOP, "no `travel` matrix"),
        (two_part_cell(depot="store"), WORKSHOP, "lacks store"),
    ],
)
def test_a_cell_that_cannot_be_driven_says_why(cell, floor, reason):
    with pytest.raises(InputError, match=f"can be planned but not driven: .*{reason}"):
        require_drivable(cell, floor)


def test_a_timeout_does_not_blame_others_for_its_own_pause():
    timeout = WaitLimit(5)
    assert not timeout.expired(0)
    assert not timeout.expired(60)
    assert any(timeout.expired(60 + tenth / 10) for tenth in range(60))
