"""The host's side of the protocol, against bytes written from the reference."""

import errno
import os
import termios

import pytest
import serial
from hypothesis import given, settings
from hypothesis import strategies as st
from khepera.bench import Bench
from khepera.virtual_port import VirtualPort

from khepera_driver.protocol import wire
from khepera_driver.protocol.errors import LinkError, ReplyError, RestartError
from khepera_driver.protocol.khepera import Khepera
from support import wait_until

GREETING = b"\nD,0,0\nB\nD,0,0\n"
BANNER = b"ROM of minirobot KHEPERA, 1998\r\nSerial Communication Protocol\r\n"
USUAL = {
    b"B": b"b,5.02,5.01\r\n",
    b"D,0,0": b"d\r\n",
    b"E": b"e,0,0\r\n",
    b"H": b"h,0,0\r\n",
    b"K": b"k,1,0,0,1,0,0\r\n",
    b"O": b"o,1,2,3,4,5,6,7,8\r\n",
    b"T,1,B": b"t,1,b,1,3\r\n",
}


class Script:
    """Answers from a table. A list holds the replies to successive requests, and then runs dry."""

    def __init__(self, replies):
        self.replies = USUAL | replies
        self.heard = []

    def __call__(self, data):
        requests = data.split()
        self.heard += requests
        replies = [self.replies.get(request, b"") for request in requests]
        return b"".join(r if isinstance(r, bytes) else r.pop(0) if r else b"" for r in replies)


def scripted(replies):
    return Khepera(VirtualPort(Script(replies)))


@pytest.fixture
def bench(tmp_path):
    with Bench(tmp_path / "port") as bench:
        yield bench


READINGS = (44, 56, 1023, 84, 0, 76, 92, 152)
COMMANDS = [
    ("set_speed_pid", (3800, 800, 100), b"A,3800,800,100", b"a", None),
    ("read_versions", (), b"B", b"b,5.02,5.01", ("5.02", "5.01")),
    ("move_to", (8388606, -1000), b"C,8388606,-1000", b"c", None),
    ("set_speeds", (-5, 127), b"D,-5,127", b"d", None),
    ("read_speeds", (), b"E", b"e,-5,11", (-5, 11)),
    ("set_position_pid", (3000, 20, 4000), b"F,3000,20,4000", b"f", None),
    ("set_counters", (0, -7), b"G,0,-7", b"g", None),
    ("read_counters", (), b"H", b"h,-2147483648,1250", (-2147483648, 1250)),
    ("read_analogue", (5,), b"I,5", b"i,1023", 1023),
    ("set_move_profile", (20, 64, 10, 32), b"J,20,64,10,32", b"j", None),
    ("read_motion", (), b"K", b"k,1,0,0,0,1,-3", ((True, 0, 0), (False, 1, -3))),
    ("set_led", (0, True), b"L,0,1", b"l", None),
    ("set_led", (1, False), b"L,1,0", b"l", None),
    ("toggle_led", (1,), b"L,1,2", b"l", None),
    ("read_proximity", (), b"N", b"n,44,56,1023,84,0,76,92,152", READINGS),
    ("read_ambient_light", (), b"O", b"o,44,56,1023,84,0,76,92,152", READINGS),
    ("set_pwm", (255, -255), b"P,255,-255", b"p", None),
    ("read_bus", (63,), b"R,63", b"r,200", 200),
    ("write_bus", (63, 200), b"W,200,63", b"w", None),
    ("ask_turret", (2, "N,4"), b"T,2,N,4", b"t,2,n,7,8,9", "n,7,8,9"),
    ("gripper.read_versions", (), b"T,1,B", b"t,1,b,1,3", ("1", "3")),
    ("gripper.open_jaws", (), b"T,1,D,0", b"t,1,d", None),
    ("gripper.close_jaws", (), b"T,1,D,1", b"t,1,d", None),
    ("gripper.move_arm", (240,), b"T,1,E,240", b"t,1,e", None),
    ("gripper.read_resistivity", (), b"T,1,F", b"t,1,f,17", 17),
    ("gripper.read_light_barrier", (), b"T,1,G", b"t,1,g,255", 255),
    ("gripper.read_jaw_opening", (), b"T,1,H,0", b"t,1,h,200", 200),
    ("gripper.read_arm_position", (), b"T,1,H,1", b"t,1,h,127", 127),
    ("gripper.read_jumpers", (), b"T,1,J", b"t,1,j,3", 3),
]


def test_every_request_and_reply_has_the_references_bytes(bench):
    bench.answer = Script({request: reply + b"\r\n" for _, _, request, reply, _ in COMMANDS})
    with Khepera(bench.port) as robot:
        assert bench.received == GREETING
        owners = {"": robot, "gripper": robot.find_gripper()}
        for name, arguments, request, _, result in COMMANDS:
            owner, _, method = name.rpartition(".")
            assert getattr(owners[owner], method)(*arguments) == result
            assert bench.received.endswith(b"\n" + request + b"\n")


def test_word_requests_return_their_lines_and_leave_the_link_in_step():
    robot = scripted(
        {b"restart": BANNER, b"process": b"0 idle\r\n1 io\r\n", b"memory": b"free\r\n"}
    )
    assert robot.read_processes() == ["0 idle", "1 io"]
    assert robot.read_memory_use() == ["free"]
    assert robot.restart() == BANNER.decode().splitlines()
    assert robot.read_counters() == (0, 0)


@pytest.mark.parametrize(
    ("method", "arguments"),
    [
        ("set_speeds", (128, 0)),
        ("set_speeds", (1.5, 0)),
        ("set_pwm", (0, -256)),
        ("move_to", (8388607, 0)),
        ("set_counters", (2**31, 0)),
        ("read_analogue", (6,)),
        ("set_led", (2, True)),
        ("write_bus", (64, 0)),
        ("ask_turret", (1, "G\nD,127,127")),
    ],
)
def test_a_bad_argument_is_refused_before_anything_is_sent(method, arguments):
    script = Script({})
    robot = Khepera(VirtualPort(script))
    with pytest.raises(ValueError, match=", not "):
        getattr(robot, method)(*arguments)
    assert script.heard == GREETING.split()


@pytest.mark.parametrize("reply", [b"", b"Command not found\r\n", b"z,Protocol error.\r\n"])
def test_any_other_reply_means_no_gripper_but_one_damaged_reply_does_not(reply):
    assert scripted({b"T,1,B": reply}).find_gripper() is None
    assert scripted({b"T,1,B": [reply, USUAL[b"T,1,B"]]}).find_gripper() is not None


def test_the_line_is_8_bits_no_parity_2_stop_bits_at_the_given_rate(bench):
    with Khepera(bench.port, 57600):
        device = os.open(bench.port, os.O_RDWR | os.O_NOCTTY)
        _, _, control, _, _, speed, _ = termios.tcgetattr(device)
        os.close(device)
    framing = termios.CSIZE | termios.PARENB | termios.CSTOPB | termios.CRTSCTS
    assert control & framing == termios.CS8 | termios.CSTOPB
    assert speed == termios.B57600


def test_connecting_stops_the_wheels_despite_a_half_sent_request_and_old_bytes(bench):
    bench.answer(b"D,20,20\nD,3")
    old = [b"h,9,9\r\n" + BANNER + b"n,1,"]
    bench.trickle = lambda: old.pop() if old and bench.received else b""
    with Khepera(bench.port) as robot:
        assert not bench.body.moving
        assert robot.read_counters() != (9, 9)


def test_an_exception_in_the_users_code_stops_the_wheels(bench):
    with pytest.raises(ValueError, match="within ±127"), Khepera(bench.port) as robot:
        robot.set_speeds(10, 10)
        assert bench.body.moving
        robot.set_speeds(128, 0)
    assert not bench.body.moving


def test_a_reply_in_pieces_is_put_together(bench):
    with Khepera(bench.port) as robot:
        pieces = [b"n,1", b"2,3", b"4,5,6,7,8,9,10\r", b"\n"]
        bench.trickle = lambda: pieces.pop(0) if pieces and b"N" in bench.received else b""
        bench.answer = Script({})
        assert robot.read_proximity() == (12, 34, 5, 6, 7, 8, 9, 10)


def test_each_failure_to_connect_names_the_port_and_the_cause(bench, tmp_path):
    with pytest.raises(LinkError, match="absent: no such port"):
        Khepera(tmp_path / "absent")
    (tmp_path / "notes").write_text("kept")
    with pytest.raises(LinkError, match="notes: not a serial port"):
        Khepera(tmp_path / "notes")
    assert (tmp_path / "notes").read_text() == "kept"
    with Khepera(bench.port), pytest.raises(LinkError, match="port: in use by another program"):
        Khepera(bench.port)
    bench.answer = lambda _: b""
    with pytest.raises(LinkError, match="port: no answer at 9600 baud; check the power"):
        Khepera(bench.port, 9600)
    bench.answer = lambda _: b"\xf8\x80"
    with pytest.raises(LinkError, match=r"port: only noise at 9600 baud; .* another rate"):
        Khepera(bench.port, 9600)


def test_a_denied_port_mentions_dialout(bench, monkeypatch):
    def deny(*_, **__):  # as pyserial does; file modes would not hold back a test run by root
        raise serial.SerialException(errno.EACCES, "could not open port")

    monkeypatch.setattr(serial, "Serial", deny)
    with pytest.raises(LinkError, match="port: permission denied; join the group dialout"):
        Khepera(bench.port)


def test_an_unplugged_or_closed_line_is_a_link_error(bench):
    robot = Khepera(bench.port)
    bench.unplug()
    for _ in range(2):
        with pytest.raises(LinkError, match="port: the line is lost"):
            robot.read_counters()
        robot.close()


def test_closing_sends_a_stop_even_if_the_robot_has_gone_silent(bench):
    robot = Khepera(bench.port)
    robot.set_speeds(10, 10)
    firmware = bench.answer
    bench.answer = lambda data: firmware(data)[:0]
    robot.close()
    assert wait_until(lambda: not bench.body.moving, "the wheels to stop")


def test_a_guard_ends_in_silence_and_frees_the_port_on_closing(bench):
    for _ in range(2):
        with Khepera(bench.port, guarded=True):
            pass
    with Khepera(bench.port):
        assert bench.received.count(b"\n\n") == 2  # the greetings' own


def test_a_stop_is_repeated_until_the_counters_rest_and_fails_if_they_never_do():
    rolling = [b"h,%d,0\r\n" % pulses for pulses in range(1000)]
    script = Script({b"H": [*rolling[:3], *3 * [rolling[2]]]})
    Khepera(VirtualPort(script)).stop()
    assert script.heard[3:] == 2 * [b"D,0,0", b"H", b"H", b"H"]
    with pytest.raises(LinkError, match="the wheels still turn"):
        scripted({b"H": rolling}).stop()


def test_another_requests_reply_is_passed_over():
    robot = scripted({b"H": b"d\r\ne,9,9\r\n\xff\xfe\r\nh,1,2\r\n"})
    assert robot.read_counters() == (1, 2)


def test_the_end_of_a_late_turret_reply_is_no_acknowledgement():
    robot = scripted({b"T,1,D,0": b"t,1,", b"D,5,5": b"d\r\n"})  # the rest of `t,1,d`
    robot.set_attempts(1)
    with pytest.raises(ReplyError):
        robot.find_gripper().open_jaws()
    with pytest.raises(ReplyError):
        robot.set_speeds(5, 5)


def test_a_toggle_is_not_repeated():
    script = Script({})
    with pytest.raises(ReplyError):
        Khepera(VirtualPort(script)).toggle_led(0)
    assert script.heard.count(b"L,0,2") == 1


@pytest.mark.parametrize(
    "reply",
    [
        b"",
        b"h,1\r\n",
        b"h,1,2,3\r\n",
        b"h,1,2",
        b"hh,1,2\r\n",
        b"h,1,x\r\n",
        b"h,1,1_0\r\n",
        b"z,Protocol error\r\n",
        b"Command not found\r\n",
    ],
)
def test_a_bad_reply_is_never_a_reading_and_is_asked_for_again(reply):
    with pytest.raises(ReplyError, match="virtual port: H got"):
        scripted({b"H": reply}).read_counters()
    assert scripted({b"H": [reply, b"h,3,4\r\n"]}).read_counters() == (3, 4)


def test_a_sensor_reading_out_of_range_is_refused():
    with pytest.raises(ReplyError):
        scripted({b"N": b"n,1024,0,0,0,0,0,0,0\r\n"}).read_proximity()


def test_a_banner_means_a_restart():
    with pytest.raises(RestartError):
        scripted({b"H": BANNER + b"h,0,0\r\n"}).read_counters()


@settings(max_examples=300)
@given(
    st.lists(st.sampled_from(["read_counters", "read_speeds", "H,0", "H,1"]), max_size=15),
    st.lists(st.sampled_from(["prompt", "late", "late", "lost"]), max_size=40),
)
def test_no_reply_is_taken_for_another_requests_however_late_or_lost(calls, fates):
    """Each reply carries the number of the call in which its request was sent."""
    held, connected = [], False

    def answer(data):
        if not connected:
            return Script({})(data)
        head = data.strip().lower()[:5]
        values = {b"h": 2, b"e": 2, b"k": 6, b"o": 8, b"t,1,h": 1}[head]
        fate = fates.pop() if fates else "prompt"
        if fate != "lost":
            held.append(head + b",%d" % number * values + b"\r\n")
        released = held[: len(held) if fate == "prompt" else len(held) // 2]
        del held[: len(released)]
        return b"".join(released)

    robot = Khepera(VirtualPort(answer))
    gripper = robot.find_gripper()
    connected = True
    turret = {"H,0": gripper.read_jaw_opening, "H,1": gripper.read_arm_position}
    for number, call in enumerate(calls):
        try:
            result = turret[call]() if call in turret else getattr(robot, call)()[0]
        except ReplyError:
            continue
        assert result == number
    fates.clear()
    number = 99
    assert robot.read_counters() == (99, 99)


LINE_PIECES = st.sampled_from([b"h", b"H", b",", b"-", b"1", b"07", b"\r", b"\n", b" ", b"+", b"_"])


@settings(max_examples=500)
@given(st.lists(LINE_PIECES | st.binary(max_size=2), max_size=4), st.integers(0, 9), st.booleans())
def test_the_parser_accepts_only_what_the_firmware_could_have_printed(pieces, place, replace):
    good = b"h,12,-3\r\n"
    line = good[:place] + b"".join(pieces) + good[place + replace :]
    values = wire.parse_reply(line, "H", 2)
    if values is None:
        assert line != good
    else:
        assert line == b"h,%b,%b\r\n" % tuple(values)
        assert all(value.removeprefix(b"-").isdigit() for value in values)


@settings(max_examples=200)
@given(st.lists(LINE_PIECES | st.binary(max_size=300) | st.sampled_from([*USUAL.values(), BANNER])))
def test_noise_for_a_reply_is_a_link_error_and_the_link_recovers(pieces):
    noise = b"".join(pieces)
    robot = scripted({b"N": noise, b"H": b"h,3,4\r\n"})
    with pytest.raises(LinkError):
        robot.read_proximity()
    assert robot.read_counters() == (3, 4)


@given(st.integers(-(2**31), 2**31 - 1), st.integers(-(10**6), 10**6))
def test_travel_survives_the_counters_wrapping(start, travel):
    assert wire.wrap_counter(wire.wrap_counter(start + travel) - start) == travel
