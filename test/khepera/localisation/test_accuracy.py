"""A short run of benchmarks/driving.py, through the protocol code and the line's model."""

import gc
import sys

import pytest
from khepera.virtual_cell import WORKSHOP

from benchmarks.drives import Drive, random_route
from benchmarks.driving import CASES


def driven(case, legs, seed):
    drive = Drive(WORKSHOP, CASES[case], seed)
    drive.follow(random_route(WORKSHOP, legs, seed))
    return drive


@pytest.mark.parametrize(
    ("case", "limit"),
    [("camera", 0.01), ("camera-9600", 0.01), ("camera-damaged", 0.01), ("infrared", 0.015)],
)
def test_every_stop_is_within_its_limit(case, limit):
    drive = driven(case, legs=20, seed=0)
    assert (drive.failure, len(drive.stops), drive.body.collisions) == (None, 20, 0)
    assert max(stop.miss for stop in drive.stops) < limit


def test_odometry_alone_misses_its_stops():
    assert max(stop.miss for stop in driven("odometry", legs=8, seed=0).stops) > 0.03


def test_the_95_percent_ellipse_is_honest():
    drives = [driven("camera", legs=10, seed=seed) for seed in range(6)]
    inside = sum(drive.inside_ellipse for drive in drives) / sum(drive.samples for drive in drives)
    assert 0.9 <= inside <= 0.99


def test_driving_on_takes_no_more_memory():
    drive = Drive(WORKSHOP, CASES["camera-damaged"], seed=0)
    objects = []
    for _ in range(2):
        for station in 5 * ["M2", "M7"]:
            drive.follow([station])
        gc.collect()
        objects.append(sys.getallocatedblocks())
    assert objects[1] - objects[0] < 500  # a leak of one a cycle would make over 1000
