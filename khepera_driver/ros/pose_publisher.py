"""Publishes the driver's pose as `odom`, `pose` and /tf."""

from builtin_interfaces.msg import Time
from geometry_msgs.msg import PoseWithCovarianceStamped
from nav_msgs.msg import Odometry as OdometryMessage
from rclpy.node import Node
from std_msgs.msg import Header
from tf2_msgs.msg import TFMessage

from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.ros.common.parameters import flag_parameter, text_parameter
from gwo_scheduler.ros.common.pose_messages import (
    MAP_FRAME,
    covariance_message,
    namespaced_frame,
    transform_message,
    uncertain_pose_message,
)
from khepera_driver.localisation.odometry import DeadReckoning, Odometry


class PosePublisher:
    def __init__(self, node: Node) -> None:
        self._odom_frame = _frame_parameter(node, "odom_frame_id", "odom", "The odometry frame.")
        self.base_frame = _frame_parameter(node, "base_frame_id", "base_link", "The body's frame.")
        if len({MAP_FRAME, self._odom_frame, self.base_frame}) < 3:
            raise InputError(
                "parameters odom_frame_id and base_frame_id: must differ from each other "
                f"and from {MAP_FRAME!r}"
            )
        self._odom_tf = flag_parameter(node, "enable_odom_tf", True, "Publish odom -> base_link.")
        self._map_tf = flag_parameter(
            node, "enable_map_tf", True, "Publish map -> odom. Turn off if a localiser does."
        )
        self._odom = node.create_publisher(OdometryMessage, "odom", 10)
        self._pose = node.create_publisher(PoseWithCovarianceStamped, "pose", 10)
        self._tf = node.create_publisher(TFMessage, "/tf", 100)

    def publish(self, odometry: Odometry, estimate: DeadReckoning, stamp: Time) -> None:
        in_map = Header(stamp=stamp, frame_id=MAP_FRAME)
        in_odom = Header(stamp=stamp, frame_id=self._odom_frame)
        # Building messages is most of a cycle's cost, so those that nobody reads are skipped.
        if self._odom.get_subscription_count():
            message = OdometryMessage(
                header=in_odom,
                child_frame_id=self.base_frame,
                pose=uncertain_pose_message(odometry.pose, odometry.covariance),
            )
            message.twist.twist.linear.x = odometry.velocity.linear
            message.twist.twist.angular.z = odometry.velocity.angular
            message.twist.covariance = covariance_message(odometry.velocity_covariance)
            self._odom.publish(message)
        if self._pose.get_subscription_count():
            pose = uncertain_pose_message(estimate.pose, estimate.covariance)
            self._pose.publish(PoseWithCovarianceStamped(header=in_map, pose=pose))
        if (self._map_tf or self._odom_tf) and self._tf.get_subscription_count():
            transforms = []
            if self._map_tf:
                origin = estimate.pose.compose(odometry.pose.inverse())
                transforms.append(transform_message(origin, in_map, self._odom_frame))
            if self._odom_tf:
                transforms.append(transform_message(odometry.pose, in_odom, self.base_frame))
            self._tf.publish(TFMessage(transforms=transforms))


def _frame_parameter(node: Node, name: str, default: str, description: str) -> str:
    """A name that the user gives is used as it is."""
    frame = text_parameter(node, name, namespaced_frame(node.get_namespace(), default), description)
    if not frame or frame.startswith("/"):
        raise InputError(f"parameter {name}: expected a name with no leading slash, not {frame!r}")
    return frame
