"""The schedule action: one job at a time."""

import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from rclpy.action import ActionServer, CancelResponse
from rclpy.action.server import ServerGoalHandle
from rclpy.node import Node
from rclpy.task import Future

from gwo_scheduler.action import ScheduleRequest
from gwo_scheduler.dispatch.job import Job, Outcome
from gwo_scheduler.dispatch.office import Office
from gwo_scheduler.dispatch.run import Run
from gwo_scheduler.dispatch.state import State
from gwo_scheduler.model.story import Happening
from gwo_scheduler.ros.messages import feedback_message, require_modest, result_message
from gwo_scheduler.search.settings import Settings
from khepera_driver.documents.errors import InputError, printable
from khepera_driver.ros.qos import EVERY_STEP

_FEEDBACK_PERIOD = 0.5  # real seconds, when nothing happens
_RESULT_LIFETIME = 900  # seconds of the node's clock, which may run hundreds of times too fast
_SHUT_DOWN = "the scheduler was shut down"


class ScheduleServer:
    def __init__(self, node: Node, office: Office) -> None:
        self._node = node
        self._office = office
        self._job: Job | None = None
        self._goal: ServerGoalHandle = None
        self._ended: Future = None
        self._closed = False
        self._reported_phase = ""
        self._reported_at = 0.0
        self.latest_state: State | None = None
        # Every goal is accepted, since a rejection can't carry a reason.
        self._server = ActionServer(
            node,
            ScheduleRequest,
            "schedule",
            self._execute,
            cancel_callback=lambda _: CancelResponse.ACCEPT,
            feedback_pub_qos_profile=EVERY_STEP,
            result_timeout=_RESULT_LIFETIME,
        )

    @property
    def busy(self) -> bool:
        return self._job is not None

    @property
    def live_run(self) -> Run | None:
        return self._job.live_run if self._job else None

    def close(self) -> None:
        """Stop the job. Keep spinning and stepping for as long as `busy`."""
        self._closed = True
        if self._job:
            self._job.stop(_SHUT_DOWN)

    def step(self) -> None:
        job = self._job
        if job is None:
            return
        if self._goal.is_cancel_requested:
            job.stop("cancelled")
        with self._guarding(job):
            job.step(self._node.get_clock().now().nanoseconds / 1e9, time.monotonic())
        if job.run:
            self.latest_state = job.run.state
        self._report(job)
        if job.outcome:
            self._job = None
            self._ended.set_result(self._filed(job, job.outcome))

    def tell(self, news: Callable[[Run], object]) -> bool:
        """Hands news to the run, once that is up to date. False if there is no run to take it."""
        self.step()
        job, is_told = self._job, False
        if job and job.live_run:
            with self._guarding(job):
                news(job.live_run)
                is_told = True
            self.step()
        return is_told

    @contextmanager
    def _guarding(self, job: Job) -> Iterator[None]:
        try:
            yield
        except InputError as error:  # the log can't be written
            job.stop(str(error))
        except Exception as error:  # even a defect must stop the robot and answer the goal
            self._node.get_logger().error(printable(traceback.format_exc()))
            job.stop(f"internal error: {error!r}")

    def _filed(self, job: Job, outcome: Outcome) -> Outcome:
        if job.run is None:
            return outcome
        try:
            page = self._office.write_page(job.run)
            self._node.get_logger().info(printable(f"The run's report is {page}"))
        except InputError as error:
            self._node.get_logger().warning(printable(f"No report: {error}"))
        return replace(outcome, run_log=str(self._office.log_path))

    async def _execute(self, goal: ServerGoalHandle) -> ScheduleRequest.Result:
        while self._job and self._goal.is_cancel_requested:
            await self._ended  # a goal sent straight after a cancel doesn't overlap
        try:
            self._job = self._new_job(goal.request)
        except ValueError as error:
            return self._finish(goal, Outcome(False, str(error)))
        self._goal, self._reported_phase = goal, ""
        self._ended = ended = Future(executor=self._node.executor)
        return self._finish(goal, await ended)

    def _new_job(self, request: ScheduleRequest.Goal) -> Job:
        """Raises ValueError with the reason for refusing it."""
        if self._closed:
            raise ValueError(_SHUT_DOWN)
        if self._job:
            raise ValueError("busy with another goal; wait for it or cancel it")
        require_modest(request.parts, request.objective, request.algorithm)
        if request.resume:
            if request.parts or request.plan_only:
                raise ValueError("`resume` can't be given with `parts` or `plan_only`")
            return self._office.resume()
        settings = Settings(
            objective=request.objective or None,
            algorithm=request.algorithm or Settings.algorithm,
            time_limit=request.time_limit or None,
            seed=request.seed,
        )
        return self._office.order(request.parts, settings, plan_only=request.plan_only)

    def _report(self, job: Job) -> None:
        status, news, real_time = job.status, job.news(), time.monotonic()
        is_due = real_time - self._reported_at > _FEEDBACK_PERIOD
        if not news and (is_due or status.phase != self._reported_phase):
            news.append(Happening(status.time, ""))
        for each in news:
            self._goal.publish_feedback(
                feedback_message(replace(status, time=each.time), each.text)
            )
            self._reported_phase, self._reported_at = status.phase, real_time
            if each.text:
                self._node.get_logger().info(printable(each.text))

    def _finish(self, goal: ServerGoalHandle, outcome: Outcome) -> ScheduleRequest.Result:
        log = self._node.get_logger()
        if outcome.success:
            goal.succeed()
            log.info(printable(f"Goal succeeded: {outcome.message}"))
        elif goal.is_cancel_requested:
            goal.canceled()
            log.info(printable(f"Goal ended: {outcome.message}"))
        else:
            goal.abort()
            log.warning(printable(f"Goal aborted: {outcome.message}"))
        return result_message(outcome)
