"""The emulated firmware, the body behind it, its terminal and its clock."""

import math
import os
import statistics
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from khepera.virtual_cell import WORKSHOP

from gwo_scheduler.documents.errors import InputError
from khepera_driver.simulation.body import Body
from khepera_driver.simulation.firmware import Firmware
from khepera_driver.simulation.flaws import FLAWLESS
from khepera_driver.simulation.pacing import Pacer
from khepera_driver.simulation.pseudo_terminal import Terminal


def robot(floor=None, slip=0.0, seed=0):
    body = Body(floor, replace(FLAWLESS, wheel_slip=slip), seed)
    return body, Firmware(body)


@pytest.mark.parametrize(
    ("sent", "reply"),
    [
        (b"B\n", b"b,5.02,5.01\r\n"),
        (b"H\r", b"h,0,0\r\n"),
        (b"H\r\n", b"h,0,0\r\n"),
        (b"D,5,-127\nE\n", b"d\r\ne,5,-127\r\n"),
        (b"G,-7,12\nH\n", b"g\r\nh,-7,12\r\n"),
        (b" \n", b"z,Command not found\r\n"),
        (b"D,5\nD,5,x\nD,128,0\nE\n", 3 * b"z,Protocol error\r\n" + b"e,0,0\r\n"),
    ],
)
def test_the_firmware_answers_as_the_reference_says_however_bytes_are_split(sent, reply):
    assert robot()[1].receive(sent) == reply
    firmware = robot()[1]
    assert b"".join(firmware.receive(bytes([byte])) for byte in sent) == reply


@given(st.binary(max_size=400))
def test_noise_does_not_upset_the_firmware(noise):
    assert robot()[1].receive(noise + b"\nG,1,2\nH\n").endswith(b"g\r\nh,1,2\r\n")


def test_speed_10_is_80_mm_and_1000_pulses_a_second_with_no_watchdog():
    body, firmware = robot()
    firmware.receive(b"D,10,10\n")
    body.advance(60)
    assert (body.pose.x, body.pose.y) == pytest.approx((4.8, 0))
    assert firmware.receive(b"H\n") == b"h,60000,60000\r\n"


def test_the_right_wheel_alone_turns_left_about_the_left_wheel():
    body, firmware = robot()
    firmware.receive(b"D,0,10\n")
    body.advance(0.0525 * math.pi / 2 / 0.08)
    assert (*body.pose.position, body.pose.heading) == pytest.approx(
        (0.02625, 0.02625, math.pi / 2)
    )


def test_counters_show_whole_pulses_and_wrap():
    body, firmware = robot()
    firmware.receive(b"G,2147483647,0\nD,1,1\n")
    body.advance(0.007)
    assert firmware.receive(b"H\n") == b"h,2147483647,0\r\n"
    body.advance(0.007)
    assert firmware.receive(b"H\n") == b"h,-2147483648,1\r\n"


def test_slip_is_seeded_has_the_stated_size_and_is_hidden_from_the_encoders():
    def heading_after_a_metre(seed):
        body, firmware = robot(slip=0.0004, seed=seed)
        firmware.receive(b"D,10,10\n")
        body.advance(12.5)
        assert firmware.receive(b"H\n") == b"h,12500,12500\r\n"
        return body.pose.heading

    headings = [heading_after_a_metre(seed) for seed in range(100)]
    assert heading_after_a_metre(7) == headings[7]
    assert statistics.stdev(headings) == pytest.approx(0.0004 * math.sqrt(2) / 0.0525, rel=0.2)


def test_a_wall_holds_even_at_top_speed_and_each_contact_counts_once():
    body, firmware = robot(WORKSHOP, slip=0.0001)
    for contacts in (1, 2):
        firmware.receive(b"D,-127,-127\n")
        body.advance(1)
        assert body.collisions == contacts
        assert 0.035 <= body.pose.y <= 0.0371
        firmware.receive(b"D,10,10\n")
        body.advance(0.5)
    assert body.pose.y > 0.07


def test_a_machine_is_solid():
    body, firmware = robot(WORKSHOP)
    body.pose = WORKSHOP.stations["M6"].pose
    firmware.receive(b"D,10,10\n")
    body.advance(3)
    assert body.collisions == 1
    assert body.pose.x == pytest.approx(1.135, abs=0.0021)


def test_the_terminal_takes_over_a_killed_simulators_link_and_removes_only_its_own(tmp_path):
    link = tmp_path / "port"
    first, second = Terminal(link), Terminal(link)
    first.close()
    assert os.readlink(link) == second.device
    second.close()
    assert not os.path.lexists(link)


@pytest.mark.parametrize("name", ["file", "link"])
def test_the_terminal_replaces_nothing_else(tmp_path, name):
    (tmp_path / "file").write_text("kept")
    (tmp_path / "link").symlink_to(tmp_path / "file")
    with pytest.raises(InputError, match="something else is there"):
        Terminal(tmp_path / name)
    assert (tmp_path / name).read_text() == "kept"


@pytest.mark.parametrize(
    ("speed", "moving", "commanded", "simulated"),
    [(10, False, False, 10), (10, True, True, 10), (10, True, False, 1), (0.5, True, False, 0.5)],
)
def test_turning_wheels_run_fast_only_while_the_driver_keeps_up(
    speed, moving, commanded, simulated
):
    pacer = Pacer(speed, wall_time=0)
    while True:
        if commanded:
            pacer.note_speed_request()
        if pacer.due(moving) > 1.0001:
            break
        pacer.step(moving, pacer.due(moving))
    assert pacer.now_ns / 1e9 == pytest.approx(simulated)


@pytest.mark.parametrize(("at_work", "ticks"), [(True, 1), (False, 2)])
def test_fast_time_waits_for_a_slow_driver_but_not_for_a_dead_one(at_work, ticks):
    pacer = Pacer(100, wall_time=0)
    if at_work:
        pacer.note_work()
    pacer.note_speed_request()
    while pacer.due(at_work) < 0.2:
        pacer.step(at_work, pacer.due(at_work))
    assert pacer.now_ns == ticks * pacer.step_ns
    while pacer.due(at_work) < 1.3:
        pacer.step(at_work, pacer.due(at_work))
    assert pacer.now_ns / 1e9 == pytest.approx(1 if at_work else 100, rel=0.1)


def test_time_lost_to_a_stall_is_not_made_up_in_a_rush():
    pacer = Pacer(10, wall_time=0)
    while pacer.due(moving=False) <= 5:
        pacer.step(False, wall_time=5)
    assert pacer.now_ns <= 3 * pacer.step_ns
