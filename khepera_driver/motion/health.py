"""The driver's state in brief, for diagnostics."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Health:
    emergency_stopped: bool
    uncertainty: float  # m: the longer half axis of the position's 95% ellipse
    too_unsure: bool  # to drive a route
    waiting_for_obstacle: bool
    wall_readings_accepted: int
    wall_readings_rejected: int
    external_poses_accepted: int
    external_poses_rejected: int
    external_pose_age: float | None  # s since one was last accepted, if ever
    external_pose_problem: str | None  # why the latest was rejected, if it was
    relocations: int  # how often external poses have overruled the filter
