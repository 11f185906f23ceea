"""The shop rules in runs on the lab's floor, in virtual time."""

from dataclasses import replace
from pathlib import Path

import pytest
from dispatch.virtual_run import carry, texts

from benchmarks.live.robots import TimedRobot
from benchmarks.live.scheduler import Planner, VirtualScheduler
from benchmarks.live.shop_audit import shop_faults
from benchmarks.live.shop_runs import lab, shop_cell, shop_planner, shop_run
from benchmarks.live.trials import judge
from gwo_scheduler import InputError, load_cell
from gwo_scheduler.dispatch import events as ev
from gwo_scheduler.dispatch.events.run_log import read_runs
from gwo_scheduler.dispatch.options import Options, read_incidents
from gwo_scheduler.model.orders import Order


def cell_of(parts, depot="store", **rules):
    """Each part is a list of its operations' ways."""
    named = {
        name: {"operations": {f"op{n}": ways for n, ways in enumerate(steps, start=1)}}
        for name, steps in parts.items()
    }
    cell = load_cell({"machines": ["M1", "M2", "M3"], "parts": named, **rules})
    return replace(cell, transport=replace(lab()[0].transport, depot=depot), robot=lab()[0].robot)


def start(folder, cell, breakdowns=(), orders=(), **options):
    options = Options(incidents=read_incidents(cell, breakdowns, orders), **options)
    robot, planner = TimedRobot(cell, lab()[1]), shop_planner(cell, 0)
    robot.period = 0.25
    run = VirtualScheduler(cell, lab()[1], robot, planner, options, folder / "run.jsonl")
    run.order()
    run.run_until(lambda: run.request.run)
    return run


def unfinished(run, lost=()):
    run.finish()
    verdict = judge(run.dispatcher.cell, run.log, lost)
    assert verdict.faults + shop_faults(run.run.cell, run.run.history) == []
    return verdict.unfinished


def spans(entries):
    return [(each.start, each.end) for each in entries]


def way(time, **more):
    return [{"times": {"M1": time}, **more}]


def test_a_machine_is_set_up_before_the_lot_arrives_and_once_for_the_same_work(tmp_path):
    parts, changeovers = {"A": [way(5, setup=30, family="F")]}, {"M1": {"start": {"F": 4}}}
    run = start(tmp_path, cell_of(parts, changeovers=changeovers), orders=["A@36"])
    assert unfinished(run) == []
    assert spans(run.state.set_ups) == [(0, 34)]
    assert run.state.completed[0].start == 34


def test_a_breakdown_undoes_a_set_up_and_a_restart_does_not(tmp_path):
    run = start(tmp_path, cell_of({"A": [way(5, setup=30)]}), ["M1@20+5"])
    run.run_until(lambda: run.run.time > 35)
    run.kill(3)
    run.resume()
    assert unfinished(run) == []
    assert [each.start for each in run.state.set_ups] == pytest.approx([0, 25], abs=1)
    assert run.state.completed[0].start == run.state.set_ups[1].end


@pytest.mark.parametrize("commanded", [False, True])
@pytest.mark.parametrize(("pausing", "worked"), [(False, (100, 130)), (True, (40, 120))])
def test_a_machine_stands_while_it_is_closed(tmp_path, pausing, worked, commanded):
    closed = {"M1": [[10, 30], [50, 100]]}
    cell = cell_of({"A": [way(30, setup=20)]}, closed=closed, pausing=pausing)
    run = start(tmp_path, cell, commanded=commanded, machine_timeout=10)
    assert unfinished(run) == []
    assert spans(run.state.set_ups) == [(0, 40)]
    assert spans(run.state.completed) == [pytest.approx(worked, abs=0.6)]


def test_work_that_just_misses_an_opening_is_planned_again(tmp_path):
    cell = cell_of({"A": [{"M1": 20, "M2": 60}]}, closed={"M1": [[35, 900]]})
    run = start(tmp_path, cell)
    run.robot.slowness = lambda: 3.0
    assert run.planner.plan.schedule.operations[0].machine == "M1"
    assert unfinished(run) == []
    assert [work.machine for work in run.state.completed] == ["M2"]


def test_a_commanded_operation_may_fill_its_whole_shift(tmp_path):
    shifts = {"start": "2026-03-02 00:00", "shifts": {"daily": "00:01:00-00:01:30"}}
    run = start(tmp_path, cell_of({"A": [way(30)]}, **shifts), commanded=True)
    assert run.finish().success
    assert run.state.completed[0].start == 60


def test_the_robot_waits_empty_until_a_slow_machine_has_room(tmp_path):
    cell = cell_of({"A": [way(10)], "B": [way(10)]}, places=1)
    run = start(tmp_path, cell, commanded=True, replan_margin=1000)
    run.duration = lambda work: 60
    assert unfinished(run) == []
    sent = [e.time for e in run.run.history.events if isinstance(e, ev.RobotSent) and e.part]
    assert sent[1] >= run.state.completed[0].end


@pytest.mark.parametrize("depot", ["store", None])
def test_a_lot_that_waits_for_a_repair_is_carried_out_of_the_way(tmp_path, depot):
    cell = cell_of({"A": [{"M1": 10}, {"M2": 10}]}, depot, places=1)
    cell = replace(cell, products=(*cell.products, *cell_of({"B": [way(5)]}).products))
    run = start(tmp_path, cell, repair_timeout=1, orders=["B@40"])
    run.run_until(lambda: run.state.running)
    run.run.machines.break_down("M2", run.run.time, "a test")
    assert unfinished(run, lost={"M2"}) == ["A"]
    assert run.robot.places["A"] == run.state.places["A"] != "M1"


def test_a_carried_lot_is_put_down_when_its_only_other_machine_is_full(tmp_path):
    cell = cell_of({"A": [{"M2": 100}], "B": [{"M1": 10, "M2": 10}]}, places=1)
    cell = replace(cell, parts=(cell.parts[0], replace(cell.parts[1], release=30)))
    run = start(tmp_path, cell, repair_timeout=1)
    run.run_until(lambda: run.state.running)
    assert carry(run) == ("B", "M1")
    run.run.machines.break_down("M1", run.run.time, "a test")
    assert unfinished(run, lost={"M1"}) == []
    assert [t.destination for t in run.state.trips if t.part == "B"] == ["store", "M2"]


@pytest.mark.parametrize("depot", ["store", None])
def test_two_lots_that_need_each_others_place_are_finished(tmp_path, depot):
    parts = {"A": [{"M1": 40}, {"M2": 200, "M3": 5}], "B": [{"M2": 40}, {"M1": 200, "M3": 5}]}
    run = start(tmp_path, cell_of(parts, depot, places=1))
    run.run_until(lambda: len(run.state.running) == 2)
    run.run.machines.break_down("M3", run.run.time, "a test")
    assert unfinished(run, lost={"M3"}) == []
    assert any("in each other's way" in text for text in texts(run))


def test_a_rush_order_outlives_a_restart_and_its_lateness_is_reported(tmp_path):
    cell = cell_of({"A": [way(10)]})
    run = start(tmp_path, cell, orders=["A@5,name=rush,quantity=3,lot=2,due=+10,weight=2"])
    run.run_until(lambda: "rush" in run.state.joined)
    run.kill(1)
    run.resume()
    assert unfinished(run) == []
    done = {work.part: work for work in run.state.completed}
    lengths = {name: work.end - work.start for name, work in done.items()}
    assert lengths == pytest.approx({"A": 10, "rush": 20, "rush#2": 10})
    summary = read_runs(run.log)[0].summary()
    late = max(done["rush"].end, done["rush#2"].end) - 15
    assert summary.driven.metrics.tardiness == pytest.approx(2 * late)
    assert summary.shop.orders[1] == Order("A", "rush", 3, 2, 0, 15, 2)
    assert f"tardiness {2 * late:.1f} s" in summary.message


def test_a_rush_order_goes_first(tmp_path):
    cell = cell_of({"A": [way(40)]}, orders=[{"part": "A", "quantity": 4, "lot": 1}])
    run = start(tmp_path, cell, orders=["A@1,name=rush,due=60"])
    assert unfinished(run) == []
    assert "rush" in [work.part for work in run.state.completed[:2]]


def test_a_lot_that_fits_no_shift_is_refused_and_the_run_goes_on(tmp_path):
    shifts = {"start": "2026-03-02 00:00", "shifts": {"daily": "00:00-00:01"}}
    run = start(tmp_path, cell_of({"A": [way(10)]}, **shifts))
    with pytest.raises(InputError, match="longest open period is 60 s"):
        run.run.add_parts([Order("A", quantity=7)], 0)
    assert unfinished(run) == []
    assert list(run.state.joined) == ["A"]


def test_a_due_date_may_be_a_date_or_have_a_unit():
    cell = cell_of({"A": [way(10)]}, start="2026-03-02 06:00")
    words = ["A@1,due=2026-03-02T07:00", "A@2,due=2026-03-02", "A@3,due=+2min"]
    assert [each.order.due for each in read_incidents(cell, [], words)] == [3600, 64800, 123]


@pytest.mark.parametrize(
    ("terms", "cause"),
    [
        ("quantity", "expected PART@SECONDS"),
        ("lot=1,lot=2", "each key once"),
        ("quantty=2", "did you mean 'quantity'"),
        ("quantity=0", "quantity: must be at least 1"),
        ("lot=1.5", "lot: expected a whole number"),
        ("quantity=1e9,lot=1", "more than 20,000 operations"),
        ("due=nan", "due: expected a number"),
        ("due=2026-03-02", "due: a date needs a cell with a `start`"),
        ("weight=-1", "weight: must be at least 0"),
        ("name=", "name: has no value"),
    ],
)
def test_a_bad_order_is_refused(terms, cause):
    with pytest.raises(InputError, match=f"order 'P1@5,{terms}': .*{cause}"):
        read_incidents(lab()[0], [], [f"P1@5,{terms}"])


def test_a_log_from_before_the_shop_rules_is_resumed(tmp_path):
    cell, floor = lab()
    lines = Path(__file__).with_name("format-1.jsonl").read_text().splitlines(keepends=True)
    cut = next(n for n, line in enumerate(lines) if '"part_added"' in line)
    log = tmp_path / "run.jsonl"
    log.write_text("".join(lines[: cut + 1]))
    planner = Planner(read_runs(log)[0].state.began.plan)
    run = VirtualScheduler(cell, floor, TimedRobot(cell, floor), planner, Options(), log)
    run.resume()
    assert run.finish().success
    assert {work.part for work in run.state.completed} == {"P3", "P3#2"}


class Refusing(Planner):
    def search(self, remaining, objective, seed):
        raise InputError("there is no way to go on")


@pytest.mark.parametrize("seed", range(6))
def test_no_rule_is_broken_whatever_happens(tmp_path, seed):
    cell = shop_cell(seed)
    assert shop_run(cell, shop_planner(cell, seed), seed, tmp_path / "log").faults == []


@pytest.mark.parametrize("seed", [6, 7])
def test_nor_when_the_search_finds_no_way_to_go_on(tmp_path, seed):
    cell = shop_cell(seed)
    planner = Refusing(shop_planner(cell, seed).plan)
    assert shop_run(cell, planner, seed, tmp_path / "log").faults == []
    assert planner.seconds
