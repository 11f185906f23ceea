"""Starts nav2_node and the stand-ins for Nav2, and gives those their orders."""

import importlib.util
import os
from pathlib import Path

from khepera.observer import plane_pose, start
from khepera.virtual_cell import WORKSHOP_FILE
from std_msgs.msg import String

STAND_IN = Path(__file__).with_name("nav2_stand_in")
NAV2_IS_INSTALLED = importlib.util.find_spec("nav2_simple_commander") is not None
FLOOR = WORKSHOP_FILE


class Rig:
    """`distribution` picks the stand-in for BasicNavigator, unless the real one is installed."""

    def __init__(self, processes, client, monkeypatch, distribution):
        monkeypatch.setenv("NAV2_STAND_IN", "installed" if NAV2_IS_INSTALLED else distribution)
        if not NAV2_IS_INSTALLED:
            monkeypatch.setenv("PYTHONPATH", str(STAND_IN), prepend=os.pathsep)
            monkeypatch.syspath_prepend(STAND_IN)
        self.client = client
        client.poses.clear()  # and so listens from the start
        self._processes = processes
        self._orders = client.node.create_publisher(String, "orders", 10)

    def start_nav2(self, **parameters):
        script = STAND_IN / "nav2_server.py"
        self.nav2 = start(self._processes, "python", self.client.namespace, script, **parameters)

    def start_node(self, **parameters):
        parameters = {"floor": FLOOR, "nav2_timeout": 2} | parameters
        self.node = start(self._processes, "nav2_node", self.client.namespace, **parameters)

    def start(self, node=None, **nav2):
        self.start_nav2(**nav2)
        self.start_node(**node or {})
        self.wait_for_pose()

    def wait_for_pose(self):
        self.client.poses.clear()
        self.client.wait(lambda: len(self.client.poses) > 10, "poses")

    def wait_for_fates(self, *fates):
        self.client.wait(lambda: self.fates()[-len(fates) :] == list(fates), f"goals to be {fates}")

    def fates(self):
        return [line for line in self.nav2.output.splitlines() if " " not in line]

    def order(self, mode):
        earlier = self.nav2.output.count(f"now {mode}")
        self.client.wait(self._orders.get_subscription_count, "Nav2 to listen")
        self._orders.publish(String(data=mode))
        self.client.wait(lambda: self.nav2.output.count(f"now {mode}") > earlier, mode)

    def set_off(self, station="M6"):
        goal = self.client.send(station)
        self.wait_for_fates("accepted")
        return goal

    def wait_until_placed_at(self, pose):
        def is_there():
            return plane_pose(self.client.poses[-1].pose.pose).distance_to(pose) < 1e-3

        self.client.wait(is_there, f"the pose to be {pose}")
