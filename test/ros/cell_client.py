"""A user of the schedule action, who also watches the simulator."""

import math

from khepera.observer import Observer, SentGoal
from rclpy.action import ActionClient
from std_msgs.msg import UInt32
from visualization_msgs.msg import Marker, MarkerArray

from gwo_scheduler.action import ScheduleRequest
from gwo_scheduler.dispatch.events.run_log import read_runs
from gwo_scheduler.ros.bringup import SIMULATOR
from gwo_scheduler.ros.common.qos import EVERY_STEP, LATCHED


class CellClient(Observer):
    def __init__(self, context, namespace):
        super().__init__(context, namespace)
        self.collisions = self.listen(UInt32, "collisions", LATCHED)
        self._schedule = ActionClient(
            self.node, ScheduleRequest, "schedule", feedback_sub_qos_profile=EVERY_STEP
        )

    def __exit__(self, *details):
        self._schedule.destroy()
        super().__exit__(*details)

    def start_node(self, processes, program, parameters, **options):
        words = ["--ros-args", "-r", f"__ns:=/{self.namespace}", "-r", "/clock:=clock"]
        for name, value in parameters.items():
            words += ["-p", f"{name}:={value}"]
        return processes.start(program, *words, **options)

    def start_cell(self, processes, nodes):
        """The simulator comes last, or its fast clock would keep all busy while Numba loads."""
        started = {}
        for node in nodes:
            if node.executable == SIMULATOR:
                self.request(plan_only=True, time_limit=0.001).outcome()
            started[node.executable] = self.start_node(processes, node.executable, node.parameters)
        self.wait(lambda: self.true_poses, "the simulator")
        driver = started["driver_node"]
        self.wait(lambda: "Connected to the robot" in driver.output, "the driver to connect")
        return started

    def request(self, **fields):
        self.wait(self._schedule.server_is_ready, "schedule")
        return SentGoal(self, self._schedule, ScheduleRequest.Goal(**fields))

    def wait_for_phase(self, goal, phase):
        self.wait(lambda: any(feedback.phase == phase for feedback in goal.feedback), phase)

    def wait_until_moving(self):
        self.true_poses.clear()
        self.wait(lambda: self._distance_moved() > 0.01, "the robot to move")

    def is_at_rest(self):
        """Whether the robot stands for the next simulated second or two."""
        self.true_poses.clear()
        self.wait(lambda: len(self.true_poses) > 20, "true poses")
        return self.true_poses[-10].pose == self.true_poses[-1].pose

    def _distance_moved(self):
        ends = self.true_poses[:1] + self.true_poses[-1:]
        points = [(pose.pose.position.x, pose.pose.position.y) for pose in ends]
        return math.dist(*points) if points else 0.0

    def views(self):
        """Joins `markers` now, as RViz does."""
        return self.listen(MarkerArray, "markers", LATCHED)


def logged(log, kind):
    runs = read_runs(log) if log.exists() else []
    return [event for run in runs for event in run.events if isinstance(event, kind)]


def labels(view, namespace):
    texts = (marker for marker in view.markers if marker.type == Marker.TEXT_VIEW_FACING)
    return sorted(marker.text for marker in texts if marker.ns == namespace)
