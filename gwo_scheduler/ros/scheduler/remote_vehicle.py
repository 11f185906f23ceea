"""A vehicle whose driver is another node, reached by follow_route, route_events and pose."""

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
from gwo_scheduler.floor.geometry import Pose
from gwo_scheduler.ros.common.pose_messages import read_pose, read_stamp
from gwo_scheduler.ros.common.qos import EVERY_STEP, LATCHED
from gwo_scheduler.vehicles.route import RouteListener, RouteStatus, Step, Visit
from gwo_scheduler.vehicles.vehicle import Vehicle

_NEWEST = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
_STEPS = {getattr(FollowRoute.Feedback, step.name): step for step in Step}


@dataclass
class _Route:
    """Callbacks are bound to their route, so a late one can't disturb the next."""

    listener: RouteListener
    name: str = field(default_factory=lambda: uuid.uuid4().hex)
    events: list[str] = field(default_factory=list)
    goal: ClientGoalHandle = None
    stopping: bool = False


class RemoteVehicle(Vehicle):
    """`on_news` is called whenever the driver has been heard."""

    def __init__(self, node: Node, on_news: Callable[[], None]) -> None:
        self._on_news = on_news
        self._route = _Route(RouteStatus())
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
            message = deserialize_message(self._unread_pose, PoseWithCovarianceStamped)
            self._pose, self._unread_pose = read_pose(message.pose.pose), None
        return self._pose

    def start_route(self, visits: Sequence[Visit], listener: RouteListener) -> None:
        route = self._route = _Route(listener)
        goal = FollowRoute.Goal(route=route.name, visits=[msg.Visit(**asdict(v)) for v in visits])
        sent = self._client.send_goal_async(goal, partial(self._on_feedback, route))
        sent.add_done_callback(partial(self._on_answer, route))

    def release(self, event: str) -> None:
        route = self._route
        route.events.append(event)
        self._events.publish(msg.RouteEvents(route=route.name, events=route.events))

    def stop(self, reason: str) -> None:
        """A cancel can't carry the reason. The listener learns when the route has ended."""
        self._route.stopping = True
        if self._route.goal is not None:
            self._route.goal.cancel_goal_async()

    def reclaim(self, listener: RouteListener) -> None:
        self._route = _Route(listener)
        answer = self._cancels.call_async(CancelGoal.Request())  # with no id, it means every goal
        answer.add_done_callback(lambda _: listener.route_ended(0, None, False))

    def _on_pose(self, serialised: bytes) -> None:
        self._unread_pose = serialised
        self.heartbeats += 1
        self._on_news()

    def _on_answer(self, route: _Route, answer: Future) -> None:
        if not answer.result().accepted:
            route.listener.route_ended(0, "it rejected the goal", False)
            return
        route.goal = answer.result()
        route.goal.get_result_async().add_done_callback(partial(self._on_result, route))
        if route.stopping:
            route.goal.cancel_goal_async()

    def _on_feedback(self, route: _Route, message: FollowRoute.Impl.FeedbackMessage) -> None:
        feedback = message.feedback
        route.listener.step_began(feedback.visit, _STEPS[feedback.step], read_stamp(feedback.stamp))
        self.heartbeats += 1
        self._on_news()

    def _on_result(self, route: _Route, answer: Future) -> None:
        result = answer.result().result
        failure = None if result.success else result.message or "it gave no reason"
        route.listener.route_ended(result.visits_done, failure, result.blocked)
        self._on_news()
