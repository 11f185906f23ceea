"""The `markers` topic. Each message holds the whole view, so a late joiner needs only the last."""

from collections.abc import Iterator, Sequence

import shapely
from nav_msgs.msg import Path
from rclpy.node import Node
from visualization_msgs.msg import Marker, MarkerArray

from gwo_scheduler.dispatch.events.state import State
from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.floor.geometry import Point, Pose
from gwo_scheduler.formats.cell_robot import robot_from
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.ros.common.pose_messages import MAP_FRAME
from gwo_scheduler.ros.common.qos import LATCHED
from gwo_scheduler.ros.common.state_publisher import StatePublisher
from gwo_scheduler.ros.scheduler.marker_shapes import body, label, line, prism
from gwo_scheduler.views.cell_snapshot import CellSnapshot, StationView, snapshot_of
from gwo_scheduler.views.style import part_colours

_STATE_COLOURS = {
    "idle": "#9fb0c0",
    "working": "#4cb866",
    "stopped": "#e0703c",
    "down": "#d0342c",
    "depot": "#c9b07a",
}
_TABLE, _OBSTACLE, _PATH, _ROBOT, _HEADING = "#f2f0ea", "#6b6f75", "#2f6fdb", "#30343a", "#ffd23f"

# In metres.
_SOLID_HEIGHT = 0.04
_ROBOT_HEIGHT = 0.03
_PART_SIZE = 0.022
_TEXT_SIZE = 0.022
_PARTS_IN_ROW = 3

_Groups = dict[str, list[Marker]]  # by namespace, which RViz offers as a tick box


class MarkerPublisher:
    def __init__(self, node: Node, cell: Cell, floor: Floor | None) -> None:
        self._cell = cell
        self._floor = floor
        self._radius = robot_from(cell.robot).radius
        self._publisher = StatePublisher(node, MarkerArray, "markers")
        node.create_subscription(Path, "path", self._on_path, LATCHED)
        self._path: list[Point] = []
        self._shown: tuple[CellSnapshot, Pose, list[Point]] | None = None
        self._colours: dict[str, str] = {}
        self._fixed: _Groups = {}

    def show(self, run: State | None, pose: Pose | None) -> None:
        """Publish if anything has changed. Until the driver is heard, the robot is at home."""
        if self._floor is None:
            return
        snapshot, pose = snapshot_of(self._cell, run), pose or self._floor.home
        if (snapshot, pose, self._path) == self._shown:
            return
        if self._shown is None or snapshot != self._shown[0]:
            self._colours = part_colours(snapshot.parts)
            self._fixed = _fixed_markers(self._floor, snapshot, self._colours)
        self._shown = (snapshot, pose, self._path)
        groups = self._fixed | {"robot": _robot(pose, self._radius)}
        if len(self._path) > 1:
            groups["path"] = [line(self._path, 0.002, 0.005, _PATH)]
        if snapshot.carried:
            load = _part(snapshot.carried, pose.position, _ROBOT_HEIGHT, self._colours)
            groups["parts"] = [*groups["parts"], *load]
        self._publisher.publish(MarkerArray(markers=list(_numbered(groups))))

    def _on_path(self, path: Path) -> None:
        self._path = [(pose.pose.position.x, pose.pose.position.y) for pose in path.poses]


def _numbered(groups: _Groups) -> Iterator[Marker]:
    wipe = Marker(action=Marker.DELETEALL)
    wipe.header.frame_id = MAP_FRAME
    yield wipe
    for namespace, markers in groups.items():
        for number, marker in enumerate(markers):
            marker.ns, marker.id = namespace, number
            yield marker


def _fixed_markers(floor: Floor, snapshot: CellSnapshot, colours: dict[str, str]) -> _Groups:
    """All that doesn't move with the robot. A station that the cell doesn't use is an obstacle."""
    views = {view.name: view for view in snapshot.stations}
    unused = [station.footprint for name, station in floor.stations.items() if name not in views]
    groups: _Groups = {
        "table": [prism(floor.boundary, -0.01, 0.0, _TABLE)],
        "obstacles": [
            prism(outline, 0.0, _SOLID_HEIGHT, _OBSTACLE) for outline in (*floor.obstacles, *unused)
        ],
        "machines": [],
        "parts": [],
    }
    for name, station in floor.stations.items():
        if view := views.get(name):
            centre = shapely.Polygon(station.footprint).centroid.coords[0]
            text = name if view.state == "depot" else f"{name} {view.state}"
            groups["machines"] += [
                prism(station.footprint, 0.0, _SOLID_HEIGHT, _STATE_COLOURS[view.state]),
                label(text, (centre[0], centre[1] + 2 * _TEXT_SIZE), 2 * _SOLID_HEIGHT, _TEXT_SIZE),
            ]
            groups["parts"] += _parts_at(view, centre, colours)
    return groups


def _parts_at(view: StationView, centre: Point, colours: dict[str, str]) -> Iterator[Marker]:
    """The part in work lies on the machine's middle, and the others in rows in front of it."""
    if view.working_on:
        yield from _part(view.working_on, centre, _SOLID_HEIGHT, colours)
    pitch = 1.4 * _PART_SIZE
    for index, part in enumerate(view.waiting):
        row, column = divmod(index, _PARTS_IN_ROW)
        at = (centre[0] + (column - 1) * pitch, centre[1] - (row + 1) * pitch)
        yield from _part(part, at, _SOLID_HEIGHT, colours)


def _part(name: str, at: Point, base: float, colours: dict[str, str]) -> Sequence[Marker]:
    size = (_PART_SIZE, _PART_SIZE, _PART_SIZE)
    cube = body(Marker.CUBE, Pose(*at), base + _PART_SIZE / 2, size, colours[name])
    return cube, label(name, at, base + 1.6 * _PART_SIZE, 0.7 * _TEXT_SIZE)


def _robot(pose: Pose, radius: float) -> list[Marker]:
    size = (2 * radius, 2 * radius, _ROBOT_HEIGHT)
    return [
        body(Marker.CYLINDER, pose, _ROBOT_HEIGHT / 2, size, _ROBOT),
        body(Marker.ARROW, pose, _ROBOT_HEIGHT, (radius, 0.008, 0.008), _HEADING),
    ]
