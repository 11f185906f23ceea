"""Small cells and plans, and the scheduler on them in virtual time."""

from functools import cache

from khepera.virtual_cell import WORKSHOP

from benchmarks.live.robots import DrivenRobot, TimedRobot
from benchmarks.live.scheduler import Planner, VirtualScheduler
from gwo_scheduler import load_cell, solve
from gwo_scheduler.dispatch.options import Options, read_incidents
from gwo_scheduler.model.cell import Cell, Transport
from gwo_scheduler.model.part import Operation, Option, Part
from gwo_scheduler.model.schedule import Result, Schedule, ScheduledOperation, Trip, measure
from khepera_driver.navigation.floor_yaml import load_floor


def two_part_cell(**transport):
    """A goes from M1 to M2, and B from M3 to M2, with another tool. Every trip takes 3 s."""
    stations = ("M1", "M2", "M3", "M4")

    def part(name, machine, time, tool):
        first = Operation("1", (Option(machine, time),))
        return Part.chain(name, (first, Operation("2", (Option("M2", 15, tool),))))

    times = {origin: dict.fromkeys(stations, 3.0) for origin in stations}
    parts = (part("A", "M1", 10, "T1"), part("B", "M3", 2, "T2"))
    return Cell("two", stations[:3], parts, Transport(times, **transport), tool_change_time=4)


def operation(part, name, machine, start, end):
    tool = {"A": "T1", "B": "T2"}[part] if name == "2" else None
    return ScheduledOperation(part, name, machine, tool, None, start, end)


PLAN = Schedule(
    (
        operation("B", "1", "M3", 0, 2),
        operation("A", "1", "M1", 0, 10),
        operation("A", "2", "M2", 13, 28),
        operation("B", "2", "M2", 32, 47),
    ),
    (
        Trip("R1", "A", "M1", "M2", 10, 13),
        Trip("R1", None, "M2", "M3", 13, 16),
        Trip("R1", "B", "M3", "M2", 16, 19),
    ),
)


def start_plan(folder, cell=None, plan=PLAN, **options):
    """A given plan on the workshop's floor, with the real driver."""
    cell = cell or two_part_cell()
    planner = Planner(Result(plan, "makespan", measure(cell, plan)))
    robot = DrivenRobot(cell, WORKSHOP)
    log = folder / "run.jsonl"
    run = VirtualScheduler(cell, WORKSHOP, robot, planner, Options(**options), log)
    run.order()
    return run


@cache
def bundled(name):
    cell = load_cell(name)
    return cell, load_floor(cell.floor), solve(cell, iterations=10, threads=1)


def start_cell(folder, name="lab", *, breakdowns=(), orders=(), robot=TimedRobot, **options):
    """Returns once the run has begun."""
    cell, floor, plan = bundled(name)
    options = Options(incidents=read_incidents(cell, breakdowns, orders), **options)
    planner = Planner(plan)
    planner.iterations = 1
    run = VirtualScheduler(cell, floor, robot(cell, floor), planner, options, folder / "run.jsonl")
    run.order()
    run.run_until(lambda: run.request.run)
    return run


def carry(run):
    """Runs until the robot has been under way with a part for a second."""

    def is_carrying():
        robot = run.request.run and run.state.robot
        return robot and robot.is_driving and robot.load and run.run.time > robot.since + 1

    run.run_until(is_carrying)
    return run.state.robot.load, run.state.robot.target


def texts(run):
    return [notice.text for notice in run.news]
