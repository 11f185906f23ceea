"""The simulated robot's mechanical errors, its infrared sensors and the camera."""

import math
from dataclasses import replace

import numpy as np
import pytest
from khepera.virtual_cell import WORKSHOP

from gwo_scheduler.floor.geometry import Pose
from khepera_driver.simulation.body import Body
from khepera_driver.simulation.camera import Camera, CameraSettings
from khepera_driver.simulation.flaws import FLAWLESS, Flaws


def driven(speeds, seconds, **flaws):
    body = Body(None, replace(FLAWLESS, **flaws), seed=0)
    body.speeds = speeds
    body.advance(seconds)
    return body


def frames(seconds, **settings):
    camera = Camera(CameraSettings(**settings), seed=0)
    times = np.arange(0, seconds, 0.05)
    return [(now, frame) for now in times for frame in camera.watch(Pose(), now)]


def test_each_wrong_dimension_has_its_stated_size():
    veer = driven((10, 10), 12.5, wheel_mismatch=0.003).pose.heading
    assert abs(veer) == pytest.approx(0.003 / 0.0525, rel=0.01)
    assert abs(driven((10, 10), 12.5, pulse_length_error=0.01).pose.x - 1) == pytest.approx(0.01)
    turn = driven((-10, 10), 0.0525 / 0.16, wheel_separation_error=0.01).pose.heading
    assert abs(turn - 1) == pytest.approx(0.01, rel=0.02)


def test_a_lagging_motor_coasts_on_by_what_it_lost_in_starting():
    body = driven((10, 10), 1, motor_lag=0.04)
    assert body.pose.x == pytest.approx(0.08 * 0.96)
    body.speeds = (0, 0)
    assert not body.at_rest
    body.advance(1)
    assert body.at_rest
    assert body.pose.x == pytest.approx(0.08)


def test_infrared_is_seeded_and_noisy_with_a_floor_for_each_sensor():
    first, second = (Body(None, Flaws(), seed=1) for _ in range(2))
    readings = np.array([first.proximity() for _ in range(200)])
    assert tuple(readings[0]) == second.proximity()
    assert not (readings % 4).any()
    assert readings.std(axis=0) == pytest.approx([4.2] * 8, abs=0.8)
    assert np.ptp(readings.mean(axis=0)) > 30


def test_infrared_sees_machines_and_unmapped_obstacles_on_the_right_side():
    body = Body(WORKSHOP, FLAWLESS, seed=0)
    body.pose = WORKSHOP.stations["M6"].pose
    bare = body.proximity()
    assert bare[2] == bare[3] > bare[0] + 20
    body.add_obstacle("box", ((1.09, 0.436), (1.14, 0.436), (1.14, 0.46), (1.09, 0.46)))
    assert body.proximity()[0] > 700
    assert body.proximity()[5] == bare[5]
    body.remove_obstacle("box")
    assert body.proximity() == bare


def test_the_camera_has_its_stated_rate_delay_and_noise():
    seen = frames(200)
    assert len(seen) == 400
    assert [now - frame.stamp for now, frame in seen] == pytest.approx([0.2] * 400)
    spread = np.std([(*frame.pose.position, frame.pose.heading) for _, frame in seen], axis=0)
    assert spread == pytest.approx([0.003, 0.003, math.radians(2)], rel=0.15)


def test_the_camera_can_drop_frames_be_wrong_or_be_off():
    assert len(frames(200, dropouts=0.25)) == pytest.approx(300, abs=30)
    misses = [frame.pose.distance_to(Pose()) for _, frame in frames(200, outliers=0.25)]
    assert sum(miss > 0.02 for miss in misses) == pytest.approx(100, abs=30)
    assert not frames(10, rate=0)
