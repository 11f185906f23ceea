"""driver_node: drives a Khepera II, real or simulated, over its serial line."""

import argparse
import sys
import time

from geometry_msgs.msg import Twist, TwistStamped
from rclpy.clock import Clock, ClockType
from rclpy.qos import QoSProfile, ReliabilityPolicy
from std_srvs.srv import SetBool

from gwo_scheduler.ros.common.floor_parameter import floor_parameter
from gwo_scheduler.ros.common.follow_route_server import RouteServer
from gwo_scheduler.ros.common.node_runner import ClosingNode, own_arguments, run_node
from gwo_scheduler.ros.common.parameters import flag_parameter
from gwo_scheduler.ros.common.pose_messages import read_stamp
from khepera_driver.localisation.drivetrain import Velocity
from khepera_driver.motion.driver import CONTROL_PERIOD, Driver
from khepera_driver.protocol.khepera import Khepera
from khepera_driver.ros.diagnostics import Diagnostics
from khepera_driver.ros.driver_parameters import line_parameters, settings_parameters
from khepera_driver.ros.pose_listener import PoseListener
from khepera_driver.ros.pose_publisher import PosePublisher
from khepera_driver.ros.range_publisher import RangePublisher
from khepera_driver.ros.robot_description import publish_description
from khepera_driver.size_and_limits import ROBOT_RADIUS

# In real seconds, whatever the node's clock does.
_SUPERVISION_PERIOD = 0.1
_RECONNECT_PAUSE = 0.3
_CLOCK_SILENCE = 0.75
_DISCOVERY_TIME = 5.0  # a /clock that has just started may take this long to be found

# Only the newest command matters, and best effort matches every kind of publisher.
_COMMAND_QOS = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)


class DriverNode(ClosingNode):
    def __init__(self) -> None:
        super().__init__("driver")
        port, baud = line_parameters(self)
        self._settings = settings_parameters(self)
        self._driver = Driver(
            lambda: Khepera(port, baud, self._now, guarded=True),
            floor_parameter(self, ROBOT_RADIUS),
            self._settings,
        )
        self._poses = PosePublisher(self)
        self._ranges = RangePublisher(self, self._settings.infrared, self._poses.base_frame)
        publish_description(self, self._settings.infrared, self._poses.base_frame)
        self._diagnostics = Diagnostics(self, self._driver, port)
        self._listener = PoseListener(self, self._driver)
        self.create_service(SetBool, "emergency_stop", self._on_emergency_stop)
        if flag_parameter(self, "enable_stamped_cmd_vel", False, "cmd_vel is a TwistStamped."):
            self.create_subscription(TwistStamped, "cmd_vel", self._on_stamped, _COMMAND_QOS)
        else:
            self.create_subscription(Twist, "cmd_vel", self._on_twist, _COMMAND_QOS)
        self._routes = RouteServer(self, self._driver)

        self._reconnect_at: float | None = 0.0  # None while the link is up
        self._cycled_at = time.monotonic()
        self.create_timer(CONTROL_PERIOD, self._cycle)
        steady = Clock(clock_type=ClockType.STEADY_TIME)
        self.create_timer(_SUPERVISION_PERIOD, self._supervise, clock=steady)

    def close(self) -> None:
        self._driver.close("the driver was shut down")
        for timer in self.timers:
            timer.cancel()

    def before_suspend(self) -> None:
        self._driver.stop("the driver was suspended")

    def _now(self) -> float:
        nanoseconds: int = self.get_clock().now().nanoseconds
        return nanoseconds / 1e9

    def _cycle(self) -> None:
        self._routes.stop_if_cancelled()
        now = self.get_clock().now()
        if self._driver.cycle(now.nanoseconds / 1e9):
            stamp = now.to_msg()
            self._poses.publish(self._driver.odometry, self._driver.estimate, stamp)
            self._ranges.publish(lambda: self._driver.ranges, stamp)
        self._cycled_at = time.monotonic()

    def _supervise(self) -> None:
        """What must go on when /clock stops, as it does when the simulator dies."""
        self._routes.stop_if_cancelled()
        silence = time.monotonic() - self._cycled_at
        if self._driver.link_fault is None and silence > _CLOCK_SILENCE:
            self._driver.pause()
            if silence > _DISCOVERY_TIME and self.get_clock().ros_time_is_active:
                self.get_logger().warning(
                    "use_sim_time is set but /clock is silent: the wheels are held still",
                    throttle_duration_sec=30,
                )
        self._diagnostics.update()
        self._reconnect_if_due()

    def _reconnect_if_due(self) -> None:
        if self._driver.link_fault is None:
            self._reconnect_at = None
        elif self._reconnect_at is None:
            # An attempt can block for a second, so the aborted goal's result must go out first.
            self._reconnect_at = time.monotonic() + _RECONNECT_PAUSE
        elif time.monotonic() > self._reconnect_at:
            self._driver.connect()
            self._reconnect_at = time.monotonic() + _RECONNECT_PAUSE
            self._cycled_at = time.monotonic()
            self._diagnostics.update()

    def _on_emergency_stop(
        self, request: SetBool.Request, response: SetBool.Response
    ) -> SetBool.Response:
        if request.data:
            response.success, response.message = self._driver.emergency_stop(), "engaged"
            if not response.success:
                fault = self._driver.link_fault or "it has not answered"
                response.message += f", but the robot may still be moving: {fault}"
        else:
            self._driver.release_emergency_stop()
            response.success, response.message = True, "released"
        self.get_logger().warning(f"Emergency stop {response.message}")
        return response

    def _on_twist(self, twist: Twist) -> None:
        self._command(twist, self._now())

    def _on_stamped(self, message: TwistStamped) -> None:
        now = self._now()
        stamp = read_stamp(message.header.stamp) or now
        if now - stamp > self._settings.cmd_vel_timeout:
            self._refuse(f"its stamp is {now - stamp:.1f} s old")
        else:
            self._command(message.twist, min(stamp, now))

    def _command(self, twist: Twist, given_at: float) -> None:
        try:
            self._driver.command(Velocity(twist.linear.x, twist.angular.z), given_at)
        except ValueError as error:
            self._refuse(str(error))

    def _refuse(self, reason: str) -> None:
        self.get_logger().warning(f"cmd_vel refused: {reason}", throttle_duration_sec=2)


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="driver_node",
        usage="%(prog)s --ros-args -p port:=DEVICE [-p floor:=FILE] [-p NAME:=VALUE ...]",
        description="Drive a Khepera II, real or simulated. docs/robot.md lists the parameters.",
    )
    parser.parse_args(own_arguments(sys.argv[1:]))
    return run_node(parser.prog, DriverNode)
