"""simulator_node: a simulated Khepera II on a pseudo-terminal, with its true pose and /clock."""

import argparse
import sys
from pathlib import Path

from builtin_interfaces.msg import Time
from geometry_msgs.msg import PoseStamped
from rclpy.parameter import Parameter
from rosgraph_msgs.msg import Clock
from std_msgs.msg import UInt32

from khepera_driver.ros.messages import stamped_pose_message
from khepera_driver.ros.parameters import integer_parameter, number_parameter, text_parameter
from khepera_driver.ros.qos import LATCHED
from khepera_driver.ros.robot_parameters import floor_parameter, wheel_slip_parameter
from khepera_driver.ros.runner import ClosingNode, own_arguments, run_node
from khepera_driver.simulation.flaws import Flaws
from khepera_driver.simulation.robot import SimulatedRobot
from khepera_driver.simulation.simulator import Simulator

_POSE_PERIOD_NS = 100_000_000
_SPEED_HELP = "Simulated seconds per real second. Above 1, run other nodes with use_sim_time."


class SimulatorNode(ClosingNode):
    def __init__(self, speed_option: float | None) -> None:
        # This node makes the clock, so it must not spend time on following it.
        overrides = [Parameter("use_sim_time", value=False)]
        if speed_option is not None:
            overrides.append(Parameter("speed", value=speed_option))
        super().__init__("simulator", parameter_overrides=overrides)
        speed = number_parameter(self, "speed", 1.0, _SPEED_HELP, 0.1, 1000)
        seed = integer_parameter(self, "seed", 0, "Seeds the flaws.", -(2**63), 2**63 - 1)
        port = text_parameter(
            self, "port", "", "A symbolic link to make to the pseudo-terminal. Empty for none."
        )
        flaws = Flaws(wheel_slip=wheel_slip_parameter(self))
        robot = SimulatedRobot(floor_parameter(self), seed=seed, flaws=flaws)
        self._body = robot.body

        self._clock_publisher = self.create_publisher(Clock, "/clock", 1)
        self._pose_publisher = self.create_publisher(PoseStamped, "true_pose", 100)
        self._collision_publisher = self.create_publisher(UInt32, "collisions", LATCHED)
        self._collision_publisher.publish(UInt32(data=0))
        self._published_collisions = 0
        self._was_moving = False

        self._simulator = simulator = Simulator(
            robot, port=Path(port) if port else None, speed=speed, on_tick=self._publish
        )
        self.create_timer(0.5, simulator.raise_failure)
        self.get_logger().info(
            f"Simulating a Khepera II on {simulator.device}, linked from {simulator.port}"
        )

    def close(self) -> None:
        self._simulator.close()

    def _publish(self, now_ns: int) -> None:
        body = self._body
        stamp = Time(sec=now_ns // 10**9, nanosec=now_ns % 10**9)
        if now_ns % _POSE_PERIOD_NS == 0 or (self._was_moving and body.at_rest):
            self._pose_publisher.publish(stamped_pose_message(body.pose, stamp))
        self._was_moving = not body.at_rest
        if body.collisions != self._published_collisions:
            self._published_collisions = body.collisions
            self._collision_publisher.publish(UInt32(data=body.collisions))
            self.get_logger().warning(f"Collision at ({body.pose.x:.3f}, {body.pose.y:.3f}) m")
        self._clock_publisher.publish(Clock(clock=stamp))


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="simulator_node",
        description="Simulate a Khepera II on a pseudo-terminal.",
        epilog="Parameters: floor, port, seed, speed, wheel_slip. Set with --ros-args -p seed:=1",
    )
    parser.add_argument("--speed", type=float, metavar="X", help=_SPEED_HELP)
    options = parser.parse_args(own_arguments(sys.argv[1:]))
    return run_node(parser.prog, lambda: SimulatorNode(options.speed))
