"""One request from its search to its outcome. Whatever ends it, the robot is stopped first."""

from collections.abc import Callable
from dataclasses import dataclass

from gwo_scheduler.dispatch import events as ev
from gwo_scheduler.dispatch.errors import RunError
from gwo_scheduler.dispatch.events.run_summary import Notice
from gwo_scheduler.dispatch.events.wording import list_unfinished
from gwo_scheduler.dispatch.run import Run
from gwo_scheduler.dispatch.search_thread import Search
from gwo_scheduler.dispatch.timeouts import WatchedRun
from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.model.schedule import Result
from gwo_scheduler.vehicles.wait_limit import WaitLimit

# In real seconds: the wait for a stopped search's best plan, and for the driver's word.
_SEARCH_GRACE = 0.4
_ROBOT_GRACE = 2.0


@dataclass(frozen=True)
class Outcome:
    success: bool
    message: str
    planned: Result | None = None
    driven: Result | None = None
    unfinished: tuple[str, ...] = ()
    run_log: str = ""


@dataclass(frozen=True)
class Status:
    phase: str
    progress: float
    best_value: float
    leg: int = 0
    legs: int = 0
    time: float = 0.0


class Request:
    """Call `step` many times a second, until `outcome` is set."""

    def __init__(self, search: Search, begin_run: Callable[[Result], WatchedRun] | None) -> None:
        """With no `begin_run`, the request ends with the plan."""
        self.outcome: Outcome | None = None
        self._search = search
        self._begin_run = begin_run
        self._planned: Result | None = None
        self._watched: WatchedRun | None = None
        self._stop_reason: str | None = None
        self._news: list[Notice] = []
        self._told = 0
        self._search_grace = WaitLimit(_SEARCH_GRACE)
        self._robot_grace = WaitLimit(_ROBOT_GRACE)

    @classmethod
    def resuming(cls, watched: WatchedRun) -> "Request":
        plan = watched.run.state.began.plan
        request = cls(Search.finished(plan), None)
        request._planned, request._watched = plan, watched
        request._told = len(watched.run.history.notices)
        return request

    @property
    def run(self) -> Run | None:
        """None until the driving has begun."""
        return self._watched.run if self._watched and self._watched.started else None

    @property
    def live_run(self) -> Run | None:
        """The run, while it can still be told things."""
        return self.run if self._stop_reason is None and self.outcome is None else None

    @property
    def status(self) -> Status:
        stopping = "stopping" if self._stop_reason is not None else None
        search, planned, run = self._search, self._planned, self.run
        if planned is None:
            return Status(stopping or search.phase, search.fraction, search.best_value)
        if run is None:
            phase = "connecting" if self._watched else "searching"
            progress, legs = float(not self._watched), len(planned.schedule.trips)
            return Status(stopping or phase, progress, planned.value, legs=legs)
        state = run.state
        phase = "paused" if state.is_paused else "replanning" if run.is_replanning else "driving"
        return Status(
            stopping or phase, run.progress, planned.value, state.leg, state.legs, run.time
        )

    def news(self) -> list[Notice]:
        """What has happened since the last call."""
        news, self._news = self._news, []
        if self.run:
            notices = self.run.history.notices
            news, self._told = news + notices[self._told :], len(notices)
        return news

    def stop(self, reason: str) -> None:
        """The first reason given becomes the outcome's message."""
        if self._stop_reason is None:
            self._stop_reason = reason
            if self._watched:
                self._watched.run.stop()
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
        if self._watched:
            self._watched.step(now, real_time)
            if self._watched.run.is_over:
                self._conclude(self._watched.run)
        elif self._search.result.done():
            self._adopt(self._search.result.result())

    def _adopt(self, planned: Result) -> None:
        self._planned = planned
        summary = f"{planned.objective} {planned.value:.10g} ({planned.status})"
        makespan = f", makespan {planned.metrics.makespan:.10g}" * (planned.objective != "makespan")
        self._news.append(Notice(0.0, f"Planned: {summary}{makespan}"))
        if self._begin_run is None:
            self._end(True, f"planned {summary}")
        else:
            self._watched = self._begin_run(planned)

    def _conclude(self, run: Run) -> None:
        if faults := run.faults():
            raise RunError(f"the run broke a rule: {faults[0]}")
        if unfinished := run.state.unfinished():
            others = ". The others are finished" * (len(unfinished) < len(run.state.originals))
            self._end(False, f"some parts can't be finished: {list_unfinished(unfinished)}{others}")
        else:
            metrics = run.history.driven().metrics
            late = "" if metrics.tardiness is None else f"; tardiness {metrics.tardiness:.1f} s"
            self._end(True, f"every part is finished, after {metrics.makespan:.1f} s{late}")

    def _wind_down(self, reason: str, real_time: float) -> None:
        result = self._search.result
        if self._watched and self._watched.run.robot_control.has_route:
            if self._robot_grace.expired(real_time):
                self._end(False, f"{reason}; the driver did not confirm that the robot stopped")
        elif result.done():
            if not result.cancelled() and result.exception() is None:
                self._planned = result.result()
            self._end(False, reason)
        elif self._search.phase == "compiling" or self._search_grace.expired(real_time):
            self._end(False, reason)

    def _end(self, success: bool, message: str) -> None:
        self.outcome = Outcome(success, message, self._planned)
        if self._watched:
            run = self._watched.run
            ending = ev.Ended(run.time, success, message)
            try:
                run.history.add(ending)
            except InputError:  # the log can't be written, but the goal must be answered
                run.history.replay(ending)
            if self.run:
                driven, unfinished = run.history.driven(), tuple(run.state.unfinished())
                self.outcome = Outcome(success, message, self._planned, driven, unfinished)
