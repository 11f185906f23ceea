"""The robot's side of the serial protocol: bytes in, bytes out."""

import math
import re
from collections.abc import Callable, Sequence

from khepera_driver.protocol import wire
from khepera_driver.simulation.body import Body

_UNKNOWN = b"z,Command not found\r\n"
_BAD_ARGUMENTS = b"z,Protocol error\r\n"
_BANNER = wire.BANNER_OPENING + b", simulated\r\nSerial Communication Protocol\r\n"
_MAX_REQUEST = 128  # bytes kept of a line: more than any valid request has

Results = Sequence[int | str] | None  # None refuses the arguments


class Firmware:
    """Like the real one, it has no watchdog: the wheels keep their last speeds."""

    def __init__(self, body: Body) -> None:
        self._body = body
        self._unfinished = b""
        self._counter_offsets = (0, 0)
        self.speed_requests = 0
        # By letter: the number of arguments, and the handler.
        self._commands: dict[bytes, tuple[int, Callable[..., Results]]] = {
            b"B": (0, lambda: ("5.02", "5.01")),
            b"D": (2, self._set_speeds),
            b"E": (0, lambda: body.speeds),
            b"G": (2, self._set_counters),
            b"H": (0, self._read_counters),
        }

    def receive(self, data: bytes) -> bytes:
        """The replies to every request that `data` completes."""
        *requests, unfinished = re.split(rb"[\r\n]", self._unfinished + data)
        self._unfinished = unfinished[:_MAX_REQUEST]
        return b"".join(self._answer(request) for request in requests if request)

    def _answer(self, request: bytes) -> bytes:
        if request == b"restart":
            self._body.speeds = (0, 0)
            self._set_counters(0, 0)
            return _BANNER
        letter, *arguments = request.split(b",")
        if letter not in self._commands:
            return _UNKNOWN
        count, handler = self._commands[letter]
        if len(arguments) != count or not all(map(wire.INTEGER.fullmatch, arguments)):
            return _BAD_ARGUMENTS
        results = handler(*map(int, arguments))
        if results is None:
            return _BAD_ARGUMENTS
        return b",".join([letter.lower(), *(str(result).encode() for result in results)]) + b"\r\n"

    def _set_speeds(self, left: int, right: int) -> Results:
        if max(abs(left), abs(right)) > wire.MAX_SPEED:
            return None
        self._body.speeds = (left, right)
        self.speed_requests += 1
        return ()

    def _set_counters(self, left: int, right: int) -> Results:
        pulses = self._body.pulses
        self._counter_offsets = (left - math.floor(pulses[0]), right - math.floor(pulses[1]))
        return ()

    def _read_counters(self) -> Results:
        wheels = zip(self._body.pulses, self._counter_offsets, strict=True)
        return [wire.wrap_counter(math.floor(pulses) + offset) for pulses, offset in wheels]
