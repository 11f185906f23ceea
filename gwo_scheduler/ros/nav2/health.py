"""Whether Nav2 is alive. DDS alone would take about 20 s to notice that it was killed."""

import time
from collections import deque
from collections.abc import Callable

from lifecycle_msgs.srv import GetState
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.task import Future

from gwo_scheduler.vehicles.wait_limit import WaitLimit

_PERIOD = 0.25  # real seconds


class Health:
    """Keeps asking Nav2's navigator for its lifecycle state.

    A server of navigate_to_pose that has no such state is alive for as long as DDS lists it.
    """

    def __init__(
        self, node: Node, navigator: str, server_found: Callable[[], bool], timeout: float
    ) -> None:
        self.fault: str | None = None  # set after `timeout` without a sign of life
        self.active_at: float | None = None  # when the latest question answered well was asked
        self._server_found = server_found
        self._timeout = timeout
        self._silence = WaitLimit(timeout)
        self._navigator = navigator
        self._action = node.resolve_topic_name("navigate_to_pose")
        self._state: str | None = None
        self._client = node.create_client(GetState, f"{navigator}/get_state")
        self._questions: deque[Future] = deque()
        node.create_timer(_PERIOD, self._check, clock=Clock(clock_type=ClockType.STEADY_TIME))

    @property
    def alive(self) -> bool:
        return self.active_at is not None and self.fault is None

    def _check(self) -> None:
        now = time.monotonic()
        if self._client.service_is_ready():
            self._ask(now)
        elif self._state is None and self._server_found():
            self.active_at = now
        self.fault = self._diagnosis() if self._silence.expired(now, self.active_at) else None

    def _ask(self, now: float) -> None:
        question = self._client.call_async(GetState.Request())
        question.add_done_callback(lambda answer: self._on_state(answer, now))
        self._questions.append(question)
        if len(self._questions) * _PERIOD > self._timeout:
            oldest = self._questions.popleft()
            if not oldest.done():
                self._client.remove_pending_request(oldest)

    def _on_state(self, answer: Future, asked_at: float) -> None:
        self._state = answer.result().current_state.label
        if self._state == "active" and self._server_found():
            self.active_at, self.fault = asked_at, None

    def _diagnosis(self) -> str:
        if self._state not in (None, "active") and self._client.service_is_ready():
            return f"Nav2 is not active: {self._navigator} is {self._state}"
        if not self._server_found():
            return f"Nav2 is not running: nothing serves {self._action}"
        return f"lost Nav2: {self._navigator} has not answered for {self._timeout:g} s"
