"""nav2_node: serves follow_route with any robot that Nav2 drives."""

import argparse
import sys

from geometry_msgs.msg import PoseWithCovarianceStamped
from nav_msgs.msg import Path
from rclpy.clock import Clock, ClockType
from rclpy.exceptions import InvalidServiceNameException
from rclpy.validate_topic_name import validate_topic_name

from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.formats.cell_robot import default_robot
from gwo_scheduler.ros.bringup import require_nav2
from gwo_scheduler.ros.common.floor_parameter import floor_parameter
from gwo_scheduler.ros.common.follow_route_server import RouteServer
from gwo_scheduler.ros.common.node_runner import ClosingNode, own_arguments, run_node
from gwo_scheduler.ros.common.parameters import number_parameter, text_parameter
from gwo_scheduler.ros.common.pose_messages import MAP_FRAME
from gwo_scheduler.ros.common.qos import LATCHED
from gwo_scheduler.ros.common.wrong_types import WrongTypes
from gwo_scheduler.ros.nav2.health import Health

_CYCLE_PERIOD = 0.05  # real seconds, so that a cancel is served whatever /clock does


class Nav2Node(ClosingNode):
    def __init__(self) -> None:
        super().__init__("nav2_driver")
        require_nav2()
        from gwo_scheduler.ros.nav2.commander import Commander
        from gwo_scheduler.ros.nav2.driver import Nav2Driver

        floor = floor_parameter(self, default_robot().radius)
        if floor is None:
            raise InputError("parameter floor: is needed, as in --ros-args -p floor:=floor.yaml")
        navigator = self._navigator_parameter()
        timeout = number_parameter(
            self, "nav2_timeout", 5.0, "How long Nav2 may take to answer, in real s.", 1, 600
        )
        leg_timeout = number_parameter(
            self, "leg_timeout", 600.0, "How long one drive may take, in real s.", 1, 86400
        )
        self._commander = Commander(timeout)
        self._health = Health(self, navigator, lambda: self._commander.server_found, timeout)
        self._driver = Nav2Driver(self._commander, self._health, floor, timeout, leg_timeout)
        self._routes = RouteServer(self, self._driver)
        self._reported: tuple[bool, str | None] = (False, None)

        self._pose = self.create_publisher(PoseWithCovarianceStamped, "pose", 10)
        self.create_subscription(PoseWithCovarianceStamped, "amcl_pose", self._on_located, LATCHED)
        self.create_subscription(Path, "plan", self._on_plan, 1)
        WrongTypes(self)
        self.create_timer(_CYCLE_PERIOD, self._cycle, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def close(self) -> None:
        self._driver.stop("the Nav2 driver was shut down")
        for timer in self.timers:
            timer.cancel()
        self._commander.close()

    def before_suspend(self) -> None:
        self._driver.stop("the Nav2 driver was suspended")

    def _navigator_parameter(self) -> str:
        name = text_parameter(
            self, "navigator", "bt_navigator", "The lifecycle node that serves navigate_to_pose."
        )
        try:
            validate_topic_name(name, is_service=True)
        except InvalidServiceNameException:
            raise InputError(f"parameter navigator: expected a node's name, not {name!r}") from None
        return name

    def _cycle(self) -> None:
        if not self._commander.working:
            raise RuntimeError("the thread that commands Nav2 has failed")
        self._routes.stop_if_cancelled()
        now = self.get_clock().now()
        self._driver.cycle(now.nanoseconds / 1e9)
        self._report_health()
        if self._health.alive:
            message = PoseWithCovarianceStamped()
            message.header.stamp, message.header.frame_id = now.to_msg(), MAP_FRAME
            message.pose.pose = self._driver.place
            self._pose.publish(message)

    def _report_health(self) -> None:
        health = (self._health.alive, self._health.fault)
        if health == self._reported:
            return
        self._reported = health
        if self._health.alive:
            self.get_logger().info("Nav2 is active")
        else:
            self.get_logger().warning(f"Waiting: {self._health.fault}")

    def _on_located(self, message: PoseWithCovarianceStamped) -> None:
        self._driver.located(message.pose.pose)

    def _on_plan(self, plan: Path) -> None:
        self._driver.planned([(p.pose.position.x, p.pose.position.y) for p in plan.poses])


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="nav2_node",
        usage="%(prog)s --ros-args -p floor:=FILE [-p NAME:=VALUE ...]",
        description="Drive routes through Nav2. docs/nav2.md lists the parameters.",
    )
    parser.parse_args(own_arguments(sys.argv[1:]))
    return run_node(parser.prog, Nav2Node)
