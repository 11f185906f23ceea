"""Nav2's BasicNavigator on a thread of its own, with a limit on each of its waits."""

import queue
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import rclpy
from action_msgs.srv import CancelGoal
from builtin_interfaces.msg import Time
from geometry_msgs.msg import PoseStamped
from nav2_simple_commander.robot_navigator import BasicNavigator, TaskResult
from rclpy.clock import Clock, ClockType
from rclpy.parameter import Parameter

from gwo_scheduler.floor.errors import RouteError
from gwo_scheduler.floor.geometry import Pose
from gwo_scheduler.ros.common.pose_messages import stamped_pose_message
from gwo_scheduler.ros.nav2.error_codes import abort_error

_POLL_PERIOD = 0.05  # s
_RETRY_PAUSE = 0.5  # s


@dataclass
class Task:
    """One goal for Nav2. The commander's thread keeps it up to date, and sets `ended` last."""

    goal: Pose
    place: PoseStamped | None = None  # the robot's, from this goal's latest feedback
    reports: int = 0  # how often `place` was set
    failure: RouteError | None = None
    aborted: bool = False  # by Nav2
    at_rest: bool = True  # false while Nav2 may be driving to the goal
    cancelled: threading.Event = field(default_factory=threading.Event)
    ended: threading.Event = field(default_factory=threading.Event)


class Commander:
    """Carries out tasks in turn.

    BasicNavigator spins rclpy's global executor, so only this one thread ever calls it.
    """

    def __init__(self, timeout: float) -> None:
        self._timeout = timeout
        self._navigator = _BoundedNavigator(timeout)
        self._tasks: queue.SimpleQueue[Task | None] = queue.SimpleQueue()
        self._may_be_driving = False
        self._feedback: object = None
        self._thread = threading.Thread(target=self._work, name="nav2", daemon=True)
        self._thread.start()

    @property
    def server_found(self) -> bool:
        # The thread destroys the navigator as it ends.
        return self.working and bool(self._navigator.nav_to_pose_client.server_is_ready())

    @property
    def working(self) -> bool:
        return self._thread.is_alive()

    def go_to(self, goal: Pose) -> Task:
        task = Task(goal)
        self._tasks.put(task)
        return task

    def close(self) -> None:
        """Cancel the tasks first."""
        self._tasks.put(None)
        # At worst an unanswered goal, or an unconfirmed cancel, and then the cancel of all goals.
        self._thread.join(2 * self._timeout + 2)

    def _work(self) -> None:
        while (task := self._next_task()) is not None:
            try:
                self._carry_out(task)
            except RouteError as error:
                task.failure = error
            finally:
                if not task.at_rest:
                    self._may_be_driving = True
                    self._navigator.cancel_all()
            task.ended.set()
        self._navigator.destroy_node()

    def _next_task(self) -> Task | None:
        """Meanwhile, feedback betrays a goal that Nav2 took up after we had given up on it."""
        while self._may_be_driving and self._tasks.empty():
            rclpy.spin_once(self._navigator, timeout_sec=_POLL_PERIOD)
            if self._has_new_feedback():
                self._navigator.cancel_all()
        return self._tasks.get()

    def _carry_out(self, task: Task) -> None:
        if not self._send(task):
            return
        self._may_be_driving = False  # a new goal replaces any other
        self._follow(task)
        if not task.at_rest:
            self._cancel(task)
            return
        result = self._navigator.getResult()
        if result == TaskResult.FAILED:
            task.aborted = True
            raise self._navigator.abort_error()
        if result != TaskResult.SUCCEEDED:
            raise RouteError("another program cancelled Nav2's goal")

    def _send(self, task: Task) -> bool:
        """False if it is cancelled first. Nav2 rejects goals while it starts, hence the retries."""
        # A zero stamp means the latest transform, whichever clock Nav2 follows.
        goal = stamped_pose_message(task.goal, Time())
        deadline = time.monotonic() + self._timeout
        while not task.cancelled.is_set():
            found = self.server_found
            if found:
                self._has_new_feedback()  # the last goal's is never cleared
                task.at_rest = False
                if self._navigator.accepts(goal):
                    return True
                # The navigator still describes the previous goal, so it is asked nothing more.
                task.at_rest = True
            if time.monotonic() > deadline:
                cause = "it rejects goals" if found else "nothing serves navigate_to_pose"
                raise RouteError(f"Nav2 is not active: {cause}")
            task.cancelled.wait(_RETRY_PAUSE)
        return False

    def _follow(self, task: Task) -> None:
        while not (task.at_rest or task.cancelled.is_set()):
            self._poll(task)

    def _cancel(self, task: Task) -> None:
        deadline = time.monotonic() + self._timeout
        self._navigator.cancel()
        while not task.at_rest and time.monotonic() < deadline:
            self._poll(task)

    def _poll(self, task: Task) -> None:
        # With no argument, which is all that Jazzy takes. It spins for up to 0.1 s.
        task.at_rest = self._navigator.isTaskComplete()
        if self._has_new_feedback():
            task.place = self._navigator.getFeedback().current_pose
            task.reports += 1

    def _has_new_feedback(self) -> bool:
        earlier, self._feedback = self._feedback, self._navigator.getFeedback()
        return self._feedback is not None and self._feedback is not earlier


class _BoundedNavigator(BasicNavigator):
    """Its endless waits either spin this node or log each second. Both then raise RouteError."""

    def __init__(self, timeout: float) -> None:
        self._timeout = timeout
        self._deadline: float | None = None
        super().__init__(node_name="nav2_commander")
        self.set_parameters([Parameter("use_sim_time", value=False)])  # spares reading /clock twice
        self._canceller = self.create_client(CancelGoal, "navigate_to_pose/_action/cancel_goal")
        steady = Clock(clock_type=ClockType.STEADY_TIME)
        self.create_timer(_POLL_PERIOD, self._raise_if_overdue, clock=steady)

    def accepts(self, goal: PoseStamped) -> bool:
        try:
            return bool(self._bounded(self.goToPose, goal))
        except AttributeError:  # how Kilted takes a rejection
            return False

    def cancel(self) -> None:
        self._bounded(self.cancelTask)

    def cancel_all(self) -> None:
        """For a goal whose handle never came, or whose cancel was not confirmed."""
        reply = self._canceller.call_async(CancelGoal.Request())
        rclpy.spin_until_future_complete(self, reply, timeout_sec=_RETRY_PAUSE)
        if not reply.done():
            self._canceller.remove_pending_request(reply)

    def abort_error(self) -> RouteError:
        """From the action's own result, as Jazzy has no getTaskError."""
        result = self.result_future.result().result
        return abort_error(result.error_code, result.error_msg)

    def info(self, msg: str) -> None:
        self._raise_if_overdue()
        self.debug(msg)

    def _bounded(self, call: Callable[..., Any], *arguments: object) -> Any:
        self._deadline = time.monotonic() + self._timeout
        try:
            return call(*arguments)
        finally:
            self._deadline = None

    def _raise_if_overdue(self) -> None:
        if self._deadline is not None and time.monotonic() > self._deadline:
            raise RouteError(f"Nav2 did not answer within {self._timeout:g} s")
