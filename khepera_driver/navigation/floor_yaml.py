"""The floor's YAML format (docs/floors.md)."""

import math
from pathlib import Path

import shapely

from khepera_driver.documents.files import read_text
from khepera_driver.documents.yaml_entry import Entry, parse_yaml
from khepera_driver.navigation.floor import ROBOT_RADIUS, Floor, Station
from khepera_driver.navigation.geometry import Outline, Point, Pose, wrap_angle

_METRES_PER_UNIT = {"mm": 0.001, "cm": 0.01, "m": 1.0}
_MAX_COORDINATE = 1000.0  # m


def load_floor(path: Path) -> Floor:
    """Read a floor file, or raise InputError naming the line and the cause."""
    document = parse_yaml(read_text(path), path)
    document.require_format(1)
    fields = document.fields(["format", "unit", "table", "home", "stations"], ["obstacles"])
    scale = _METRES_PER_UNIT.get(fields["unit"].text())
    if scale is None:
        raise fields["unit"].error(f"expected mm, cm or m, not {fields['unit'].text()!r}")

    boundary = _outline(fields["table"], scale)
    home = _pose(fields["home"], scale)
    stops = [(fields["home"], home)]
    solids: list[tuple[Entry, Outline]] = []
    stations = {}
    for name, entry in fields["stations"].pairs():
        parts = entry.fields(["stop", "machine"])
        station = Station(_pose(parts["stop"], scale), _outline(parts["machine"], scale))
        stations[name.text()] = station
        stops.append((parts["stop"], station.pose))
        solids.append((parts["machine"], station.footprint))
    obstacles = []
    if "obstacles" in fields:
        obstacles = [(entry, _outline(entry, scale)) for _, entry in fields["obstacles"].pairs()]
    solids += obstacles

    table = shapely.Polygon(boundary)
    for entry, outline in solids:
        if not table.intersects(shapely.Polygon(outline)):
            raise entry.error("lies wholly off the table")
    for entry, pose in stops:
        _require_room(entry, pose, table, solids)
    return Floor(boundary, home, stations, tuple(outline for _, outline in obstacles))


def _require_room(
    stop: Entry, pose: Pose, table: shapely.Polygon, solids: list[tuple[Entry, Outline]]
) -> None:
    centre = shapely.Point(pose.position)
    robot = f"the robot, {2000 * ROBOT_RADIUS:g} mm across,"
    if not table.contains(centre) or table.exterior.distance(centre) < ROBOT_RADIUS:
        raise stop.error(f"{robot} would not be wholly on the table here; check `unit` too")
    for solid, outline in solids:
        if shapely.Polygon(outline).distance(centre) < ROBOT_RADIUS:
            raise stop.error(f"{robot} would overlap {solid.label} here")


def _point(entry: Entry, scale: float) -> Point:
    items = entry.items()
    if len(items) != 2:
        raise entry.error(f"expected two numbers such as [100, 250], not {len(items)}")
    limit = _MAX_COORDINATE / scale
    return (items[0].number(-limit, limit) * scale, items[1].number(-limit, limit) * scale)


def _pose(entry: Entry, scale: float) -> Pose:
    fields = entry.fields(["at", "heading"])
    heading = math.radians(fields["heading"].number(-360, 360))
    return Pose(*_point(fields["at"], scale), wrap_angle(heading))


def _outline(entry: Entry, scale: float) -> Outline:
    """A rectangle by centre and size, or any polygon by its corners."""
    if "corners" in entry.fields(optional=["centre", "size", "corners"]):
        return _polygon(entry, scale)
    fields = entry.fields(["centre", "size"])
    x, y = _point(fields["centre"], scale)
    width, depth = _point(fields["size"], scale)
    if min(width, depth) <= 0:
        raise fields["size"].error("both sides must be more than 0")
    signs = ((-1, -1), (1, -1), (1, 1), (-1, 1))
    return tuple((x + across * width / 2, y + along * depth / 2) for across, along in signs)


def _polygon(entry: Entry, scale: float) -> Outline:
    fields = entry.fields(["corners"], ["centre", "size"])
    if len(fields) > 1:
        raise entry.error("give either `corners`, or `centre` and `size`")
    corners = tuple(dict.fromkeys(_point(item, scale) for item in fields["corners"].items()))
    if len(corners) < 3:
        raise fields["corners"].error("a polygon needs at least three different corners")
    if not shapely.Polygon(corners).is_valid:
        raise fields["corners"].error("the sides cross or overlap; list the corners in order")
    return corners
