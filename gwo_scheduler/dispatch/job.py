"""One request from its search to its outcome. Whatever ends it, the robot is stopped first."""

from collections.abc import Callable
from dataclasses import dataclass

from gwo_scheduler.dispatch.planning import Search
from gwo_scheduler.dispatch.robot import Robot
from gwo_scheduler.dispatch.run import Run, RunError
from gwo_scheduler.dispatch.supervisor import Supervisor
from gwo_scheduler.dispatch.watchdog import Watchdog
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.feasibility import check
from gwo_scheduler.model.schedule import Result, measure
from khepera_driver.documents.errors import InputError

# In real seconds: the wait for a stopped search's best plan, and for the driver's word.
_SEARCH_GRACE = 0.4
_ROBOT_GRACE = 2.0


@dataclass(frozen=True)
class Outcome:
    success: bool
    message: str
    planned: Result | None = None
    driven: Result | None = None


@dataclass(frozen=True)
class Status:
    phase: str
    progress: float
    best_value: float
    leg: int = 0
    legs: int = 0
    time: float = 0.0


class Job:
    """Call `step` many times a second, until `outcome` is set."""

    def __init__(
        self,
        cell: Cell,
        search: Search,
        robot: Robot | None,
        driver_timeout: float,
        announce: Callable[[float, str], None],
    ) -> None:
        """With no robot, the job ends with the plan."""
        self.cell = cell
        self.outcome: Outcome | None = None
        self._search = search
        self._robot = robot
        self._driver_timeout = driver_timeout
        self._announce = announce
        self._planned: Result | None = None
        self._supervisor: Supervisor | None = None
        self._stop_reason: str | None = None
        self._search_grace = Watchdog(_SEARCH_GRACE)
        self._robot_grace = Watchdog(_ROBOT_GRACE)

    @property
    def run(self) -> Run | None:
        """None until the driving has begun."""
        return self._supervisor.run if self._supervisor and self._supervisor.started else None

    @property
    def status(self) -> Status:
        stopping = "stopping" if self._stop_reason is not None else None
        search, planned, run = self._search, self._planned, self.run
        if planned is None:
            return Status(stopping or search.phase, search.fraction, search.best_value)
        legs = len(planned.schedule.trips)
        if self._supervisor is None:
            return Status(stopping or "searching", 1.0, planned.value, legs=legs)
        if run is None:
            return Status(stopping or "connecting", 0.0, planned.value, legs=legs)
        return Status(stopping or "driving", run.progress, planned.value, run.leg, legs, run.time)

    def stop(self, reason: str) -> None:
        """The first reason given becomes the outcome's message."""
        if self._stop_reason is None:
            self._stop_reason = reason
            if self._supervisor:
                self._supervisor.stop()
            self._search.stop()

    def step(self, now: float, real_time: float) -> None:
        """`now` is the cell's clock, which may be simulated."""
        if self._stop_reason is None:
            try:
                self._work(now, real_time)
            except (InputError, RunError) as error:
                self.stop(str(error))
        if self._stop_reason is not None:
            self._wind_down(self._stop_reason, real_time)

    def _work(self, now: float, real_time: float) -> None:
        if self._supervisor:
            self._supervisor.step(now, real_time)
            if self._supervisor.finished:
                self._conclude(self._supervisor.run)
        elif self._search.result.done():
            self._adopt(self._search.result.result())

    def _adopt(self, planned: Result) -> None:
        self._planned = planned
        summary = f"{planned.objective} {planned.value:.10g} ({planned.status})"
        self._announce(0.0, f"Planned: {summary}, makespan {planned.metrics.makespan:.10g}")
        if self._robot is None:
            self._end(True, f"planned {summary}")
        else:
            run = Run(self.cell, planned.schedule, self._announce)
            self._supervisor = Supervisor(run, self._robot, self._driver_timeout)

    def _conclude(self, run: Run) -> None:
        driven = run.driven()
        faults = check(self.cell, driven, driven=True)
        if faults:
            raise RunError(f"the run broke a rule: {faults[0]}")
        makespan = measure(self.cell, driven).makespan
        self._end(True, f"every part is finished, after {makespan:.1f} s")

    def _wind_down(self, reason: str, real_time: float) -> None:
        result = self._search.result
        if self._supervisor and not self._supervisor.robot_stopped:
            if self._robot_grace.expired(real_time):
                self._end(False, f"{reason}; the driver did not confirm that the robot stopped")
        elif result.done():
            if not result.cancelled() and result.exception() is None:
                self._planned = result.result()
            self._end(False, reason)
        elif self._search.phase == "compiling" or self._search_grace.expired(real_time):
            self._end(False, reason)

    def _end(self, success: bool, message: str) -> None:
        driven = None
        if self._planned and self.run:
            schedule = self.run.driven()
            status = "feasible" if success else "incomplete"
            metrics = measure(self.cell, schedule)
            driven = Result(schedule, self._planned.objective, metrics, status=status)
        self.outcome = Outcome(success, message, self._planned, driven)
