"""The floor format, and paths across floors."""

import itertools
import math
import re

import pytest
import shapely
from hypothesis import assume, given
from hypothesis import strategies as st
from khepera.virtual_cell import WORKSHOP, VirtualCell

from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.floor.errors import RouteError
from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.floor.geometry import Pose
from gwo_scheduler.floor.shortest_paths import PathFinder
from khepera_driver.navigation.floor_yaml import load_floor
from khepera_driver.size_and_limits import KHEPERA
from support import ROOT

FLOOR = """\
format: 1
unit: cm
table: {centre: [50, 30], size: [100, 60]}
home: {at: [10, 30], heading: 90}
stations:
  01:
    stop: {at: [86, 30], heading: 0}
    machine: {centre: [94, 30], size: [8, 10]}
obstacles:
  wall: {corners: [[45, 20], [55, 20], [55, 40], [45, 40]]}
"""


@pytest.fixture
def load(tmp_path):
    def load(text=FLOOR):
        (tmp_path / "floor.yaml").write_text(text)
        return load_floor(tmp_path / "floor.yaml")

    return load


def test_a_floor_is_read_in_metres_and_radians(load):
    floor = load()
    assert floor.home == Pose(0.1, 0.3, math.pi / 2)
    assert shapely.Polygon(floor.boundary).bounds == pytest.approx((0, 0, 1, 0.6))
    footprint = shapely.Polygon(floor.stations["01"].footprint)
    assert footprint.bounds == pytest.approx((0.9, 0.25, 0.98, 0.35))
    assert floor.open_area().area == pytest.approx(0.6 - 0.008 - 0.02)


def test_the_manuals_example_can_be_driven(load):
    example = re.search(r"```yaml\n(.*?)```", (ROOT / "docs" / "floors.md").read_text(), re.S)[1]
    cell = VirtualCell(load(example))
    assert cell.drive(*cell.floor.stations) == (2, None)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format: 1", "format: 2", ":1: format: version 2 needs a newer"),
        ("unit: cm", "unit: inch", ":2: unit: expected mm, cm or m, not 'inch'"),
        ("unit: cm", "unit: mm", ":4: home: the robot, 70 mm across, would not be wholly on"),
        ("[100, 60]", "[100, 0]", ":3: table.size: both sides must be more than 0"),
        ("[10, 30]", "[10, 30, 0]", ":4: home.at: expected two numbers"),
        ("[10, 30]", "[.nan, 30]", ":4: home.at: expected a number"),
        ("[86, 30]", "[88, 30]", ":7: stations.01.stop: the robot, 70 mm across, would overlap"),
        ("[94, 30]", "[940, 30]", ":8: stations.01.machine: lies wholly off the table"),
        ("obstacles", "obstacle", ":9: unknown key 'obstacle'; did you mean 'obstacles'?"),
        (
            "[55, 20], [55, 40]",
            "[55, 40], [55, 20]",
            ":10: obstacles.wall.corners: the sides cross",
        ),
        (", [55, 40], [45, 40]", "", ":10: obstacles.wall.corners: a polygon needs at least three"),
        ("{corners", "{size: [1, 1], corners", ":10: obstacles.wall: give either"),
    ],
)
def test_a_mistake_is_named_with_its_line(load, old, new, message):
    with pytest.raises(InputError, match=re.escape(f"floor.yaml{message}")):
        load(FLOOR.replace(old, new))


def test_the_path_round_a_box_is_two_tangents_two_arcs_and_a_side(load):
    path = PathFinder(load(), KHEPERA.radius, clearance=0.03).plan((0.2, 0.3), (0.8, 0.3))
    radius, to_corner = 0.065, math.hypot(0.25, 0.1)
    arc = radius * (math.atan2(0.1, 0.25) + math.asin(radius / to_corner))
    shortest = 2 * (math.sqrt(to_corner**2 - radius**2) + arc) + 0.1
    assert shapely.LineString(path).length == pytest.approx(shortest, abs=0.0005)


def test_an_empty_table_gives_a_straight_line():
    floor = Floor(((0, 0), (1, 0), (1, 1), (0, 1)), Pose(0.5, 0.5), {})
    assert PathFinder(floor, KHEPERA.radius, 0.03).plan((0.5, 0.5), (0.2, 0.8)) == [
        (0.5, 0.5),
        (0.2, 0.8),
    ]


def test_paths_between_the_papers_stations_keep_their_clearance():
    path_finder = PathFinder(WORKSHOP, KHEPERA.radius, clearance=0.03)
    walls = WORKSHOP.open_area().boundary
    assert list(WORKSHOP.stations) == [f"M{number}" for number in range(1, 9)]
    for start, end in itertools.permutations(WORKSHOP.stations.values(), 2):
        path = path_finder.plan(start.pose.position, end.pose.position)
        assert (path[0], path[-1]) == (start.pose.position, end.pose.position)
        assert walls.distance(shapely.LineString(path)) > 0.064


places = st.tuples(st.floats(0.04, 1.26), st.floats(0.04, 0.82))


def test_a_path_from_anywhere_to_anywhere_touches_nothing():
    path_finder = PathFinder(WORKSHOP, KHEPERA.radius, clearance=0.03)
    area = WORKSHOP.open_area()
    aisles = max(shapely.get_parts(area.buffer(-0.065)), key=shapely.area)
    up_to_the_walls = aisles.buffer(0.029)

    @given(places, places)
    def check(start, end):
        assume(up_to_the_walls.covers(shapely.MultiPoint([start, end])))
        assert area.boundary.distance(shapely.LineString(path_finder.plan(start, end))) > 0.0349

    check()


def test_a_stop_nearer_to_its_machine_than_the_clearance_is_reached_and_left(load):
    cell = VirtualCell(load())
    for _ in range(2):
        assert cell.drive("01") == (1, None)
        assert cell.stop_errors()[0][0] < 0.005
    path = PathFinder(cell.floor, KHEPERA.radius, 0.03).plan(
        cell.driver.estimate.pose.position, (0.1, 0.3)
    )
    assert path[1][0] == pytest.approx(0.835)
    assert cell.body.collisions == 0


@pytest.mark.parametrize("clearance", [0.07, 1.0])
def test_a_gap_that_is_too_narrow_is_reported(load, clearance):
    with pytest.raises(RouteError, match=r"no path is \d+ mm wide"):
        PathFinder(load(), KHEPERA.radius, clearance).plan((0.2, 0.3), (0.75, 0.3))


def test_a_walled_off_station_is_refused_before_the_robot_moves(load):
    cell = VirtualCell(load(FLOOR.replace(", 20]", ", 0]").replace(", 40]", ", 60]")))
    with pytest.raises(RouteError, match="station 01 can't be reached from home"):
        cell.start("01")
    cell.run_for(1)
    assert cell.body.pose == cell.floor.home
