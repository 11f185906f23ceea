"""Plane poses as ROS messages."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from builtin_interfaces.msg import Time
from geometry_msgs import msg as geometry
from nav_msgs.msg import Path
from numpy.typing import NDArray
from std_msgs.msg import Header

from khepera_driver.navigation.geometry import Point, Pose, bearing

MAP_FRAME = "map"

_PLANE_AXES = np.ix_([0, 1, 5], [0, 1, 5])  # x, y and yaw among ROS's six


def pose_message(pose: Pose) -> geometry.Pose:
    return geometry.Pose(
        position=geometry.Point(x=pose.x, y=pose.y), orientation=_quaternion(pose.heading)
    )


def stamped_pose_message(pose: Pose, stamp: Time) -> geometry.PoseStamped:
    header = Header(stamp=stamp, frame_id=MAP_FRAME)
    return geometry.PoseStamped(header=header, pose=pose_message(pose))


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
