"""The serial line: one request in flight, and only its own reply accepted."""

import errno
import os
import re
import termios
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Protocol

import serial

from khepera_driver.protocol import wire
from khepera_driver.protocol.errors import LinkError, ReplyError, RestartError

REPLY_TIMEOUT = 0.4  # s

_QUIET = 0.05  # s without a byte: over 40 byte times at the lowest baud rate
_MAX_LINE = 256
_MAX_STALE_BYTES = 8192

_OPEN_HINTS = {
    errno.ENOENT: "no such port",
    errno.EACCES: "permission denied; join the group dialout and log in again",
    errno.EAGAIN: "in use by another program",
    errno.EBUSY: "in use by another program",
}


class Port(Protocol):
    """The part of pyserial's Serial that the link uses."""

    @property
    def name(self) -> str | None: ...
    @property
    def timeout(self) -> float | None: ...
    @timeout.setter
    def timeout(self, seconds: float | None) -> None: ...
    def write(self, data: bytes, /) -> int | None: ...
    def read(self, size: int, /) -> bytes: ...
    def read_until(self, expected: bytes, size: int, /) -> bytes: ...
    def close(self) -> None: ...
    @property
    def in_waiting(self) -> int: ...


def open_port(path: str, baud: int) -> Port:
    try:
        return serial.Serial(
            path, baud, stopbits=serial.STOPBITS_TWO, write_timeout=REPLY_TIMEOUT, exclusive=True
        )
    except (OSError, termios.error) as error:
        number = error.errno if isinstance(error, OSError) else None
        cause = _OPEN_HINTS.get(number, os.strerror(number)) if number else "not a serial port"
        raise LinkError(f"{path}: {cause}") from None


class Link:
    def __init__(self, port: Port) -> None:
        self._port = port

    def send(self, data: bytes) -> None:
        """Write without waiting for a reply."""
        with self._line_errors():
            self._port.write(data)

    def drain(self) -> None:
        """Discard what arrives until the line is quiet. Needed before the first request."""
        with self._line_errors():
            self._port.timeout = _QUIET
            deadline = time.monotonic() + REPLY_TIMEOUT
            while self._port.read(_MAX_STALE_BYTES) and time.monotonic() < deadline:
                pass
            self._port.timeout = REPLY_TIMEOUT

    def ask(
        self,
        head: str,
        *arguments: int,
        count: int | None = 0,
        form: re.Pattern[bytes] = wire.INTEGER,
    ) -> list[bytes]:
        """Send a request, and return the `count` values of its reply."""
        request = wire.encode_request(head, *arguments)
        heard = b""
        with self._line_errors():
            self._require_no_banner(self._port.read(self._port.in_waiting))
            self._port.write(request)
            deadline = time.monotonic() + REPLY_TIMEOUT
            # Other lines are noise, or late replies to earlier requests.
            while line := self._port.read_until(b"\n", _MAX_LINE):
                self._require_no_banner(line)
                values = wire.parse_reply(line, head, count, form)
                if values is not None:
                    return values
                heard = line
                if wire.is_refusal(line) or time.monotonic() > deadline:
                    break
        answer = f"the answer {heard.strip()[:40]!r}" if heard else "no answer"
        raise ReplyError(f"{self._port.name}: {request.decode().strip()} got {answer}")

    def read_integers(
        self, head: str, *arguments: int, count: int, form: re.Pattern[bytes] = wire.INTEGER
    ) -> tuple[int, ...]:
        return tuple(map(int, self.ask(head, *arguments, count=count, form=form)))

    def close(self) -> None:
        with suppress(OSError):
            self._port.close()

    def _require_no_banner(self, data: bytes) -> None:
        if wire.BANNER_OPENING in data:
            raise RestartError(f"{self._port.name}: the robot has restarted")

    @contextmanager
    def _line_errors(self) -> Iterator[None]:
        try:
            yield
        except (OSError, termios.error) as error:  # pyserial lets termios's own errors through
            raise LinkError(f"{self._port.name}: the line is lost ({error})") from None
