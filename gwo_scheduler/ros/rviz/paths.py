"""The topics `planned_path` and `driven_path`, of the latest run."""

import math
import time
from collections import deque
from itertools import groupby, islice, pairwise

import shapely
from builtin_interfaces.msg import Time
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Path
from rclpy.node import Node
from std_msgs.msg import Header

from gwo_scheduler.dispatch.events.state import State
from gwo_scheduler.dispatch.plan_as_route import visits_ahead
from gwo_scheduler.floor.errors import RouteError
from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.floor.geometry import Point, Pose, bearing, wrap_angle
from gwo_scheduler.floor.shortest_paths import PathFinder
from gwo_scheduler.formats.cell_robot import robot_from
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.ros.common.pose_messages import MAP_FRAME, path_message, stamped_pose_message
from gwo_scheduler.ros.common.state_publisher import StatePublisher
from gwo_scheduler.ros.rviz.viewpoint import camera_for
from gwo_scheduler.vehicles.vehicle import Vehicle

MOST_POSES = 1000

_LEGS_BEHIND, _LEGS_AHEAD = 10, 30
_SHARP_CORNER = 1.0  # rad
_TOLERANCE = 0.002  # m at scale 1, which is about a pixel
# In real seconds. The view shares its thread with the run, and must not hold that up.
_SAMPLE_PERIOD = 0.02
_PLANNING_TIME = 0.02


class Trail:
    """The latest poses of a track. Of a straight stretch, only the ends are kept."""

    def __init__(self, tolerance: float) -> None:
        self.poses: deque[PoseStamped] = deque(maxlen=MOST_POSES)
        self._tolerance = tolerance
        self._stretch: list[Point] = []  # all that was added since the last bend

    def add(self, pose: Pose, stamp: Time) -> bool:
        """Returns whether the robot has moved."""
        if self._stretch and pose.distance_to(Pose(*self._stretch[-1])) < 2 * self._tolerance:
            return False
        self._stretch.append(pose.position)
        if len(self._stretch) > 2:
            chord = shapely.LineString([self._stretch[0], pose.position])
            bulge = shapely.distance(chord, shapely.points(self._stretch)).max()
            if bulge <= self._tolerance and len(self._stretch) < MOST_POSES:
                self.poses.pop()
            else:
                self._bend(stamp)
        self.poses.append(stamped_pose_message(pose, stamp))
        return True

    def _bend(self, stamp: Time) -> None:
        """A sharp corner is kept twice, or RViz would draw the lines to it ever thinner."""
        corner, onward = self._stretch[-2], bearing(*self._stretch[-2:])
        if abs(wrap_angle(onward - bearing(self._stretch[0], corner))) > _SHARP_CORNER:
            self.poses.append(stamped_pose_message(Pose(*corner, onward), stamp))
        del self._stretch[:-2]


class PathPublisher:
    def __init__(self, node: Node, cell: Cell, floor: Floor, vehicle: Vehicle) -> None:
        robot = robot_from(cell.robot)
        self._clock, self._floor, self._vehicle = node.get_clock(), floor, vehicle
        self._finder = PathFinder(floor, robot.radius, robot.clearance)
        self._tolerance = _TOLERANCE * camera_for(floor).scale
        self._planned = StatePublisher(node, Path, "planned_path")
        self._driven = StatePublisher(node, Path, "driven_path")
        self._run: State | None = None
        self._start = floor.home
        self._legs: dict[tuple[Pose, Pose], list[Point]] = {}
        self._shown_stops: list[Pose] | None = None
        self._trail = Trail(self._tolerance)
        self._trail_is_new = True
        self._sampled_at = 0.0

    def follow(self, run: State | None) -> None:
        if run is self._run and time.monotonic() - self._sampled_at < _SAMPLE_PERIOD:
            return
        self._sampled_at, pose = time.monotonic(), self._vehicle.pose
        if run is not self._run:
            self._run, self._start = run, pose or self._floor.home
            self._trail, self._trail_is_new = Trail(self._tolerance), True
        if run and pose and math.isfinite(pose.x + pose.y + pose.heading):
            self._trail_is_new |= self._trail.add(pose, self._clock.now().to_msg())

    def show(self) -> None:
        """Publish what has changed."""
        stamp = self._clock.now().to_msg()
        header = Header(stamp=stamp, frame_id=MAP_FRAME)
        if self._trail_is_new and self._driven.wants_motion:
            self._trail_is_new = False
            self._driven.publish(Path(header=header, poses=list(self._trail.poses)))
        stops = self._stops(self._run) if self._run else []
        if stops != self._shown_stops and self._plan_legs(stops):
            self._shown_stops = stops
            self._legs = {leg: self._legs[leg] for leg in pairwise(stops)}
            # Each stop is there twice, as the end of a leg and as the start of the next.
            legs = (path_message(self._legs[a, b], b.heading, stamp) for a, b in pairwise(stops))
            poses = list(islice((pose for leg in legs for pose in leg.poses), MOST_POSES))
            self._planned.publish(Path(header=header, poses=poses))

    def _stops(self, run: State) -> list[Pose]:
        behind = [name for t in run.trips[-_LEGS_BEHIND:] for name in (t.origin, t.destination)]
        ahead = [visit.station for visit in islice(visits_ahead(run), _LEGS_AHEAD)]
        names = [*behind, run.robot.origin or "", *ahead]
        stops = [self._floor.stations[name].pose for name in names if name in self._floor.stations]
        if len(run.trips) < _LEGS_BEHIND:
            stops.insert(0, self._start)
        return [stop for stop, _ in groupby(stops)]

    def _plan_legs(self, stops: list[Pose]) -> bool:
        """Returns whether all are planned. If not, the next call goes on."""
        deadline = time.monotonic() + _PLANNING_TIME
        for start, goal in pairwise(stops):
            if (start, goal) in self._legs:
                continue
            try:
                self._legs[start, goal] = self._finder.plan(start.position, goal.position)
            except RouteError:
                # The driver reports this, unless it finds a way that we don't.
                self._legs[start, goal] = [start.position, goal.position]
            if time.monotonic() > deadline:
                return False
        return True
