"""The host's side of the protocol: real pyserial against scripted bytes on a pseudo-terminal."""

import os
import termios

import pytest
from hypothesis import given
from hypothesis import strategies as st
from khepera.bench import Bench

from khepera_driver.protocol import wire
from khepera_driver.protocol.errors import LinkError, ReplyError, RestartError
from khepera_driver.protocol.khepera import Khepera
from khepera_driver.simulation.virtual_port import VirtualPort
from support import wait_until


def scripted(replies):
    """A robot that acknowledges D, and answers other requests from the table."""

    def answer(data):
        requests = [line for line in data.split(b"\n") if line]
        return b"".join(replies.get(line, b"d\r\n" * line.startswith(b"D,")) for line in requests)

    return answer


@pytest.fixture
def bench(tmp_path):
    with Bench(tmp_path / "port") as bench:
        yield bench


def test_requests_and_replies_have_the_references_bytes(bench):
    bench.answer = scripted({b"B": b"b,5.02,5.01\r\n", b"H": b"h,-2147483648,1250\r\n"})
    with Khepera(bench.port) as robot:
        assert robot.read_versions() == ("5.02", "5.01")
        robot.set_speeds(-5, 127)
        assert robot.read_counters() == (-2147483648, 1250)
    assert bench.received.startswith(b"\nD,0,0\nD,0,0\nB\nD,-5,127\nH\nD,0,0\n")


def test_the_line_is_8_bits_no_parity_2_stop_bits_at_the_given_rate(bench):
    with Khepera(bench.port, 57600):
        device = os.open(bench.port, os.O_RDWR | os.O_NOCTTY)
        _, _, control, _, _, speed, _ = termios.tcgetattr(device)
        os.close(device)
    framing = termios.CSIZE | termios.PARENB | termios.CSTOPB | termios.CRTSCTS
    assert control & framing == termios.CS8 | termios.CSTOPB
    assert speed == termios.B57600


def test_connecting_stops_the_wheels_despite_a_half_sent_request(bench):
    bench.answer(b"D,20,20\nD,3")
    with Khepera(bench.port):
        assert not bench.body.moving


def test_an_exception_in_the_users_code_stops_the_wheels(bench):
    with pytest.raises(ValueError, match="within ±127"), Khepera(bench.port) as robot:
        robot.set_speeds(10, 10)
        assert bench.body.moving
        robot.set_speeds(128, 0)
    assert not bench.body.moving


def test_a_reply_in_pieces_is_put_together(bench):
    with Khepera(bench.port) as robot:
        pieces = [b"h,1", b"2,3", b"4\r", b"\n"]
        bench.answer = scripted({})
        bench.trickle = lambda: pieces.pop(0) if pieces and b"H" in bench.received else b""
        assert robot.read_counters() == (12, 34)


def test_each_failure_to_connect_names_the_port_and_the_cause(bench, tmp_path):
    with pytest.raises(LinkError, match="absent: no such port"):
        Khepera(str(tmp_path / "absent"))
    (tmp_path / "notes").write_text("kept")
    with pytest.raises(LinkError, match="notes: not a serial port"):
        Khepera(str(tmp_path / "notes"))
    assert (tmp_path / "notes").read_text() == "kept"
    with Khepera(bench.port), pytest.raises(LinkError, match="port: in use by another program"):
        Khepera(bench.port)
    bench.answer = lambda _: b""
    with pytest.raises(LinkError, match=r"port: D,0,0 got no answer; .* set to 9600 baud"):
        Khepera(bench.port, 9600)


def test_an_unplugged_line_is_a_link_error(bench):
    robot = Khepera(bench.port)
    bench.unplug()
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


def test_another_requests_reply_is_passed_over():
    robot = Khepera(VirtualPort(scripted({b"H": b"d\r\ne,9,9\r\n\xff\xfe\r\nh,1,2\r\n"})))
    assert robot.read_counters() == (1, 2)


@pytest.mark.parametrize(
    "reply",
    [
        b"",
        b"h,1\r\n",
        b"h,1,2,3\r\n",
        b"h,1,2",
        b"h,1,x\r\n",
        b"h,1,1_0\r\n",
        b"z,Protocol error\r\n",
        b"Command not found\r\n",
    ],
)
def test_a_bad_reply_is_never_a_reading(reply):
    with pytest.raises(ReplyError, match="virtual port: H got"):
        Khepera(VirtualPort(scripted({b"H": reply}))).read_counters()


def test_a_banner_means_a_restart():
    banner = b"ROM of minirobot KHEPERA, 1998\r\nSerial Communication Protocol\r\n"
    with pytest.raises(RestartError):
        Khepera(VirtualPort(scripted({b"H": banner + b"h,0,0\r\n"}))).read_counters()


@given(st.integers(-(2**31), 2**31 - 1), st.integers(-(10**6), 10**6))
def test_travel_survives_the_counters_wrapping(start, travel):
    assert wire.wrap_counter(wire.wrap_counter(start + travel) - start) == travel
