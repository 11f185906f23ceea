"""The view's geometry, with no node and no RViz."""

import math
from itertools import combinations
from xml.etree import ElementTree

import pytest
import shapely
import yaml
from builtin_interfaces.msg import Time

from gwo_scheduler.documents.bundled import config_folder, resource_folder
from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.floor.geometry import Pose
from gwo_scheduler.formats.cells.cell_floor import floor_of
from gwo_scheduler.formats.cells.load_cell import load_cell
from gwo_scheduler.ros.rviz.framed_config import framed_config
from gwo_scheduler.ros.rviz.label_places import label_places
from gwo_scheduler.ros.rviz.paths import MOST_POSES, Trail
from gwo_scheduler.ros.rviz.viewpoint import DEFAULT_CAMERA, PITCH, Camera
from khepera_driver.localisation.infrared import Infrared
from khepera_driver.protocol.wire import SENSOR_NAMES

CONFIG = yaml.safe_load((config_folder() / "cell.rviz").read_text())["Visualization Manager"]


def camera_of(view):
    assert view["Pitch"] == PITCH
    return Camera(view["Focal Point"]["X"], view["Focal Point"]["Y"], view["Distance"])


@pytest.mark.parametrize(
    "bounds", [(0, 0, 0.2, 0.2), (0, 0, 1.7, 0.8), (500, -340, 560, -300), (-9, -40, -7, 40)]
)
def test_any_floor_fills_the_picture(bounds):
    floor = Floor(tuple(shapely.box(*bounds).exterior.coords)[:-1], Pose(), {})
    view = yaml.safe_load(framed_config(floor))["Visualization Manager"]["Views"]["Current"]
    eye_x, eye_y, height = camera_of(view).position
    shares = []
    for x, y in floor.boundary:
        depth = (y - eye_y) * math.cos(PITCH) + height * math.sin(PITCH)
        up = (y - eye_y) * math.sin(PITCH) - height * math.cos(PITCH)
        half_height = depth * math.tan(math.radians(22.5))
        shares += [abs(up) / half_height, abs(x - eye_x) / (1.25 * half_height)]
        assert depth > view["Near Clip Distance"]
    assert 0.75 < max(shares) < 1
    assert view["Target Frame"] == "<Fixed Frame>"


def test_the_config_has_the_camera_that_the_scheduler_shifts():
    view = CONFIG["Views"]["Current"]
    assert (camera_of(view), view["Target Frame"]) == (DEFAULT_CAMERA, "cell_view")


def test_the_config_shows_every_sensor():
    (group,) = (display for display in CONFIG["Displays"] if "Displays" in display)
    topics = [display["Topic"]["Value"] for display in group["Displays"]]
    assert topics == [f"ir/{name}" for name in SENSOR_NAMES]


def test_the_urdfs_sensors_sit_where_the_driver_has_them():
    urdf = ElementTree.parse(resource_folder() / "khepera.urdf")
    for index, name in enumerate(SENSOR_NAMES):
        origin, at = urdf.find(f"joint[@name='ir_{name}_joint']/origin"), Infrared().mount(index)
        numbers = [float(word) for key in ("xyz", "rpy") for word in origin.get(key).split()]
        assert numbers == pytest.approx([at.x, at.y, 0, 0, 0, at.heading], abs=1e-4)


@pytest.mark.parametrize("cell", ["paper", "lab"])
def test_labels_cover_no_machine_and_no_other_label(cell):
    floor = floor_of(load_cell(cell))
    places = label_places(floor, dict.fromkeys(floor.stations, "M1 working"), 0.025, 0.035)
    boxes = [shapely.box(x - 0.055, y - 0.012, x + 0.055, y + 0.012) for x, y in places.values()]
    machines = [shapely.Polygon(station.footprint) for station in floor.stations.values()]
    assert all(box.distance(own) < 0.025 for box, own in zip(boxes, machines, strict=True))
    assert not any(a.intersects(b) for a, b in combinations([*boxes, *machines], 2))


def places_in(trail):
    return [(pose.pose.position.x, pose.pose.position.y) for pose in trail.poses]


def test_a_trail_keeps_only_the_corners_of_a_way_there_and_back():
    trail = Trail(0.002)
    for step in (*range(11), *range(9, 4, -1)):
        assert trail.add(Pose(step / 10, 0.0), Time())
    assert not trail.add(Pose(0.501, 0.0), Time())
    assert places_in(trail) == [(0, 0), (1, 0), (1, 0), (0.5, 0)]


def test_a_trail_forgets_its_oldest_poses():
    trail = Trail(0.002)
    for step in range(MOST_POSES):
        trail.add(Pose(float(step), float(step % 2)), Time())
    assert (len(trail.poses), places_in(trail)[-1]) == (MOST_POSES, (MOST_POSES - 1, 1))
