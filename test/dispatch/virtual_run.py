"""A job, the real driver and the simulated robot, together in virtual time."""

from concurrent.futures import Future

from khepera.virtual_cell import PAPER_FLOOR, VirtualCell

from gwo_scheduler.dispatch.job import Job
from gwo_scheduler.dispatch.planning import Search
from gwo_scheduler.dispatch.robot import RouteStatus
from gwo_scheduler.model.cell import Cell, Transport
from gwo_scheduler.model.part import Operation, Option, Part
from gwo_scheduler.model.schedule import Result, Schedule, ScheduledOperation, Trip, measure
from khepera_driver.navigation.errors import RouteError
from khepera_driver.navigation.route import Step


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


class VirtualRobot(VirtualCell):
    """A dispatch.robot.Robot. While it is not `alive`, it neither drives nor answers."""

    def __init__(self):
        super().__init__(PAPER_FLOOR)
        self.available = self.alive = True
        self.heartbeats = 0
        self.status = None

    @property
    def pose(self):
        return self.body.pose

    def follow(self, visits):
        self.status = RouteStatus()
        try:
            self.start(*visits)
        except RouteError as error:
            self.status.ended, self.status.failure = True, str(error)
        return self.status

    def release(self, event):
        self.happened.add(event)

    def stop(self):
        if self.alive:
            self.driver.stop("cancelled")

    def step_began(self, visit, step, now):
        super().step_began(visit, step, now)
        self.status.reached = visit + (step is not Step.DRIVING)
        self.status.left = visit + (step in (Step.PICKING_UP, Step.DONE))

    def route_ended(self, visits_done, failure, blocked):
        self.status.ended, self.status.failure = True, failure


class VirtualRun:
    def __init__(self, cell=None, plan=PLAN):
        self.cell = cell or two_part_cell()
        self.robot = VirtualRobot()
        self.events = []
        self.real_time = 0.0
        self.clock_runs = True
        found = Future()
        found.set_result(Result(plan, "makespan", measure(self.cell, plan)))
        search = Search(phase="searching", result=found)
        self.job = Job(self.cell, search, self.robot, 10.0, lambda *e: self.events.append(e))

    def run_until(self, condition):
        while not condition():
            assert self.real_time < 1000
            self.real_time += 0.05
            if self.clock_runs and self.robot.alive:
                self.robot.tick()
            elif self.clock_runs:
                self.robot.now += 0.05
            self.robot.heartbeats += self.robot.alive
            self.job.step(self.robot.now, self.real_time)

    def run_until_carrying(self):
        self.run_until(lambda: self.job.status.leg == 1 and self.robot.body.moving)

    def finish(self):
        self.run_until(lambda: self.job.outcome)
        return self.job.outcome
