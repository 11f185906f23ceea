"""The robot as the scheduler sees it: follow_route, route_events and pose."""

import math
import uuid
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field
from functools import partial

from action_msgs.srv import CancelGoal
from geometry_msgs.msg import PoseWithCovarianceStamped
from rclpy.action import ActionClient
from rclpy.action.client import ClientGoalHandle
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy
from rclpy.serialization import deserialize_message
from rclpy.task import Future

from gwo_scheduler import msg
from gwo_scheduler.action import FollowRoute
from gwo_scheduler.dispatch.robot import RouteStatus
from khepera_driver.navigation.geometry import Pose
from khepera_driver.navigation.route import Step, Visit
from khepera_driver.ros.qos import EVERY_STEP, LATCHED

_NEWEST = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
_STEPS = {getattr(FollowRoute.Feedback, step.name): step for step in Step}


@dataclass
class _Route:
    """Callbacks are bound to their route, so a late one can't disturb the next."""

    name: str = field(default_factory=lambda: uuid.uuid4().hex)
    status: RouteStatus = field(default_factory=RouteStatus)
    events: list[str] = field(default_factory=list)
    goal: ClientGoalHandle = None
    stopping: bool = False


class RouteClient:
    """A dispatch.robot.Robot. `on_news` is called whenever the driver has been heard."""

    def __init__(self, node: Node, on_news: Callable[[], None]) -> None:
        self.heartbeats = 0
        self._on_news = on_news
        self._route = _Route()
        self._pose: Pose | None = None
        self._unread_pose: bytes | None = None
        self._client = ActionClient(
            node, FollowRoute, "follow_route", feedback_sub_qos_profile=EVERY_STEP
        )
        self._cancels = node.create_client(CancelGoal, "follow_route/_action/cancel_goal")
        self._events = node.create_publisher(msg.RouteEvents, "route_events", LATCHED)
        # Raw, since a fast simulation sends hundreds a second and few of them are looked at.
        node.create_subscription(
            PoseWithCovarianceStamped, "pose", self._on_pose, _NEWEST, raw=True
        )

    @property
    def available(self) -> bool:
        return bool(self._client.server_is_ready() and self._cancels.service_is_ready())

    @property
    def pose(self) -> Pose | None:
        if self._unread_pose is not None:
            pose = deserialize_message(self._unread_pose, PoseWithCovarianceStamped).pose.pose
            heading = 2 * math.atan2(pose.orientation.z, pose.orientation.w)
            self._pose = Pose(pose.position.x, pose.position.y, heading)
            self._unread_pose = None
        return self._pose

    def follow(self, visits: Sequence[Visit]) -> RouteStatus:
        route = self._route = _Route()
        goal = FollowRoute.Goal(route=route.name, visits=[msg.Visit(**asdict(v)) for v in visits])
        sent = self._client.send_goal_async(goal, partial(self._on_feedback, route))
        sent.add_done_callback(partial(self._on_answer, route))
        return route.status

    def release(self, event: str) -> None:
        route = self._route
        route.events.append(event)
        self._events.publish(msg.RouteEvents(route=route.name, events=route.events))

    def stop(self) -> None:
        self._route.stopping = True
        if self._route.goal is not None:
            self._route.goal.cancel_goal_async()

    def reclaim(self) -> RouteStatus:
        route = self._route = _Route()
        answer = self._cancels.call_async(CancelGoal.Request())  # with no id, it means every goal
        answer.add_done_callback(lambda _: route.status.note_end(0, None, False))
        return route.status

    def _on_pose(self, serialised: bytes) -> None:
        self._unread_pose = serialised
        self.heartbeats += 1
        self._on_news()

    def _on_answer(self, route: _Route, answer: Future) -> None:
        if not answer.result().accepted:
            route.status.note_end(0, "it rejected the goal", False)
            return
        route.goal = answer.result()
        route.goal.get_result_async().add_done_callback(partial(self._on_result, route))
        if route.stopping:
            route.goal.cancel_goal_async()

    def _on_feedback(self, route: _Route, message: FollowRoute.Impl.FeedbackMessage) -> None:
        feedback = message.feedback
        stamp = feedback.stamp.sec + feedback.stamp.nanosec / 1e9
        route.status.note_step(feedback.visit, _STEPS[feedback.step], stamp)
        self.heartbeats += 1
        self._on_news()

    def _on_result(self, route: _Route, answer: Future) -> None:
        result = answer.result().result
        failure = None if result.success else result.message or "it gave no reason"
        route.status.note_end(result.visits_done, failure, result.blocked)
        self._on_news()
