"""The demo's own node: it follows every goal of a simulated cell, and can send one."""

import time
from collections import deque
from collections.abc import Callable

import rclpy
from action_msgs.msg import GoalStatusArray
from geometry_msgs.msg import PoseStamped
from rclpy.action import ActionClient
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions
from rclpy.task import Future
from std_msgs.msg import UInt32

from gwo_scheduler.action import ScheduleRequest
from gwo_scheduler.dispatch.request import Outcome, Status
from gwo_scheduler.ros.common.qos import EVERY_STEP, LATCHED
from gwo_scheduler.ros.scheduler.schedule_messages import read_feedback, read_outcome
from gwo_scheduler.views.true_track import TrackRecorder

# An ActionClient hears only of its own goals, so these are read directly.
_GOALS = "schedule/_action/status"
_RESULTS = "schedule/_action/get_result"
_FEEDBACK = "schedule/_action/feedback"
_STEPS = "follow_route/_action/feedback"


class DemoNode:
    def __init__(self, namespace: str, on_feedback: Callable[[Status, str], None]) -> None:
        self.recorder = TrackRecorder()
        self.outcomes: deque[Outcome] = deque()
        self._goals: set[bytes] = set()
        context = rclpy.Context()
        rclpy.init(
            args=["--ros-args", "--disable-external-lib-logs"],
            context=context,
            signal_handler_options=SignalHandlerOptions.NO,
        )
        self._node = node = Node("demo", namespace=namespace, context=context)
        self._executor = SingleThreadedExecutor(context=context)
        self._executor.add_node(node)
        self._client = ActionClient(node, ScheduleRequest, "schedule")
        self._results = node.create_client(ScheduleRequest.Impl.GetResultService, _RESULTS)
        node.create_subscription(GoalStatusArray, _GOALS, self._on_goals, LATCHED)
        node.create_subscription(
            ScheduleRequest.Impl.FeedbackMessage,
            _FEEDBACK,
            lambda message: on_feedback(*read_feedback(message.feedback)),
            EVERY_STEP,
        )
        node.create_subscription(PoseStamped, "true_pose", self._on_true_pose, EVERY_STEP)
        node.create_subscription(UInt32, "collisions", self._on_collisions, LATCHED)

    @property
    def ready(self) -> bool:
        """Whether all three nodes have been found."""
        has_scheduler = self._client.server_is_ready() and self._results.service_is_ready()
        return bool(has_scheduler and self._node.count_publishers(_STEPS) and self.recorder.time)

    def request(self, seed: int) -> None:
        self._client.send_goal_async(ScheduleRequest.Goal(seed=seed))

    def spin(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            # With a changing timeout rclpy would start each time from its first subscription.
            self._executor.spin_once(timeout_sec=seconds)

    def close(self) -> None:
        self._executor.shutdown()
        self._client.destroy()
        self._node.destroy_node()
        self._node.context.shutdown()

    def _on_goals(self, message: GoalStatusArray) -> None:
        goal_ids = [goal.goal_info.goal_id for goal in message.status_list]
        for goal_id in goal_ids:
            if bytes(goal_id.uuid) not in self._goals:
                request = self._results.srv_type.Request(goal_id=goal_id)
                self._results.call_async(request).add_done_callback(self._on_result)
        self._goals = {bytes(goal_id.uuid) for goal_id in goal_ids}

    def _on_result(self, answer: Future) -> None:
        self.outcomes.append(read_outcome(answer.result().result))

    def _on_true_pose(self, message: PoseStamped) -> None:
        stamp, position = message.header.stamp, message.pose.position
        self.recorder.note_position(stamp.sec + stamp.nanosec / 1e9, (position.x, position.y))

    def _on_collisions(self, message: UInt32) -> None:
        self.recorder.collisions = message.data
