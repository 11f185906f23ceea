"""The simulator's true track, cut into a run's legs and stops."""

import pytest
from khepera.virtual_cell import WORKSHOP

from gwo_scheduler.dispatch.events.kinds import RobotReached
from gwo_scheduler.views.true_track import TrackRecorder

M1, M2 = (WORKSHOP.stations[name].pose.position for name in ("M1", "M2"))


def record(recorder, start, *positions):
    for offset, position in enumerate(positions):
        recorder.note_position(start + offset, position)


def test_a_stop_is_judged_where_the_robot_stood_on_arriving():
    recorder, wide = TrackRecorder(), (M2[0] + 0.03, M2[1])
    record(recorder, 1, (0, 0), M1, M1, (0.5, 0.5), wide, (0.1, 0.1))
    arrivals = [RobotReached(0, "M1", 3.5), RobotReached(2, "M2", 5)]
    track = recorder.take(arrivals, WORKSHOP, "run")
    assert [stop.error_mm for stop in track.stops] == pytest.approx([0, 30])
    assert track.legs == (((0, 0), M1), (M1, (0.5, 0.5), wide), (wide, (0.1, 0.1)))
    assert track.faults == ["the robot stopped 30.0 mm from M2"]


def test_a_new_run_starts_afresh_and_a_resumed_one_does_not():
    recorder, first = TrackRecorder(), [RobotReached(0, "M1", 2)]
    record(recorder, 1, (0, 0), M1)
    recorder.collisions = 1
    assert recorder.take(first, WORKSHOP, "one").faults == ["collisions: 1"]
    record(recorder, 3, M2)
    resumed = recorder.take([*first, RobotReached(1, "M2", 3)], WORKSHOP, "one")
    assert (resumed.legs, resumed.collisions) == ((((0, 0), M1), (M1, M2)), 1)
    record(recorder, 4, M1)
    second = recorder.take([RobotReached(0, "M1", 4)], WORKSHOP, "two")
    assert (second.legs, second.faults) == (((M2, M1),), [])
