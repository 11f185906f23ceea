"""Stands in for bt_navigator, with a robot that glides straight to its goal.

It prints each goal's fate, and takes orders on the topic `orders`.
"""

import math
import os

from geometry_msgs.msg import PoseStamped
from lifecycle_msgs.srv import GetState
from nav_msgs.msg import Path
from rclpy.action import ActionServer, CancelResponse, GoalResponse
from rclpy.task import Future
from std_msgs.msg import String

from gwo_scheduler.ros.common.node_runner import ClosingNode, run_node
from gwo_scheduler.ros.common.qos import EVERY_STEP

if os.environ["NAV2_STAND_IN"] == "installed":
    import nav2_real_wire as nav2_wire
else:
    import nav2_wire

PERIOD = 0.02


class Server(ClosingNode):
    def __init__(self):
        super().__init__("bt_navigator")
        self._stride = self.declare_parameter("speed", 2.0).value * PERIOD
        self._mode = self.declare_parameter("mode", "active").value
        self._place = PoseStamped()
        self._place.header.frame_id = "map"
        self._goal = self._outcome = None
        self._truth = self.create_publisher(PoseStamped, "true_pose", 10)
        self._plan = self.create_publisher(Path, "plan", 1)
        self.create_subscription(String, "orders", self._on_order, EVERY_STEP)
        if self.declare_parameter("lifecycle", True).value:
            self.create_service(GetState, "~/get_state", self._state)
        ActionServer(
            self,
            nav2_wire.Action,
            "navigate_to_pose",
            self._execute,
            goal_callback=self._judge,
            cancel_callback=lambda _: CancelResponse.ACCEPT,
        )
        self.create_timer(PERIOD, self._move)

    def _on_order(self, order):
        self._mode = order.data
        print(f"now {self._mode}", flush=True)

    def _state(self, _, reply):
        reply.current_state.label = "inactive" if self._mode == "inactive" else "active"
        return reply

    def _judge(self, _):
        if self._mode in ("inactive", "rejecting"):
            print("rejected", flush=True)
            return GoalResponse.REJECT
        return GoalResponse.ACCEPT

    async def _execute(self, goal):
        if self._goal is not None:
            self._end("preempted", self._goal.abort)
        self._goal, self._outcome = goal, Future(executor=self.executor)
        print("accepted", flush=True)
        return await self._outcome

    def _move(self):
        self._place.header.stamp = self.get_clock().now().to_msg()
        self._truth.publish(self._place)
        goal = self._goal
        if goal is None:
            return
        if goal.is_cancel_requested:
            self._end("cancelled", goal.canceled)
        elif self._mode in ("inactive", "broken"):
            self._end("aborted", goal.abort)
        elif self._mode == "blocked":
            self._end("aborted", goal.abort, 208, "no valid path")
        elif self._mode == "lost":
            self._end("aborted", goal.abort, 202)
        elif self._mode != "mute":
            self._approach(nav2_wire.read_goal(goal.request))

    def _approach(self, target):
        here, there = self._place.pose.position, target.pose.position
        distance = math.hypot(there.x - here.x, there.y - here.y)
        if distance < 1e-6:
            self._end("arrived", self._goal.succeed)
            return
        share = min(1.0, self._stride / distance)
        here.x += share * (there.x - here.x)
        here.y += share * (there.y - here.y)
        self._place.pose.orientation = target.pose.orientation
        self._goal.publish_feedback(nav2_wire.make_feedback(self._place))
        self._plan.publish(Path(header=target.header, poses=[self._place, target]))

    def _end(self, fate, finish, *error):
        print(fate, flush=True)
        finish()
        self._outcome.set_result(nav2_wire.make_result(*error))
        self._goal = None


raise SystemExit(run_node("nav2_server", Server))
