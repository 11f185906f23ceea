"""Lines on the wire: a letter, then `,value` for each value. Replies are in lower case."""

import re

BAUD_RATES = (9600, 19200, 38400, 57600, 115200)
MAX_SPEED = 127  # in speed units
SPEED_PERIOD = 0.01  # s: one speed unit is one pulse in this time
BANNER_OPENING = b"ROM of minirobot KHEPERA"

INTEGER = re.compile(rb"-?\d{1,10}")
VERSION = re.compile(rb"\d{1,3}\.\d{1,3}")


def wrap_counter(pulses: int) -> int:
    """As a signed 32-bit counter holds it. Also gives the true difference of two counters."""
    return (pulses + 2**31) % 2**32 - 2**31


def encode_request(letter: str, *arguments: int) -> bytes:
    return ",".join([letter, *(f"{argument:d}" for argument in arguments)]).encode() + b"\n"


def parse_reply(
    line: bytes, letter: str, count: int, form: re.Pattern[bytes] = INTEGER
) -> list[bytes] | None:
    """The line's values, if it is a whole reply to the request `letter` with `count` of them."""
    if not line.endswith(b"\r\n"):
        return None
    head, *values = line[:-2].split(b",")
    if head != letter.lower().encode() or len(values) != count:
        return None
    return values if all(form.fullmatch(value) for value in values) else None


def is_refusal(line: bytes) -> bool:
    return line.startswith((b"z,", b"Command not found"))
