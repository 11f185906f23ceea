"""Upsets in a run, in virtual time, each judged from the run's log."""

import random
from dataclasses import replace

import pytest
from dispatch.virtual_run import bundled, carry, start_cell, texts

from benchmarks.live.robots import DrivenRobot, TimedRobot
from benchmarks.live.scheduler import Planner, VirtualScheduler
from benchmarks.live.trials import judge, upset_scheduler
from benchmarks.live.upsets import Upsets
from gwo_scheduler import InputError, solve
from gwo_scheduler.dispatch.options import Options, read_incidents
from gwo_scheduler.views.cell_snapshot import snapshot_of


def verdict(run, name="lab", lost=()):
    run.finish()
    found = judge(bundled(name)[0], run.log, lost)
    assert found.faults == []
    return found


def working(run, machine):
    run.run_until(lambda: machine in run.state.running)
    return run.state.running[machine].operation


def test_the_lab_is_driven_within_five_percent_of_its_plan(tmp_path):
    run = start_cell(tmp_path, robot=DrivenRobot)
    assert verdict(run).makespan == pytest.approx(run.planner.plan.metrics.makespan, rel=0.05)
    assert run.robot.simulated.body.collisions == 0


def test_a_matrix_that_disagrees_with_the_floor_keeps_the_plans_order(tmp_path):
    cell, floor, plan = bundled("paper")
    cell, options = replace(cell, robot={"max_linear_speed": 0.05}), Options(replan_margin=3)
    robot = TimedRobot(cell, floor)
    run = VirtualScheduler(cell, floor, robot, Planner(plan), options, tmp_path / "log")
    run.order()
    assert verdict(run, "paper").makespan > plan.metrics.makespan + 3
    assert not run.planner.seconds
    assert [t.destination for t in run.state.trips] == [t.destination for t in plan.schedule.trips]


def test_an_interrupted_operation_is_done_again_elsewhere(tmp_path):
    run = start_cell(tmp_path)
    work, before = working(run, "M6"), list(run.state.completed)
    run.run.machines.break_down("M6", run.run.time, "a test")
    assert snapshot_of(run.run.cell, run.state).stations[5].state == "down"
    assert verdict(run, lost={"M6"}).unfinished == []
    assert run.state.completed[: len(before)] == before
    assert [(each.part, each.machine) for each in run.state.interrupted] == [(work.part, "M6")]
    assert any((trip.part, trip.origin) == (work.part, "M6") for trip in run.state.trips)


def test_a_part_on_its_way_to_a_failed_machine_is_taken_elsewhere(tmp_path):
    run = start_cell(tmp_path, robot=DrivenRobot)
    part, target = carry(run)
    run.run.machines.break_down(target, run.run.time, "a test")
    run.run_until(lambda: run.state.trips)
    assert run.state.trips[0].part == part
    assert run.state.trips[0].destination == run.robot.places[part] != target


def test_a_part_that_cannot_be_finished_is_named_and_the_others_are(tmp_path):
    run = start_cell(tmp_path, breakdowns=["M5@12"], repair_timeout=30)
    assert verdict(run, lost={"M5"}).unfinished == ["P1"]
    outcome = run.request.outcome
    assert (outcome.success, outcome.unfinished) == (False, ("P1",))
    assert "P1 (operation grind needs M5, and M5 is down)" in outcome.message
    assert [work.operation for work in run.state.completed if work.part == "P1"] == [
        "turn",
        "keyway",
    ]
    assert run.state.time == pytest.approx(outcome.driven.metrics.makespan + 30, abs=1)


def test_a_repair_after_all_other_work_is_still_in_time(tmp_path):
    run = start_cell(tmp_path, breakdowns=["M5@12"])
    run.run_until(lambda: not run.state.has_work and run.state.waiting)
    run.run.machines.repair("M5", run.run.time)
    assert verdict(run).unfinished == []


def test_orders_are_made_no_earlier_than_they_come(tmp_path):
    run = start_cell(tmp_path, "paper", orders=["P2@20", "P2@500"])
    assert verdict(run, "paper").makespan > 500
    assert run.state.joined == {"P1": 0, "P2": 0, "P3": 0, "P2#2": 20, "P2#3": 500}
    with pytest.raises(ValueError, match="unknown part 'P9'"):
        run.run.add_parts(["P1", "P9"], 0)
    assert len(run.state.originals) == 5


def test_a_blocked_way_is_tried_again(tmp_path):
    run = start_cell(tmp_path)
    run.robot.is_blocked = lambda station: station == "M5" and not run.state.blockings["M5"]
    assert verdict(run).unfinished == []
    assert "The way to M5 may be tried again" in texts(run)


def test_a_way_that_stays_blocked_is_given_up_with_empty_hands(tmp_path):
    run = start_cell(tmp_path)
    run.robot.is_blocked = lambda station: station == "M5"
    assert verdict(run, lost={"M5"}).unfinished == ["P1"]
    assert "M5 can't be reached" in run.request.outcome.message
    assert (run.state.blockings["M5"], run.robot.grip) == (4, None)


def test_a_robot_that_is_shut_in_ends_the_run(tmp_path):
    run = start_cell(tmp_path)
    carry(run)
    run.robot.is_blocked = lambda _: True
    assert len(run.finish().unfinished) == 6


def test_the_real_driver_reports_a_covered_stop_and_the_run_goes_on(tmp_path):
    run = start_cell(tmp_path, robot=DrivenRobot)
    part, target = carry(run)
    x, y = bundled("lab")[1].stations[target].pose.position
    box = ((x - 0.03, y - 0.03), (x + 0.03, y - 0.03), (x + 0.03, y + 0.03), (x - 0.03, y + 0.03))
    run.robot.simulated.body.add_obstacle("box", box)
    run.run_until(lambda: run.state.trips)
    assert any(text.startswith(f"The way to {target} is blocked") for text in texts(run))
    assert run.robot.places[part] != target
    assert run.robot.simulated.body.collisions == 0


def test_a_slow_machine_brings_a_new_plan_while_it_still_works(tmp_path):
    run = start_cell(tmp_path, commanded=True)
    work = working(run, "M6")
    run.duration = lambda each: each.end - each.start + 60 * (each == work)
    run.run_until(lambda: run.planner.seconds)
    assert run.run.time == pytest.approx(work.end + 20, abs=3)
    assert verdict(run).unfinished == []


def test_a_silent_machine_counts_as_down(tmp_path):
    run = start_cell(tmp_path, commanded=True, machine_timeout=10)
    run.duration = lambda work: 1e9 if work.machine == "M6" else work.end - work.start
    assert verdict(run, lost={"M6"}).unfinished == []
    assert "M6 is down: no report 10 s after its operation was due" in texts(run)


def test_late_repeated_and_unknown_reports_do_no_harm(tmp_path):
    run = start_cell(tmp_path, commanded=True)
    working(run, "M6")
    machines, first = run.run.machines, run.state.running["M6"].id
    machines.fail("M6", first, run.run.time)
    working(run, "M6")
    events = len(run.run.history.events)
    for machine, command in (("M6", first), ("M6", "?"), ("M4", run.state.running["M6"].id)):
        machines.finish(machine, command, run.run.time)
        machines.fail(machine, command, run.run.time)
    machines.repair("M6", run.run.time)
    assert len(run.run.history.events) == events
    for _ in range(2):
        working(run, "M6")
        machines.fail("M6", run.state.running["M6"].id, run.run.time)
    assert "M6" in run.state.down
    assert verdict(run, lost={"M6"}).unfinished == []


def test_a_pause_stops_the_robot_and_starts_nothing(tmp_path):
    run = start_cell(tmp_path)
    working(run, "M6")
    carry(run)
    run.run.set_paused(True)
    run.run_until(lambda: not run.robot.has_route)
    pose, starts, until = run.robot.pose, run.state.starts, run.run.time + 100
    run.run_until(lambda: run.run.time > until)
    assert (run.robot.pose, run.state.starts, run.state.running) == (pose, starts, {})
    assert run.request.status.phase == "paused"
    run.run.set_paused(False)
    run.kill(30)
    run.resume()
    assert verdict(run).unfinished == []
    lengths = [pause.end - pause.start for pause in run.run.history.summary().pauses]
    assert lengths == pytest.approx([100, 30], abs=1)


def test_a_run_that_is_killed_on_the_way_to_its_first_station_is_resumed(tmp_path):
    run = start_cell(tmp_path, "paper", orders=["P2@0"])
    run.run_until(lambda: run.robot.has_route)
    run.kill(0.5)
    run.resume()
    assert verdict(run, "paper").unfinished == []
    assert "P2#2" in run.state.joined


def harass(run, chance):
    """Pauses, kills, cancels and blocks at random until the run ends."""
    for _ in range(8):
        until = run.robot.now + chance.uniform(0, 40)
        run.run_until(lambda until=until: run.request.outcome or run.robot.now > until)
        if run.request.outcome or not run.request.run:
            break
        blocked = chance.choice(run.run.cell.stations)
        run.robot.is_blocked = lambda s, b=blocked: s == b and not run.state.blockings[s]
        what = chance.choice(["kill", "kill", "cancel", "pause"])
        if what == "pause":
            run.run.set_paused(not run.state.is_paused)
            continue
        if what == "cancel":
            run.request.stop("cancelled")
            run.finish()
        run.robot.is_blocked = lambda _: False
        run.kill(chance.choice([0, 0.5, 3, 30]))
        run.resume()
        run.run_until(lambda: run.request.run)
    if run.request.live_run:
        run.run.set_paused(False)
    run.finish()


SEEDS = [0, 1, 2, 3, 27]  # 27 has a breakdown while the scheduler is away


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", ["lab", "returning", "paper"])
def test_no_part_is_lost_or_machined_twice_whatever_happens(tmp_path, kind, seed):
    cell, floor, plan = bundled("paper" if kind == "paper" else "lab")
    if kind == "returning":
        cell = replace(cell, transport=replace(cell.transport, return_to_depot=True))
    if kind == "paper":
        cell = replace(cell, tool_change_time=1, setup_time=2)
    if kind != "lab":
        plan = solve(cell, iterations=1, threads=1, seed=seed)
    upsets, planner = Upsets.draw(cell, plan.metrics.makespan, seed), Planner(plan)
    planner.iterations = 1
    robot = TimedRobot(cell, floor)
    run = upset_scheduler(cell, floor, robot, planner, upsets, tmp_path / "run.jsonl")
    harass(run, random.Random(seed))
    assert judge(cell, run.log, upsets.down_for_good).faults == []
    assert robot.grip is None
    assert robot.places == {part: run.state.places[part] for part in robot.places}


def test_a_run_without_trips_can_gain_some(tmp_path):
    cell, floor, _ = bundled("paper")
    single = cell.parts[0].chain("one", cell.parts[0].operations[:1])
    cell = replace(cell, parts=(single, cell.parts[1]), products=())
    planner = Planner(solve(cell.with_parts(["one"])))
    options = Options(incidents=read_incidents(cell, [], ["P2@1"]))
    run = VirtualScheduler(cell, floor, TimedRobot(cell, floor), planner, options, tmp_path / "log")
    run.order(["one"])
    assert run.finish().success
    assert run.state.trips


@pytest.mark.parametrize(
    ("breakdowns", "orders", "cause"),
    [
        (["M6"], [], "breakdown 'M6': expected MACHINE@SECONDS"),
        (["m6@1"], [], "did you mean 'M6'"),
        (["M6@60-90"], [], r"M6@12\+30 for one that lasts"),
        (["M6@-1"], [], "'-1' is not a time"),
        (["M6@1+nan"], [], "'nan' is not a time"),
        ([], ["P9@1"], "order 'P9@1': unknown part 'P9'"),
    ],
)
def test_a_bad_incident_is_refused(breakdowns, orders, cause):
    with pytest.raises(InputError, match=cause):
        read_incidents(bundled("lab")[0], breakdowns, orders)
