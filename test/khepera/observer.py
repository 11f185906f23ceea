"""Starts the robot's nodes, sends them goals and records what they publish."""

import contextlib
import math
import uuid
from functools import cached_property

from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped, Transform, Twist
from khepera.virtual_cell import WORKSHOP_FILE
from rclpy.action import ActionClient
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node

from gwo_scheduler.action import FollowRoute
from gwo_scheduler.floor.geometry import Pose
from gwo_scheduler.msg import Visit
from gwo_scheduler.ros.common.qos import EVERY_STEP
from support import wait_until


def start(processes, program, namespace, *options, **parameters):
    words = [word for name, value in parameters.items() for word in ("-p", f"{name}:={value}")]
    return processes.start(program, *options, "--ros-args", "-r", f"__ns:=/{namespace}", *words)


def start_simulation(processes, ros, port, **simulated):
    """The driver starts first, and so has to wait for its port."""
    clock = ("--ros-args", "-r", "/clock:=clock", "--")
    shared = {"port": port, "floor": WORKSHOP_FILE}
    driver = start(processes, "driver_node", ros.namespace, *clock, use_sim_time=True, **shared)
    ros.wait(lambda: "no such port" in driver.output, "the driver to look for its port")
    options = ("--speed", 10, *clock)
    simulator = start(processes, "simulator_node", ros.namespace, *options, **shared, **simulated)
    ros.wait(lambda: ros.poses and ros.true_poses, "both nodes")
    return driver, simulator


def forward(speed):
    twist = Twist()
    twist.linear.x = speed
    return twist


def new_namespace():
    return f"robot_{uuid.uuid4().hex[:8]}"


def seconds(stamp):
    return stamp.sec + stamp.nanosec / 1e9


def plane_pose(message):
    if isinstance(message, Transform):
        place, turn = message.translation, message.rotation
    else:
        place, turn = message.position, message.orientation
    return Pose(place.x, place.y, 2 * math.atan2(turn.z, turn.w))


class SentGoal:
    def __init__(self, observer, client, goal):
        self._observer = observer
        self.feedback = []
        sent = client.send_goal_async(goal, lambda message: self.feedback.append(message.feedback))
        observer.wait(sent.done, "the goal to be accepted")
        self.handle = sent.result()
        assert self.handle.accepted
        self._result = self.handle.get_result_async()

    @property
    def steps(self):
        return [(feedback.visit, feedback.step) for feedback in self.feedback]

    def outcome(self):
        self._observer.wait(self._result.done, "the result")
        return self._result.result().status, self._result.result().result


class Observer(contextlib.AbstractContextManager):
    def __init__(self, context, namespace):
        self.namespace = namespace
        self.node = Node("observer", namespace=namespace, context=context)
        self._executor = SingleThreadedExecutor(context=context)
        self._executor.add_node(self.node)
        self._client = ActionClient(
            self.node, FollowRoute, "follow_route", feedback_sub_qos_profile=EVERY_STEP
        )
        self.true_poses = self.listen(PoseStamped, "true_pose", 1000)

    @cached_property
    def poses(self):
        """Heard from the first use on, as a fast simulation sends hundreds a second."""
        return self.listen(PoseWithCovarianceStamped, "pose")

    def __exit__(self, *_):
        self._executor.shutdown()
        self._client.destroy()
        self.node.destroy_node()

    def listen(self, kind, topic, qos=10):
        messages = []
        self.node.create_subscription(kind, topic, lambda message: messages.append(message), qos)
        return messages

    def wait(self, condition, what, **options):
        def spin():
            self._executor.spin_once(timeout_sec=0.02)

        return wait_until(condition, what, poll=spin, **options)

    def send(self, *visits, route="test"):
        self.wait(self._client.server_is_ready, "follow_route")
        visits = [Visit(station=visit) if isinstance(visit, str) else visit for visit in visits]
        return SentGoal(self, self._client, FollowRoute.Goal(route=route, visits=visits))

    def call(self, kind, service, **fields):
        client = self.node.create_client(kind, service)
        self.wait(client.service_is_ready, service)
        reply = client.call_async(kind.Request(**fields))
        self.wait(reply.done, service)
        return reply.result()

    def true_pose_at(self, stamp):
        """The last one published by then."""
        self.wait(lambda: seconds(self.true_poses[-1].header.stamp) > seconds(stamp), "the truth")
        earlier = [pose for pose in self.true_poses if seconds(pose.header.stamp) <= seconds(stamp)]
        return plane_pose(earlier[-1].pose)
