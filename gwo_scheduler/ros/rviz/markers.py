"""The `markers` topic. Each message holds the whole view, so a late joiner needs only the last."""

import math
from collections.abc import Iterator, Sequence

import shapely
from nav_msgs.msg import Path
from rclpy.node import Node
from visualization_msgs.msg import Marker, MarkerArray

from gwo_scheduler.dispatch.events.state import State
from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.floor.geometry import Outline, Point, Pose
from gwo_scheduler.formats.cell_robot import robot_from
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.ros.common.pose_messages import MAP_FRAME
from gwo_scheduler.ros.common.qos import LATCHED
from gwo_scheduler.ros.common.state_publisher import StatePublisher
from gwo_scheduler.ros.rviz.label_places import label_places
from gwo_scheduler.ros.rviz.marker_shapes import body, label, line, prism
from gwo_scheduler.ros.rviz.viewpoint import camera_for
from gwo_scheduler.views.cell_snapshot import CellSnapshot, StationView, snapshot_of
from gwo_scheduler.views.style import ink_on, part_colours

_STATE_COLOURS = {
    "idle": "#9fb0c0",
    "working": "#4cb866",
    "stopped": "#e0703c",
    "down": "#d0342c",
    "depot": "#c9b07a",
}
_TABLE, _OBSTACLE, _PATH, _ROBOT, _HEADING = "#ffffff", "#6b6f75", "#2f6fdb", "#ffd23f", "#30343a"
_INKS = {"white": "#ffffff", "black": "#000000"}

_ROBOT_HEIGHT = 0.033  # m
# In metres at the camera's scale 1, so that they look the same on any floor.
_TABLE_TOP = -0.005  # lower than paths, which lie at 0 and would flicker or vanish
_SOLID_HEIGHT = 0.03
_PART_PITCH = 0.042
_TEXT_SIZE = 0.032
_PATH_WIDTH = 0.007
_LEAST_ROBOT_RADIUS = 0.025

_Groups = dict[str, list[Marker]]  # by namespace, which RViz offers as a tick box


class MarkerPublisher:
    def __init__(self, node: Node, cell: Cell, floor: Floor | None) -> None:
        self._cell = cell
        self._scene = _Scene(cell, floor) if floor else None
        self._publisher = StatePublisher(node, MarkerArray, "markers")
        node.create_subscription(Path, "path", self._on_path, LATCHED)
        self._path: list[Point] = []
        self._shown: tuple[CellSnapshot, Pose, list[Point]] | None = None
        self._colours: dict[str, str] = {}
        self._fixed: _Groups = {}

    def show(self, run: State | None, pose: Pose | None) -> None:
        """Publish if anything has changed. Until the driver is heard, the robot is at home."""
        if (scene := self._scene) is None:
            return
        snapshot, pose = snapshot_of(self._cell, run), pose or scene.floor.home
        if (snapshot, pose, self._path) == self._shown:
            return
        if self._shown is None or snapshot != self._shown[0]:
            self._colours = part_colours(snapshot.parts)
            self._fixed = scene.fixed(snapshot, self._colours)
        elif not self._publisher.wants_motion:
            return
        self._shown = (snapshot, pose, self._path)
        groups = self._fixed | {"robot": scene.robot(pose)}
        if len(self._path) > 1:
            groups["path"] = [line(self._path, 0.0, _PATH_WIDTH * scene.scale, _PATH)]
        if part := snapshot.carried:
            pitch = _PART_PITCH * scene.scale
            load = _part(part, pose.position, _ROBOT_HEIGHT, pitch, self._colours[part])
            groups["parts"] = [*groups["parts"], *load]
        self._publisher.publish(MarkerArray(markers=list(_numbered(groups))))

    def _on_path(self, path: Path) -> None:
        self._path = [(pose.pose.position.x, pose.pose.position.y) for pose in path.poses]


class _Scene:
    """Draws the things on one floor, at its scale."""

    def __init__(self, cell: Cell, floor: Floor) -> None:
        self.floor = floor
        self.scale = camera_for(floor).scale
        self._radius = max(robot_from(cell.robot).radius, _LEAST_ROBOT_RADIUS * self.scale)
        self._bottom, self._top = _TABLE_TOP * self.scale, _SOLID_HEIGHT * self.scale
        self._text_size = _TEXT_SIZE * self.scale
        longest = {
            name: _caption(name, "depot" if name == cell.depot else "working")
            for name in floor.stations
            if name in cell.stations
        }
        self._label_places = label_places(floor, longest, self._text_size, self._radius)

    def fixed(self, snapshot: CellSnapshot, colours: dict[str, str]) -> _Groups:
        """All that doesn't move with the robot. An unused station is an obstacle."""
        floor, views = self.floor, {view.name: view for view in snapshot.stations}
        unused = [each.footprint for name, each in floor.stations.items() if name not in views]
        groups: _Groups = {
            "table": [prism(floor.boundary, self._bottom, self._bottom, _TABLE)],
            "obstacles": [self._solid(each, _OBSTACLE) for each in (*floor.obstacles, *unused)],
            "machines": [],
            "parts": [],
        }
        for name, at in self._label_places.items():
            view, footprint = views[name], floor.stations[name].footprint
            groups["machines"] += [
                self._solid(footprint, _STATE_COLOURS[view.state]),
                label(_caption(name, view.state), at, self._top, self._text_size),
            ]
            groups["parts"] += self._parts_at(view, footprint, colours)
        return groups

    def robot(self, pose: Pose) -> list[Marker]:
        """Flat, so that it lies under the robot's own model, if there is one."""
        width, thickness = 2 * self._radius, -self._bottom
        arrow = (self._radius, self._radius / 4, thickness)
        return [
            body(Marker.CYLINDER, pose, thickness / 2, (width, width, thickness), _ROBOT),
            body(Marker.ARROW, pose, thickness, arrow, _HEADING),
        ]

    def _solid(self, outline: Outline, colour: str) -> Marker:
        return prism(outline, self._bottom, self._top, colour)

    def _parts_at(
        self, view: StationView, footprint: Outline, colours: dict[str, str]
    ) -> Iterator[Marker]:
        """In rows on the machine, with the part in work first. They shrink a little to fit."""
        parts = [view.working_on, *view.waiting] if view.working_on else view.waiting
        if not parts:
            return
        shape = shapely.Polygon(footprint)
        (left, near, right, far), (x, y) = shape.bounds, shape.centroid.coords[0]
        width, depth = right - left, far - near
        columns = min(len(parts), math.ceil(math.sqrt(len(parts) * width / depth)))
        rows = math.ceil(len(parts) / columns)
        usual = _PART_PITCH * self.scale
        pitch = max(0.75 * usual, min(usual, width / columns, depth / rows))
        for index, part in enumerate(parts):
            row, column = divmod(index, columns)
            at = (x + (column - (columns - 1) / 2) * pitch, y - (row - (rows - 1) / 2) * pitch)
            yield from _part(part, at, self._top, pitch, colours[part])


def _caption(station: str, state: str) -> str:
    return station if state == "depot" else f"{station} {state}"


def _part(name: str, at: Point, base: float, pitch: float, colour: str) -> Sequence[Marker]:
    side, height = 0.9 * pitch, 0.3 * pitch
    block = body(Marker.CUBE, Pose(*at), base + height / 2, (side, side, height), colour)
    return block, label(name, at, base + 1.5 * height, 0.7 * pitch, _INKS[ink_on(colour)])


def _numbered(groups: _Groups) -> Iterator[Marker]:
    wipe = Marker(action=Marker.DELETEALL)
    wipe.header.frame_id = MAP_FRAME
    yield wipe
    for namespace, markers in groups.items():
        for number, marker in enumerate(markers):
            marker.ns, marker.id = namespace, number
            yield marker
