"""Things on the floor that the floor file doesn't show, judged by the simulator's true pose."""

import random

import pytest
import shapely
from khepera.virtual_cell import VirtualCell

from gwo_scheduler.floor.floor import Floor, Station
from gwo_scheduler.floor.geometry import Pose
from khepera_driver.motion.settings import Settings


def box(x, y, width, depth):
    return tuple(
        shapely.box(x - width / 2, y - depth / 2, x + width / 2, y + depth / 2).exterior.coords
    )[:-1]


# A straight run from `near` to `far` along y = 0.3.
HALL = Floor(
    box(0.5, 0.3, 1.0, 0.6),
    Pose(0.2, 0.3, 0),
    {
        "far": Station(Pose(0.85, 0.3, 0), box(0.95, 0.3, 0.06, 0.08)),
        "near": Station(Pose(0.15, 0.3, 3.14), box(0.05, 0.3, 0.06, 0.08)),
    },
)
CRATE = box(0.5, 0.3, 0.05, 0.05)
BARRIER = box(0.5, 0.3, 0.02, 0.6)


def hall_with(outline, **options):
    cell = VirtualCell(HALL, **options)
    cell.body.add_obstacle("thing", outline)
    return cell


def is_waiting(cell):
    return cell.driver.health(cell.now).waiting_for_obstacle


def assert_arrived(cell):
    assert cell.outcome == (len(cell.visits), None)
    assert cell.stop_errors()[-1][0] < 0.01
    assert cell.body.collisions == 0


def test_the_robot_stops_waits_and_drives_on_when_the_obstacle_goes():
    cell = hall_with(CRATE)
    cell.start("far")
    cell.run_until(lambda: is_waiting(cell))
    assert not cell.body.moving
    cell.run_for(2)
    assert is_waiting(cell)
    assert 0.01 < 0.475 - 0.035 - cell.body.pose.x < 0.04
    cell.body.remove_obstacle("thing")
    cell.run_until(lambda: cell.outcome)
    assert_arrived(cell)
    assert len(cell.paths) == 1


@pytest.mark.parametrize("seed", range(6))
def test_the_robot_goes_round_an_obstacle_that_stays(seed):
    chance = random.Random(seed)
    size = (chance.uniform(0.03, 0.1), chance.uniform(0.04, 0.15))
    crate = shapely.Polygon(box(0.5, chance.uniform(0.27, 0.33), *size))
    crate = shapely.affinity.rotate(crate, chance.uniform(-45, 45))
    cell = hall_with(tuple(crate.exterior.coords)[:-1], seed=seed)
    cell.start("far")
    cell.run_until(lambda: is_waiting(cell))
    stopped = cell.now
    cell.run_until(lambda: cell.body.moving)
    assert cell.now - stopped >= Settings.obstacle_wait
    cell.run_until(lambda: cell.outcome)
    assert_arrived(cell)


def test_an_obstacle_beside_the_path_is_passed():
    cell = hall_with(box(0.5, 0.39, 0.2, 0.05))
    cell.drive("far")
    assert_arrived(cell)
    assert len(cell.paths) == 1


def test_the_way_back_keeps_clear_of_what_was_seen_until_that_fades():
    cell = hall_with(CRATE)
    cell.drive("far")
    cell.body.remove_obstacle("thing")
    cell.drive("near")
    assert len(cell.paths[-1]) > 2
    cell.run_for(Settings.obstacle_memory)
    cell.drive("far")
    assert len(cell.paths[-1]) == 2


@pytest.mark.parametrize(
    ("outline", "reason"),
    [(BARRIER, "round an obstacle"), (box(0.85, 0.3, 0.04, 0.04), "where the robot should stop")],
)
def test_a_blocked_way_is_reported_and_leaves_other_routes_and_a_retry_open(outline, reason):
    cell = hall_with(outline)
    done, failure = cell.drive("far")
    assert (done, cell.blocked, cell.moving_at_end) == (0, True, False)
    assert failure.startswith("on the way to far: the way is blocked")
    assert reason in failure
    cell.drive("near")
    assert_arrived(cell)
    assert not cell.blocked
    cell.body.remove_obstacle("thing")
    cell.drive("far")
    assert_arrived(cell)


def test_an_obstacle_that_is_there_from_the_start_is_not_taken_for_the_sensors_floor():
    cell = hall_with(box(0.28, 0.3, 0.04, 0.06))
    cell.drive("far")
    assert_arrived(cell)


def test_one_garbled_reading_does_not_stop_the_robot():
    cell = VirtualCell(HALL)
    cell.start("far")
    cell.run_for(2)
    garbled, proximity = [(900,) * 8], cell.body.proximity
    cell.body.proximity = lambda: garbled.pop() if garbled else proximity()
    cell.tick()
    assert not garbled
    assert cell.body.moving
