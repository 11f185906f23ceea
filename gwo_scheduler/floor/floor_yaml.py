"""The floor's YAML format (docs/floors.md)."""

import math
from collections.abc import Collection, Iterator
from pathlib import Path

import shapely

from gwo_scheduler.documents.arguments import as_path
from gwo_scheduler.documents.errors import Faults, InputError, LimitError, read_each
from gwo_scheduler.documents.files import read_text
from gwo_scheduler.documents.names import fold
from gwo_scheduler.documents.yaml_entry import Entry, parse_yaml
from gwo_scheduler.floor.floor import Floor, Station
from gwo_scheduler.floor.geometry import Outline, Point, Pose, wrap_angle
from gwo_scheduler.floor.robot import Robot

MAX_CORNERS = 10_000

_KEYS = (("format", "unit", "table", "home", "stations"), ("obstacles",))  # required, optional
_METRES_PER_UNIT = {"mm": 0.001, "cm": 0.01, "m": 1.0}
_MAX_COORDINATE = 1000.0  # m


def load_floor(path: Path, radius: float) -> Floor:
    """A robot of this radius must fit at each stop. Raises InputError, with every fault."""
    path = as_path("the floor", path)
    return read_floor(parse_yaml(read_text(path), path), radius)


def read_floor(
    document: Entry,
    radius: float,
    clearance: float | None = None,
    used: Collection[str] | None = None,
) -> Floor:
    """With a `clearance`, aisles that wide must lead to the `used` stations, or else to all."""
    document.require_format(1)
    with Faults() as faults:
        fields = document.fields(*_KEYS, faults)
        reader = _FloorReader(_scale(fields["unit"]), radius, faults)
        boundary = faults.attempt(reader.outline, fields["table"])
        home = reader.add_stop(fields["home"])
        with faults.caught():
            for name, entry in fields["stations"].pairs(faults):
                faults.attempt(reader.add_station, name.text(), entry)
        obstacles = fields["obstacles"].pairs(faults) if "obstacles" in fields else ()
        outlines = tuple(filter(None, [reader.add_solid(entry) for _, entry in obstacles]))
        reader.check_room(boundary)
        if boundary is None or home is None:
            raise InputError  # the faults are recorded
        floor = Floor(boundary, home, reader.stations, outlines)
        if clearance is not None:
            reader.check_reach(floor, clearance, floor.stations if used is None else used)
    return floor


def far_stops(document: Entry, robot: Robot) -> Iterator[str]:
    """A warning for each stop that is further from its machine than an aisle is wide."""
    floor, listing = read_floor(document, robot.radius), document.fields(*_KEYS)["stations"]
    for name, entry in listing.pairs(Faults()):
        station = floor.stations[name.text()]
        distance = shapely.Polygon(station.footprint).distance(shapely.Point(station.pose.position))
        if distance > 2 * (robot.radius + robot.clearance):
            cause = f"is {1000 * distance:.0f} mm from its machine; can the robot serve it there?"
            yield str(entry.fields(["stop", "machine"])["stop"].error(cause))


def _scale(unit: Entry) -> float:
    if fold(unit.text()) not in _METRES_PER_UNIT:
        raise unit.error(f"expected mm, cm or m, not {unit.text()!r}")
    return _METRES_PER_UNIT[fold(unit.text())]


class _FloorReader:
    """Keeps what is sound, so that one fault hides no other."""

    def __init__(self, scale: float, radius: float, faults: Faults) -> None:
        self.stations: dict[str, Station] = {}
        self._scale, self._radius, self._faults = scale, radius, faults
        self._stops: list[tuple[Entry, Pose]] = []
        self._solids: list[tuple[Entry, shapely.Polygon]] = []
        self._station_stops: dict[str, Entry] = {}
        self._cramped: set[Pose] = set()
        self._corners = 0

    def add_station(self, name: str, entry: Entry) -> None:
        fields = entry.fields(["stop", "machine"], faults=self._faults)
        stop, footprint = self.add_stop(fields["stop"]), self.add_solid(fields["machine"])
        if stop and footprint:
            self.stations[name] = Station(stop, footprint)
            self._station_stops[name] = fields["stop"]

    def add_stop(self, entry: Entry) -> Pose | None:
        if pose := self._faults.attempt(self._pose, entry):
            self._stops.append((entry, pose))
        return pose

    def add_solid(self, entry: Entry) -> Outline | None:
        if outline := self._faults.attempt(self.outline, entry):
            self._solids.append((entry, shapely.Polygon(outline)))
        return outline

    def check_room(self, boundary: Outline | None) -> None:
        table = shapely.Polygon(boundary) if boundary else None
        for entry, solid in self._solids:
            if table and not table.intersects(solid):
                self._faults.add(entry.error("lies wholly off the table"))
        solids = [solid for _, solid in self._solids]
        for entry, pose in self._stops:
            centre = shapely.Point(pose.position)
            near = (shapely.distance(centre, solids) < self._radius).nonzero()[0]
            if table and not (
                table.contains(centre) and table.exterior.distance(centre) >= self._radius
            ):
                cause = "would not be wholly on the table here; check `unit` too"
            elif len(near):
                cause = f"would overlap {self._solids[near[0]][0].label} here"
            else:
                continue
            self._cramped.add(pose)
            self._faults.add(entry.error(f"the robot, {2000 * self._radius:g} mm across, {cause}"))

    def check_reach(self, floor: Floor, clearance: float, used: Collection[str]) -> None:
        """Asks only what is connected, which is far quicker than planning the paths."""
        if floor.home in self._cramped:
            return
        area = floor.open_area()
        walls = area.boundary
        aisles = shapely.get_parts(area.buffer(-(self._radius + clearance), quad_segs=6))

        def aisle_of(pose: Pose) -> int | None:
            """A stop may be nearer to its machine than the clearance, and is left in a line."""
            lines = shapely.shortest_line(shapely.Point(pose.position), aisles)
            for index in shapely.length(lines).argsort():
                line = lines[index]
                if line is None:
                    continue
                # Shapely 2.0 warns of a distance to a line of no length.
                if line.length == 0 or walls.distance(line) > self._radius - 1e-6:
                    return int(index)
            return None

        start = aisle_of(floor.home)
        for name, station in floor.stations.items():
            is_checked = name in used and station.pose not in self._cramped
            if is_checked and (start is None or aisle_of(station.pose) != start):
                cause = (
                    f"can't be reached from home: no path is {2000 * (self._radius + clearance):g}"
                    f" mm wide, as the robot and its clearance of {1000 * clearance:g} mm need"
                )
                self._faults.add(self._station_stops[name].error(cause))

    def outline(self, entry: Entry) -> Outline:
        """A rectangle by centre and size, or any polygon by its corners."""
        fields = entry.fields(optional=["centre", "size", "corners"])
        if "corners" in fields and len(fields) > 1:
            raise entry.error("give either `corners`, or `centre` and `size`")
        self._corners += len(fields["corners"].items()) if "corners" in fields else 4
        if self._corners > MAX_CORNERS:
            raise LimitError(str(entry.error(f"a floor has at most {MAX_CORNERS:,} corners")))
        if "corners" in fields:
            return self._polygon(fields["corners"])
        fields = entry.fields(["centre", "size"])
        (x, y), (width, depth) = read_each(self._point, [fields["centre"], fields["size"]])
        if min(width, depth) < 1e-6:
            raise fields["size"].error("both sides must be more than 0")
        signs = ((-1, -1), (1, -1), (1, 1), (-1, 1))
        return tuple((x + across * width / 2, y + along * depth / 2) for across, along in signs)

    def _polygon(self, entry: Entry) -> Outline:
        corners = tuple(dict.fromkeys(read_each(self._point, entry.items())))
        if len(corners) < 3:
            raise entry.error("a polygon needs at least three different corners")
        if not shapely.Polygon(corners).is_valid:
            raise entry.error("the sides cross or overlap; list the corners in order")
        return corners

    def _pose(self, entry: Entry) -> Pose:
        fields = entry.fields(["at", "heading"], faults=self._faults)
        heading = self._faults.attempt(fields["heading"].number, -360, 360) or 0.0
        return Pose(*self._point(fields["at"]), wrap_angle(math.radians(heading)))

    def _point(self, entry: Entry) -> Point:
        items = entry.items()
        if len(items) != 2:
            hint = "; write a decimal with a point" if len(items) > 2 else ""
            raise entry.error(f"expected two numbers such as [100, 250], not {len(items)}{hint}")
        limit = _MAX_COORDINATE / self._scale
        x, y = read_each(lambda item: item.number(-limit, limit) * self._scale, items)
        return x, y
