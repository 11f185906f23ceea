"""Offers a vehicle of any kind as the action follow_route, with the topics that go with it."""

from collections.abc import Sequence

from nav_msgs.msg import Path
from rclpy.action.server import ServerGoalHandle
from rclpy.node import Node
from rclpy.task import Future
from rclpy.time import Time

from gwo_scheduler.action import FollowRoute
from gwo_scheduler.documents.errors import printable
from gwo_scheduler.floor.errors import BlockedError, RouteError
from gwo_scheduler.floor.geometry import Point, Pose
from gwo_scheduler.msg import RouteEvents
from gwo_scheduler.ros.common.action_server import serve_action
from gwo_scheduler.ros.common.pose_messages import path_message
from gwo_scheduler.ros.common.qos import LATCHED
from gwo_scheduler.vehicles.route import Step, Visit
from gwo_scheduler.vehicles.vehicle import Vehicle

_CANCELLED = "cancelled"


class RouteServer:
    """Serves one goal at a time, and is the vehicle's RouteListener for it."""

    def __init__(self, node: Node, vehicle: Vehicle) -> None:
        self._node = node
        self._vehicle = vehicle
        self._goal: ServerGoalHandle = None
        self._outcome: Future = None
        self._latest = RouteEvents()
        self._path = node.create_publisher(Path, "path", LATCHED)
        node.create_subscription(RouteEvents, "route_events", self._on_events, LATCHED)
        self._server = serve_action(node, FollowRoute, "follow_route", self._execute)

    def stop_if_cancelled(self) -> None:
        if self._goal is not None and self._goal.is_cancel_requested:
            self._vehicle.stop(_CANCELLED)

    def step_began(self, visit: int, step: Step, now: float) -> None:
        feedback = FollowRoute.Feedback(
            visit=visit,
            step=getattr(FollowRoute.Feedback, step.name),
            stamp=Time(nanoseconds=round(now * 1e9)).to_msg(),
        )
        self._goal.publish_feedback(feedback)

    def path_planned(self, path: Sequence[Point], goal: Pose) -> None:
        self._path.publish(path_message(path, goal.heading, self._node.get_clock().now().to_msg()))

    def route_ended(self, visits_done: int, failure: str | None, blocked: bool) -> None:
        self._goal = None
        self._outcome.set_result((visits_done, failure, blocked))
        self._path.publish(path_message([], 0.0, self._node.get_clock().now().to_msg()))

    def _on_events(self, message: RouteEvents) -> None:
        self._latest = message  # it may come ahead of its goal
        if self._goal is not None and message.route == self._goal.request.route:
            for event in message.events:
                self._vehicle.release(event)

    async def _execute(self, goal: ServerGoalHandle) -> FollowRoute.Result:
        self.stop_if_cancelled()  # a goal sent straight after a cancel doesn't overlap
        visits = [Visit(v.station, v.put_down, v.wait_for, v.pick_up) for v in goal.request.visits]
        try:
            self._vehicle.start_route(visits, self)
        except RouteError as error:
            return self._finish(goal, 0, str(error), isinstance(error, BlockedError))
        self._goal = goal
        self._outcome = outcome = Future(executor=self._node.executor)
        self._on_events(self._latest)
        return self._finish(goal, *await outcome)

    def _finish(
        self, goal: ServerGoalHandle, visits_done: int, failure: str | None, blocked: bool
    ) -> FollowRoute.Result:
        if failure is None:
            goal.succeed()
        elif goal.is_cancel_requested:
            goal.canceled()
        else:
            goal.abort()
            self._node.get_logger().warning(printable(f"Route aborted: {failure}"))
        return FollowRoute.Result(
            success=failure is None,
            message=failure or "arrived",
            visits_done=visits_done,
            blocked=blocked,
        )
