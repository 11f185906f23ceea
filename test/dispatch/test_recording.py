import pytest
from khepera.virtual_cell import PAPER_FLOOR

from gwo_scheduler.dispatch.recording import Recorder

HOME = PAPER_FLOOR.home.position
AT_M1 = PAPER_FLOOR.stations["M1"].pose.position
BESIDE_M2 = (0.780, 0.410)


def test_a_stop_is_measured_where_the_robot_first_rested():
    recorder = Recorder()
    recorder.note_position(1, HOME)
    recorder.begin_route(1.5)
    for visit, time in [(0, 2.5), (0, 3.5), (1, 4)]:
        recorder.note_rest(visit, time)
    assert not recorder.caught_up
    for time, position in enumerate([AT_M1, (0.9, 0.3), BESIDE_M2, BESIDE_M2], start=2):
        recorder.note_position(time, position)
    recorder.collisions = 1
    assert recorder.caught_up
    recording = recorder.recording(["M1", "M2"], PAPER_FLOOR)
    assert recording.legs == ((HOME, AT_M1), (AT_M1, (0.9, 0.3), BESIDE_M2))
    assert [stop.error_mm for stop in recording.stops] == pytest.approx([0, 30])
    assert recording.faults == ["the robot stopped 30.0 mm from M2", "collisions: 1"]


def test_a_new_route_forgets_the_last_and_may_be_cut_short():
    recorder = Recorder()
    recorder.note_position(1, HOME)
    recorder.note_position(2, AT_M1)
    recorder.note_rest(0, 2)
    recorder.collisions = 3
    recorder.begin_route(10)
    recorder.note_position(11, BESIDE_M2)
    recording = recorder.recording(["M3"], PAPER_FLOOR)
    assert recording.legs == ((AT_M1, BESIDE_M2),)
    assert (recording.stops, recording.faults) == ((), [])
