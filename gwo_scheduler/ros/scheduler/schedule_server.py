"""The schedule action: one request at a time."""

import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from rclpy.action.server import ServerGoalHandle
from rclpy.node import Node
from rclpy.task import Future

from gwo_scheduler.action import ScheduleRequest
from gwo_scheduler.dispatch.dispatcher import Dispatcher
from gwo_scheduler.dispatch.events.run_summary import Notice
from gwo_scheduler.dispatch.events.state import State
from gwo_scheduler.dispatch.request import Outcome, Request
from gwo_scheduler.dispatch.run import Run
from gwo_scheduler.documents.errors import InputError, printable
from gwo_scheduler.formats.cell_robot import robot_from
from gwo_scheduler.ros.common.action_server import serve_action
from gwo_scheduler.ros.scheduler.schedule_messages import (
    feedback_message,
    read_wanted,
    require_modest,
    result_message,
)
from gwo_scheduler.search.harness.settings import Settings
from gwo_scheduler.views.report.page import save_page

_FEEDBACK_PERIOD = 0.5  # real seconds, when nothing happens
_SHUT_DOWN = "the scheduler was shut down"


class ScheduleServer:
    def __init__(self, node: Node, dispatcher: Dispatcher) -> None:
        self._node = node
        self._dispatcher = dispatcher
        self._request: Request | None = None
        self._goal: ServerGoalHandle = None
        self._ended: Future = None
        self._closed = False
        self._reported_phase = ""
        self._reported_at = 0.0
        self.latest_state: State | None = None
        self._server = serve_action(node, ScheduleRequest, "schedule", self._execute)

    @property
    def busy(self) -> bool:
        return self._request is not None

    @property
    def live_run(self) -> Run | None:
        return self._request.live_run if self._request else None

    def close(self) -> None:
        """Stop the request. Keep spinning and stepping for as long as `busy`."""
        self._closed = True
        if self._request:
            self._request.stop(_SHUT_DOWN)

    def step(self) -> None:
        request = self._request
        if request is None:
            return
        if self._goal.is_cancel_requested:
            request.stop("cancelled")
        with self._guarding(request):
            request.step(self._node.get_clock().now().nanoseconds / 1e9, time.monotonic())
        if request.run:
            self.latest_state = request.run.state
        self._report(request)
        if request.outcome:
            self._request = None
            self._ended.set_result(self._filed(request, request.outcome))

    def tell(self, news: Callable[[Run], object]) -> bool:
        """Hands news to the run, once that is up to date. False if there is no run to take it."""
        self.step()
        request, is_told = self._request, False
        if request and request.live_run:
            with self._guarding(request):
                news(request.live_run)
                is_told = True
            self.step()
        return is_told

    @contextmanager
    def _guarding(self, request: Request) -> Iterator[None]:
        try:
            yield
        except InputError as error:  # the log can't be written
            request.stop(str(error))
        except Exception as error:  # even a defect must stop the robot and answer the goal
            self._node.get_logger().error(printable(traceback.format_exc()))
            request.stop(f"internal error: {error!r}")

    def _filed(self, request: Request, outcome: Outcome) -> Outcome:
        if (run := request.run) is None:
            return outcome
        try:
            page, radius = self._dispatcher.report_path(), robot_from(run.cell.robot).radius
            save_page(run.history.summary(), run.state.began.floor, radius, page)
            self._node.get_logger().info(printable(f"The run's report is {page}"))
        except InputError as error:
            self._node.get_logger().warning(printable(f"No report: {error}"))
        return replace(outcome, run_log=str(self._dispatcher.log_path))

    async def _execute(self, goal: ServerGoalHandle) -> ScheduleRequest.Result:
        while self._request and self._goal.is_cancel_requested:
            await self._ended  # a goal sent straight after a cancel doesn't overlap
        try:
            self._request = self._new_request(goal.request)
        except ValueError as error:
            return self._finish(goal, Outcome(False, str(error)))
        self._goal, self._reported_phase = goal, ""
        self._ended = ended = Future(executor=self._node.executor)
        return self._finish(goal, await ended)

    def _new_request(self, wanted: ScheduleRequest.Goal) -> Request:
        """Raises ValueError with the reason for refusing it."""
        if self._closed:
            raise ValueError(_SHUT_DOWN)
        if self._request:
            raise ValueError("busy with another goal; wait for it or cancel it")
        require_modest(wanted.parts, wanted.objective, wanted.algorithm)
        if wanted.resume:
            if wanted.parts or wanted.orders or wanted.plan_only:
                raise ValueError("`resume` can't be given with `parts`, `orders` or `plan_only`")
            return self._dispatcher.resume()
        settings = Settings(
            objective=wanted.objective or None,
            algorithm=wanted.algorithm or Settings.algorithm,
            time_limit=wanted.time_limit or None,
            seed=wanted.seed,
        )
        orders = read_wanted(self._dispatcher.cell, wanted.parts, wanted.orders)
        return self._dispatcher.order(orders, settings, plan_only=wanted.plan_only)

    def _report(self, request: Request) -> None:
        status, news, real_time = request.status, request.news(), time.monotonic()
        is_due = real_time - self._reported_at > _FEEDBACK_PERIOD
        if not news and (is_due or status.phase != self._reported_phase):
            news.append(Notice(status.time, ""))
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
