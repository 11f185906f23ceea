"""Plane poses as ROS messages, and back."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from builtin_interfaces.msg import Time
from geometry_msgs import msg as geometry
from nav_msgs.msg import Path
from numpy.typing import NDArray
from std_msgs.msg import Header

from gwo_scheduler.floor.geometry import Point, Pose, bearing

MAP_FRAME = "map"

_PLANE_AXES = np.ix_([0, 1, 5], [0, 1, 5])  # x, y and yaw among ROS's six


def namespaced_frame(namespace: str, name: str) -> str:
    """/tf is shared, so a robot's frames carry its namespace."""
    return f"{namespace}/{name}".lstrip("/")


def stamp_message(nanoseconds: int) -> Time:
    return Time(sec=nanoseconds // 10**9, nanosec=nanoseconds % 10**9)


def read_stamp(stamp: Time) -> float:
    return float(stamp.sec + stamp.nanosec / 1e9)


def read_pose(message: geometry.Pose) -> Pose:
    """Of a robot that stands level."""
    heading = 2 * math.atan2(message.orientation.z, message.orientation.w)
    return Pose(message.position.x, message.position.y, heading)


def read_map_pose(message: geometry.PoseWithCovarianceStamped) -> tuple[Pose, NDArray[np.float64]]:
    """With the covariance of x, y and heading. Raises ValueError for a pose of no use."""
    if message.header.frame_id not in (MAP_FRAME, ""):
        raise ValueError(f"its frame is {message.header.frame_id!r}, not {MAP_FRAME!r}")
    place, q = message.pose.pose.position, message.pose.pose.orientation
    if not 0.5 < math.hypot(q.x, q.y, q.z, q.w) < 2:
        raise ValueError("its orientation is not a unit quaternion")
    heading = math.atan2(2 * (q.w * q.z + q.x * q.y), q.w**2 + q.x**2 - q.y**2 - q.z**2)
    return Pose(place.x, place.y, heading), np.reshape(message.pose.covariance, (6, 6))[_PLANE_AXES]


def pose_message(pose: Pose) -> geometry.Pose:
    return geometry.Pose(
        position=geometry.Point(x=pose.x, y=pose.y), orientation=_quaternion(pose.heading)
    )


def stamped_pose_message(pose: Pose, stamp: Time) -> geometry.PoseStamped:
    header = Header(stamp=stamp, frame_id=MAP_FRAME)
    return geometry.PoseStamped(header=header, pose=pose_message(pose))


def uncertain_pose_message(
    pose: Pose, covariance: NDArray[np.float64]
) -> geometry.PoseWithCovariance:
    return geometry.PoseWithCovariance(
        pose=pose_message(pose), covariance=covariance_message(covariance)
    )


def transform_message(pose: Pose, header: Header, child: str) -> geometry.TransformStamped:
    transform = geometry.Transform(
        translation=geometry.Vector3(x=pose.x, y=pose.y), rotation=_quaternion(pose.heading)
    )
    return geometry.TransformStamped(header=header, child_frame_id=child, transform=transform)


def covariance_message(plane: NDArray[np.float64]) -> NDArray[np.float64]:
    """A covariance of x, y and heading as ROS's row-major 6 by 6 one."""
    full = np.zeros((6, 6))
    full[_PLANE_AXES] = plane
    return full.ravel()


def path_message(points: Sequence[Point], final_heading: float, stamp: Time) -> Path:
    headings = [*(bearing(start, end) for start, end in pairwise(points)), final_heading]
    poses = [
        stamped_pose_message(Pose(x, y, heading), stamp)
        for (x, y), heading in zip(points, headings, strict=False)  # there may be no point
    ]
    return Path(header=Header(stamp=stamp, frame_id=MAP_FRAME), poses=poses)


def _quaternion(heading: float) -> geometry.Quaternion:
    return geometry.Quaternion(z=math.sin(heading / 2), w=math.cos(heading / 2))
