"""Behaves as BasicNavigator does on the distribution that NAV2_STAND_IN names, faults included.

Its waits have no limit, it spins the global executor, and a rejected goal leaves the last
goal's result and feedback in place.
"""

import os
from enum import Enum
from types import SimpleNamespace

import nav2_wire
import rclpy
from action_msgs.msg import GoalStatus
from rclpy.action import ActionClient
from rclpy.node import Node

TaskResult = Enum("TaskResult", ["UNKNOWN", "SUCCEEDED", "CANCELED", "FAILED"], start=0)
RunningTask = Enum("RunningTask", ["NONE", "NAVIGATE_TO_POSE"], start=0)

_RESULTS = {
    GoalStatus.STATUS_SUCCEEDED: TaskResult.SUCCEEDED,
    GoalStatus.STATUS_CANCELED: TaskResult.CANCELED,
    GoalStatus.STATUS_ABORTED: TaskResult.FAILED,
}


class _Jazzy(Node):
    def __init__(self, node_name="basic_navigator", namespace=""):
        super().__init__(node_name, namespace=namespace)
        self.nav_to_pose_client = ActionClient(self, nav2_wire.Action, "navigate_to_pose")
        self._goal = self._outcome = self._status = self._latest = None

    @property
    def result_future(self):
        reply = SimpleNamespace(result=nav2_wire.read_result(self._outcome.result().result))
        return SimpleNamespace(result=lambda: reply)

    def destroy_node(self):
        self.nav_to_pose_client.destroy()
        super().destroy_node()

    def goToPose(self, pose):
        while not self.nav_to_pose_client.wait_for_server(timeout_sec=1.0):
            self.info("still no server")
        sent = self.nav_to_pose_client.send_goal_async(nav2_wire.make_goal(pose), self._keep)
        rclpy.spin_until_future_complete(self, sent)
        self._goal = sent.result()
        if self._goal.accepted:
            self._outcome = self._goal.get_result_async()
        return self._goal.accepted

    def cancelTask(self):
        self.info("cancelling")
        if self._outcome:
            rclpy.spin_until_future_complete(self, self._goal.cancel_goal_async())

    def isTaskComplete(self):
        if not self._outcome:
            return True
        rclpy.spin_until_future_complete(self, self._outcome, timeout_sec=0.1)
        if self._outcome.done():
            self._status = self._outcome.result().status
        return self._outcome.done()

    def getFeedback(self):
        return self._latest

    def getResult(self):
        return _RESULTS.get(self._status, TaskResult.UNKNOWN)

    def info(self, msg):
        self.get_logger().info(msg)

    def debug(self, msg):
        self.get_logger().debug(msg)

    def _keep(self, message):
        self._latest = nav2_wire.read_feedback(message.feedback)


class _Kilted(_Jazzy):
    def goToPose(self, pose):
        if not super().goToPose(pose):
            raise AttributeError("type object 'NavigateToPose' has no attribute 'UNKNOWN'")
        return RunningTask.NAVIGATE_TO_POSE

    def isTaskComplete(self, task=RunningTask.NONE):
        return task is not None and super().isTaskComplete()


BasicNavigator = {"jazzy": _Jazzy, "kilted": _Kilted}[os.environ["NAV2_STAND_IN"]]
