"""Passes poses from outside to the driver: a camera's, and RViz's "2D Pose Estimate"."""

from geometry_msgs.msg import PoseWithCovarianceStamped
from rclpy.node import Node
from rclpy.qos import qos_profile_sensor_data

from gwo_scheduler.documents.errors import printable
from gwo_scheduler.ros.common.pose_messages import read_map_pose, read_stamp
from khepera_driver.localisation.external_pose import ExternalPose
from khepera_driver.motion.driver import Driver


class PoseListener:
    def __init__(self, node: Node, driver: Driver) -> None:
        self._node = node
        self._driver = driver
        kind = PoseWithCovarianceStamped
        node.create_subscription(kind, "external_pose", self._on_external, qos_profile_sensor_data)
        node.create_subscription(kind, "initialpose", self._on_initial, 1)

    def _on_external(self, message: PoseWithCovarianceStamped) -> None:
        stamp = read_stamp(message.header.stamp) or self._node.get_clock().now().nanoseconds / 1e9
        try:
            self._driver.observe_pose(ExternalPose(*read_map_pose(message), stamp))
        except ValueError as error:
            self._node.get_logger().warning(
                printable(f"external_pose refused: {error}"), throttle_duration_sec=10
            )

    def _on_initial(self, message: PoseWithCovarianceStamped) -> None:
        try:
            pose, covariance = read_map_pose(message)
            self._driver.set_pose(pose, covariance)
        except ValueError as error:
            self._node.get_logger().warning(printable(f"initialpose refused: {error}"))
        else:
            self._node.get_logger().info(
                f"Pose set to ({pose.x:.3f}, {pose.y:.3f}) m, heading {pose.heading:.2f} rad"
            )
