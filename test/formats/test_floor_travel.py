"""Cells whose travel times come from their floor."""

import subprocess
import sys

import pytest

from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.floor.travel_times import TravelTimes
from gwo_scheduler.formats.cell_robot import robot_from
from gwo_scheduler.formats.cells.load_cell import load_cell
from khepera_driver.navigation.floor_yaml import load_floor
from khepera_driver.size_and_limits import KHEPERA

CORRIDOR = """
format: 1
unit: m
table: {centre: [5, 1], size: [10, 2]}
home: {at: [1, 1], heading: 0}
stations:
  A: {stop: {at: [1, 1], heading: 0}, machine: {centre: [0.1, 1], size: [0.2, 0.2]}}
  B: {stop: {at: [9, 1], heading: 0}, machine: {centre: [9.9, 1], size: [0.2, 0.2]}}
obstacles:
  door post: {centre: [5, 0.2], size: [0.1, 0.4]}
"""


@pytest.fixture
def cell_with(tmp_path):
    def load(lines="", machines="[A, B]", floor="floor.yaml"):
        (tmp_path / "floor.yaml").write_text(CORRIDOR)
        (tmp_path / "cell.yaml").write_text(
            f"format: 1\nfloor: {floor}\nmachines: {machines}\n"
            f"parts: {{P: {{operations: {{cut: {{A: 1}}}}}}}}\n{lines}\n"
        )
        return load_cell(tmp_path / "cell.yaml")

    return load


def test_the_times_follow_the_robots_limits_and_count_turning(cell_with):
    slow = cell_with().transport
    fast = cell_with("robot: {max_linear_speed: 0.5, max_angular_speed: 0.5}").transport
    assert 80 < slow.time("A", "B") < 84
    assert 16 < fast.time("A", "B") < 22
    two_half_turns = 2 * 3.14 / 0.5
    assert fast.time("B", "A") - fast.time("A", "B") == pytest.approx(two_half_turns, abs=2)


def test_a_given_matrix_wins_over_the_floor(cell_with):
    cell = cell_with("travel: {to: [A, B], from: {A: [0, 3], B: [4, 0]}}")
    assert cell.transport.times == {"A": {"B": 3}, "B": {"A": 4}}


def test_a_gripper_sets_the_handling_times_that_are_not_given(cell_with):
    assert cell_with("robot: {gripper: false}").transport.loading_time == 0
    cell = cell_with("robot: {gripper: true}\nunloading_time: 0")
    assert cell.robot == {"gripper": True}
    assert (cell.transport.loading_time, cell.transport.unloading_time) == (
        KHEPERA.gripping_time,
        0,
    )


def test_times_from_a_pose_agree_with_the_matrix(cell_with):
    cell = cell_with("robot: {max_linear_speed: 0.2}")
    floor = load_floor(cell.floor)
    times = TravelTimes(floor, robot_from(cell.robot))
    assert times.seconds(floor.stations["B"].pose, "A") == cell.transport.time("B", "A")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"lines": "robot: {clearance: 0.9}"}, r"floor.yaml:\d: stations.B.stop: can't be reached"),
        ({"lines": "robot: {max_linear_speed: 0}"}, r":5: robot.max_linear_speed: must be at"),
        ({"lines": "robot: {max_speed: 1}"}, "did you mean 'max_linear_speed'"),
        ({"machines": "[A, B, C]"}, r"cell.yaml:2: floor: .*floor.yaml lacks C"),
        ({"floor": "nowhere.yaml"}, r"cell.yaml:2: floor: there is no file .*nowhere.yaml"),
    ],
)
def test_bad_input_names_the_place_and_the_cause(cell_with, change, message):
    with pytest.raises(InputError, match=message):
        cell_with(**change)


def test_a_cell_with_a_matrix_loads_no_geometry():
    code = (
        "import sys; from gwo_scheduler import load_cell; load_cell('paper');"
        "sys.exit('shapely' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], timeout=120, check=False).returncode == 0


def test_the_lab_can_lose_m6_but_not_every_machine():
    operations = [o for part in load_cell("lab").parts for o in part.operations]
    machines = [{way.machine for way in operation.options} for operation in operations]
    assert {"M6"} not in machines
    assert {"M5"} in machines
