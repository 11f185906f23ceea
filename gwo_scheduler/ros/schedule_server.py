"""The schedule action: one job at a time."""

import time
import traceback
from dataclasses import replace

from rclpy.action import ActionServer, CancelResponse
from rclpy.action.server import ServerGoalHandle
from rclpy.node import Node
from rclpy.task import Future

from gwo_scheduler.action import ScheduleRequest
from gwo_scheduler.dispatch.job import Job, Outcome
from gwo_scheduler.dispatch.planning import SearchThread
from gwo_scheduler.dispatch.run import Run
from gwo_scheduler.dispatch.visits import require_drivable
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.ros.messages import feedback_message, result_message
from gwo_scheduler.ros.route_client import RouteClient
from gwo_scheduler.search.settings import Settings
from khepera_driver.documents.errors import printable
from khepera_driver.navigation.floor import Floor
from khepera_driver.ros.qos import EVERY_STEP

_FEEDBACK_PERIOD = 0.5  # real seconds, when nothing happens
_RESULT_LIFETIME = 900  # seconds of the node's clock, which may run hundreds of times too fast
_SHUT_DOWN = "the scheduler was shut down"


class ScheduleServer:
    def __init__(
        self,
        node: Node,
        cell: Cell,
        floor: Floor | None,
        searches: SearchThread,
        driver_timeout: float,
    ) -> None:
        self._node = node
        self._cell = cell
        self._floor = floor
        self._searches = searches
        self._driver_timeout = driver_timeout
        self._job: Job | None = None
        self._goal: ServerGoalHandle = None
        self._ended: Future = None
        self._closed = False
        self._events: list[tuple[float, str]] = []
        self._reported_phase = ""
        self._reported_at = 0.0
        self.robot = RouteClient(node, self.step)
        self.latest_run: Run | None = None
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
        try:
            job.step(self._node.get_clock().now().nanoseconds / 1e9, time.monotonic())
        except Exception as error:  # even a defect must stop the robot and answer the goal
            self._node.get_logger().error(printable(traceback.format_exc()))
            job.stop(f"internal error: {error!r}")
        self.latest_run = job.run or self.latest_run
        self._report(job)
        if job.outcome:
            self._job = None
            self._ended.set_result(job.outcome)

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
        settings = Settings(
            objective=request.objective or None,
            algorithm=request.algorithm or Settings.algorithm,
            time_limit=request.time_limit or None,
            seed=request.seed,
        )
        cell = self._cell.with_parts(request.parts) if request.parts else self._cell
        if not request.plan_only:
            require_drivable(cell, self._floor)
        return Job(
            cell,
            self._searches.start(cell, settings),
            None if request.plan_only else self.robot,
            self._driver_timeout,
            lambda when, text: self._events.append((when, text)),
        )

    def _report(self, job: Job) -> None:
        status, real_time = job.status, time.monotonic()
        is_due = real_time - self._reported_at > _FEEDBACK_PERIOD
        if not self._events and (is_due or status.phase != self._reported_phase):
            self._events.append((status.time, ""))
        for when, text in self._events:
            self._goal.publish_feedback(feedback_message(replace(status, time=when), text))
            self._reported_phase, self._reported_at = status.phase, real_time
            if text:
                self._node.get_logger().info(printable(text))
        self._events.clear()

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
