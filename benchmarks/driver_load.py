"""driver_node's share of a core, by its CPU time, while it drives a route in the simulator."""

import argparse
import os
import subprocess
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PoseWithCovarianceStamped
from nav_msgs.msg import Odometry
from rclpy.action import ActionClient
from rclpy.node import Node
from sensor_msgs.msg import Range
from tf2_msgs.msg import TFMessage

from benchmarks.drives import WORKSHOP_FILE, random_route
from gwo_scheduler.action import FollowRoute
from gwo_scheduler.msg import Visit
from gwo_scheduler.ros.common.pose_messages import read_stamp
from khepera_driver.navigation.floor_yaml import load_floor
from khepera_driver.protocol.wire import SENSOR_NAMES

_NAMESPACE = f"/load_{os.getpid()}"
_TOPICS = {
    "odom": Odometry,
    "/tf": TFMessage,
    "/diagnostics": DiagnosticArray,
    **{f"ir/{name}": Range for name in SENSOR_NAMES},
}


def start(cleanup: ExitStack, program: str, **parameters: object) -> int:
    words = [word for name, value in parameters.items() for word in ("-p", f"{name}:={value}")]
    remaps = ["-r", f"__ns:={_NAMESPACE}", "-r", "/clock:=clock"]
    process = cleanup.enter_context(subprocess.Popen([program, "--ros-args", *remaps, *words]))
    cleanup.callback(process.terminate)
    return process.pid


def cpu_seconds(pid: int) -> float:
    """Of all its threads, in user and kernel mode."""
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def measure(node: Node, driver: int, legs: int) -> None:
    stamps: list[float] = []
    node.create_subscription(
        PoseWithCovarianceStamped, "pose", lambda m: stamps.append(read_stamp(m.header.stamp)), 100
    )
    # The driver skips messages that nobody reads, so reading all of them is its worst case.
    for topic, kind in _TOPICS.items():
        node.create_subscription(kind, topic, lambda _: None, 10, raw=True)
    client = ActionClient(node, FollowRoute, "follow_route")
    while not (stamps and client.server_is_ready()):
        rclpy.spin_once(node, timeout_sec=0.1)

    visits = [Visit(station=name) for name in random_route(load_floor(WORKSHOP_FILE), legs, seed=0)]
    first, began, used = len(stamps) - 1, time.monotonic(), cpu_seconds(driver)
    sent = client.send_goal_async(FollowRoute.Goal(visits=visits))
    rclpy.spin_until_future_complete(node, sent)
    done = sent.result().get_result_async()
    rclpy.spin_until_future_complete(node, done)
    wall, used = time.monotonic() - began, cpu_seconds(driver) - used
    driven = stamps[-1] - stamps[first]
    print(
        f"{done.result().result.message} after {driven:.0f} s, at {driven / wall:.1f} times real"
        f" time and {(len(stamps) - 1 - first) / driven:.1f} cycles a second;"
        f" the driver took {used / wall:.1%} of a core"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--speed", type=float, default=1.0, help="the simulator's (default: 1)")
    parser.add_argument("--legs", type=int, default=8, help="of the route (default: 8)")
    options = parser.parse_args()
    os.environ.setdefault("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST")
    with ExitStack() as cleanup:
        port = Path(cleanup.enter_context(tempfile.TemporaryDirectory()), "port")
        start(cleanup, "simulator_node", port=port, floor=WORKSHOP_FILE, speed=options.speed)
        fast = options.speed != 1
        driver = start(cleanup, "driver_node", port=port, floor=WORKSHOP_FILE, use_sim_time=fast)
        rclpy.init()
        cleanup.callback(rclpy.try_shutdown)
        measure(Node("load", namespace=_NAMESPACE), driver, options.legs)


if __name__ == "__main__":
    main()
