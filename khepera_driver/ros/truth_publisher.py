"""Publishes the simulation: its clock, the true pose, collisions, obstacles and the camera."""

import time
from collections.abc import Sequence

from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped, Vector3
from rclpy.node import Node
from rosgraph_msgs.msg import Clock
from std_msgs.msg import ColorRGBA, Header, UInt32
from visualization_msgs.msg import Marker, MarkerArray

from gwo_scheduler.floor.geometry import Pose
from gwo_scheduler.ros.common.pose_messages import (
    MAP_FRAME,
    pose_message,
    stamp_message,
    stamped_pose_message,
    uncertain_pose_message,
)
from gwo_scheduler.ros.common.state_publisher import StatePublisher
from khepera_driver.ros.simulator_parameters import Disc
from khepera_driver.simulation.body import Body
from khepera_driver.simulation.camera import Camera

_POSE_PERIOD_NS = 100_000_000
_MAX_LAG_NS = 20_000_000
_OBSTACLE_HEIGHT = 0.04  # m


class TruthPublisher:
    """In real time the clock keeps to the system's, so that nodes on either agree on stamps."""

    def __init__(self, node: Node, body: Body, camera: Camera, real_time: bool) -> None:
        self._logger = node.get_logger()
        self._body = body
        self._camera = camera
        self._real_time = real_time
        self._offset_ns = 0
        self._was_moving = False
        self._published_collisions = 0
        self._clock = node.create_publisher(Clock, "/clock", 1)
        self._true_pose = node.create_publisher(PoseStamped, "true_pose", 100)
        self._frames = node.create_publisher(PoseWithCovarianceStamped, "external_pose", 10)
        self._obstacles = StatePublisher(node, MarkerArray, "obstacle_markers")
        self._collisions = StatePublisher(node, UInt32, "collisions")
        self._collisions.publish(UInt32(data=0))

    def publish(self, simulated_ns: int) -> None:
        if self._real_time and time.time_ns() - simulated_ns > self._offset_ns + _MAX_LAG_NS:
            self._offset_ns = time.time_ns() - simulated_ns
        body, now_ns = self._body, simulated_ns + self._offset_ns
        stamp = stamp_message(now_ns)
        if simulated_ns % _POSE_PERIOD_NS == 0 or (self._was_moving and body.at_rest):
            self._true_pose.publish(stamped_pose_message(body.pose, stamp))
        self._was_moving = not body.at_rest
        if body.collisions != self._published_collisions:
            self._published_collisions = body.collisions
            self._collisions.publish(UInt32(data=body.collisions))
            self._logger.warning(f"Collision at ({body.pose.x:.3f}, {body.pose.y:.3f}) m")
        for frame in self._camera.watch(body.pose, now_ns / 1e9):
            header = Header(stamp=stamp_message(round(frame.stamp * 1e9)), frame_id=MAP_FRAME)
            pose = uncertain_pose_message(frame.pose, frame.covariance)
            self._frames.publish(PoseWithCovarianceStamped(header=header, pose=pose))
        self._clock.publish(Clock(clock=stamp))

    def show_obstacles(self, discs: Sequence[Disc]) -> None:
        header = Header(frame_id=MAP_FRAME)
        markers = [Marker(header=header, id=len(discs), action=Marker.DELETEALL)]
        for index, (x, y, radius) in enumerate(discs):
            marker = Marker(
                header=header,
                id=index,
                type=Marker.CYLINDER,
                pose=pose_message(Pose(x, y)),
                scale=Vector3(x=2 * radius, y=2 * radius, z=_OBSTACLE_HEIGHT),
                color=ColorRGBA(r=0.8, g=0.2, b=0.1, a=1.0),
            )
            marker.pose.position.z = _OBSTACLE_HEIGHT / 2
            markers.append(marker)
        self._obstacles.publish(MarkerArray(markers=markers))
