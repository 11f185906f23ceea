"""The serial device: bytes out, bytes in, and the time that passes meanwhile."""

import errno
import os
import select
import termios
import time
from contextlib import suppress
from typing import Protocol

import serial

from khepera_driver.protocol.errors import LinkError

_WRITE_TIMEOUT = 0.2  # s
_MAX_READ = 4096

_OPEN_HINTS = {
    errno.ENOENT: "no such port; check that the adapter is plugged in",
    errno.EACCES: "permission denied; join the group dialout and log in again",
    errno.EAGAIN: "in use by another program",
    errno.EBUSY: "in use by another program",
}


class Port(Protocol):
    """`write` and `read` raise OSError once the device is gone."""

    name: str
    baud: int

    def now(self) -> float: ...

    def write(self, data: bytes) -> None: ...

    def read(self, timeout: float) -> bytes:
        """Whatever has arrived, as soon as anything has. Empty after the timeout."""

    def close(self) -> None: ...


class SerialPort:
    def __init__(self, path: str, baud: int) -> None:
        self.name = path
        self.baud = baud
        try:
            self._serial = serial.Serial(
                path,
                baud,
                stopbits=serial.STOPBITS_TWO,
                timeout=0,
                write_timeout=_WRITE_TIMEOUT,
                exclusive=True,
            )
        except (OSError, termios.error) as error:  # pyserial lets termios's own errors through
            number = error.errno if isinstance(error, OSError) else None
            cause = _OPEN_HINTS.get(number, os.strerror(number)) if number else "not a serial port"
            raise LinkError(f"{path}: {cause}") from None

    def fileno(self) -> int:
        return int(self._serial.fileno())

    def now(self) -> float:
        return time.monotonic()

    def write(self, data: bytes) -> None:
        self._serial.write(data)

    def read(self, timeout: float) -> bytes:
        if not self._serial.is_open:
            raise serial.PortNotOpenError()
        # pyserial would reconfigure the device for each new timeout.
        ready = select.select([self._serial], [], [], timeout)[0]
        return self._serial.read(_MAX_READ) if ready else b""

    def close(self) -> None:
        with suppress(OSError):
            self._serial.close()
