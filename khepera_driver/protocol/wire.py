"""Lines on the wire: a letter, then `,value` for each value. Replies are in lower case."""

import re
from numbers import Integral

from gwo_scheduler.documents.errors import InputError

BAUD_RATES = (9600, 19200, 38400, 57600, 115200)
BITS_PER_BYTE = 11  # a start bit, 8 data bits and 2 stop bits
MAX_SPEED = 127  # in speed units
MAX_TARGET = 2**23 - 2  # pulses
MAX_PWM = 255
MAX_READING = 1023  # of the 10-bit converter behind the sensors and analogue inputs
SENSOR_NAMES = (  # in the order of the replies to N and O
    *("left", "front_left", "ahead_left", "ahead_right", "front_right", "right"),
    *("rear_right", "rear_left"),
)
SENSOR_COUNT = len(SENSOR_NAMES)
SPEED_PERIOD = 0.01  # s: one speed unit is one pulse in this time
BANNER_OPENING = b"ROM of minirobot KHEPERA"
BANNER_CLOSING = b"Serial Communication Protocol"

INTEGER = re.compile(rb"-?\d{1,10}")
READING = re.compile(rb"0?\d{1,3}|10[01]\d|102[0-3]")
VERSION = re.compile(rb"\d{1,3}(?:\.\d{1,3})?")
TEXT = re.compile(rb"[ -~]*")


def wrap_counter(pulses: int) -> int:
    """As a signed 32-bit counter holds it. Also gives the true difference of two counters."""
    return (pulses + 2**31) % 2**32 - 2**31


def require_within(what: str, lowest: int, highest: int, *values: int) -> None:
    for value in values:
        if not (isinstance(value, Integral) and lowest <= value <= highest):
            span = f"within ±{highest}" if lowest == -highest else f"from {lowest} to {highest}"
            raise InputError(f"{what} must be whole and {span}, not {value!r}")


def encode_request(head: str, *arguments: int) -> bytes:
    """The head is the command's letter, or for a turret's command such as `T,1,H`."""
    return ",".join([head, *(str(int(argument)) for argument in arguments)]).encode() + b"\n"


def parse_reply(
    line: bytes, head: str, count: int | None, form: re.Pattern[bytes] = INTEGER
) -> list[bytes] | None:
    """The line's values, if it is a whole reply to `head` with `count` of them (None: any)."""
    opening = head.lower().encode()
    if not (line.startswith(opening) and line.endswith(b"\r\n")):
        return None
    before, *values = line[len(opening) : -2].split(b",")
    if before or count not in (None, len(values)):
        return None
    return values if all(map(form.fullmatch, values)) else None
