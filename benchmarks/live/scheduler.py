"""The scheduler without ROS, with its real log, stepped in virtual time."""

import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from benchmarks.live.robots import VirtualRobot
from gwo_scheduler.dispatch.dispatcher import Dispatcher
from gwo_scheduler.dispatch.events.run_summary import Notice
from gwo_scheduler.dispatch.events.state import State
from gwo_scheduler.dispatch.options import Options
from gwo_scheduler.dispatch.remaining_work import RemainingWork
from gwo_scheduler.dispatch.request import Outcome, Request
from gwo_scheduler.dispatch.run import Run
from gwo_scheduler.dispatch.search_thread import Search
from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.orders import Order
from gwo_scheduler.model.schedule import Result, ScheduledOperation
from gwo_scheduler.search.harness.settings import Settings
from gwo_scheduler.search.replan import replan

_LONGEST_RUN = 5000.0  # s


class Planner:
    """`Searches` with a given first plan. A new one takes `delay` to arrive."""

    iterations = 10
    delay = 0.25

    def __init__(self, plan: Result) -> None:
        self.plan = plan
        self.seconds: list[float] = []  # of each new plan, on the wall clock
        self._now = 0.0
        self._pending: list[tuple[float, Search, Result | InputError]] = []

    def start(self, cell: Cell, settings: Settings) -> Search:
        return Search.finished(self.plan)

    def replan(self, remaining: RemainingWork, objective: str, seed: int) -> Search:
        search, began = Search("searching"), time.perf_counter()
        answer: Result | InputError
        try:
            answer = self.search(remaining, objective, seed)
        except InputError as refusal:
            answer = refusal
        self._pending.append((self._now + self.delay, search, answer))
        self.seconds.append(time.perf_counter() - began)
        self.tick(self._now)
        return search

    def search(self, remaining: RemainingWork, objective: str, seed: int) -> Result:
        return replan(
            remaining.cell,
            remaining.current.operations,
            trips=remaining.current.trips,
            objective=objective,
            seed=seed,
            iterations=self.iterations,
            threads=1,
        )

    def tick(self, now: float) -> None:
        self._now = now
        while self._pending and self._pending[0][0] <= now:
            _, search, result = self._pending.pop(0)
            if search.result.cancelled():
                continue
            if isinstance(result, InputError):
                search.result.set_exception(result)
            else:
                search.result.set_result(result)


class VirtualScheduler:
    """With `options.commanded`, a machine reports after `duration` of its operation."""

    def __init__(
        self,
        cell: Cell,
        floor: Floor,
        robot: VirtualRobot,
        planner: Planner,
        options: Options,
        log: Path,
        run_type: type[Run] = Run,
    ) -> None:
        self.robot, self.planner, self.log = robot, planner, log
        self.duration: Callable[[ScheduledOperation], float] = lambda work: work.end - work.start
        self.news: list[Notice] = []
        self.real_time = 0.0
        self.clock_runs = True
        self._commanded = options.commanded
        self._open = partial(Dispatcher, cell, floor, robot, planner, options, log, run_type)
        self.dispatcher = self._open()
        self.request: Request

    @property
    def run(self) -> Run:
        assert self.request.run
        return self.request.run

    @property
    def state(self) -> State:
        return self.run.state

    def order(self, parts: Sequence[str | Order] = (), seed: int = 0) -> None:
        self.request = self.dispatcher.order(parts, Settings(seed=seed))

    def kill(self, seconds: float) -> None:
        """The robot goes on alone for this long, and then a new scheduler opens the log."""
        self.dispatcher.close()
        for _ in range(round(seconds / self.robot.period)):
            self.robot.tick()
        self.dispatcher = self._open()

    def resume(self) -> None:
        self.request = self.dispatcher.resume()

    def run_until(self, condition: Callable[[], object]) -> None:
        while not condition():
            assert self.request.outcome is None, self.request.outcome.message
            assert self.real_time < _LONGEST_RUN, "the run doesn't end"
            self.real_time += self.robot.period
            if self.clock_runs:
                self.robot.tick()
            else:
                self.robot.heartbeats += 1
            self.planner.tick(self.robot.now)
            self.request.step(self.robot.now, self.real_time)
            if self._commanded and self.request.live_run:
                self._report_operations()
            self.news += self.request.news()

    def finish(self) -> Outcome:
        self.run_until(lambda: self.request.outcome)
        assert self.request.outcome
        return self.request.outcome

    def _report_operations(self) -> None:
        for machine, started in list(self.state.running.items()):
            if self.run.time >= started.operation.start + self.duration(started.operation):
                self.run.machines.finish(machine, started.id, self.run.time)
