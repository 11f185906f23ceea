"""A pseudo-terminal that stands in for the robot's serial cable."""

import os
import select
import termios
import tty
from contextlib import suppress
from pathlib import Path

from gwo_scheduler.documents.errors import InputError
from khepera_driver.protocol.wire import BAUD_RATES

_RATES = {getattr(termios, f"B{rate}"): rate for rate in BAUD_RATES}
_OTHER_RATE = 4800  # stands for any that a Khepera doesn't have


class Terminal:
    def __init__(self, link: Path | None = None) -> None:
        """`link` becomes a symbolic link to the device, until `close`."""
        # Holding the device open keeps the line alive while no driver is connected.
        self._robot_end, self._host_end = os.openpty()
        tty.setraw(self._host_end)
        os.set_blocking(self._robot_end, False)
        self.device = os.ttyname(self._host_end)
        self._link = link
        if link is not None:
            try:
                self._make_link(link)
            except OSError as error:
                self.close()
                cause = error.strerror
                if isinstance(error, FileExistsError):
                    cause = "something else is there; choose another path"
                raise InputError(f"{link}: can't be made the simulator's port: {cause}") from None

    @property
    def baud(self) -> int:
        """The rate that the host has set."""
        return _RATES.get(termios.tcgetattr(self._host_end)[5], _OTHER_RATE)

    def receive(self, timeout: float) -> bytes:
        """Wait up to `timeout` for bytes from the host."""
        if select.select([self._robot_end], [], [], timeout)[0]:
            with suppress(BlockingIOError):  # the host may have flushed its bytes since
                return os.read(self._robot_end, 4096)
        return b""

    def send(self, data: bytes) -> None:
        """As on a real line, bytes are lost if the host never reads them."""
        with suppress(BlockingIOError):
            os.write(self._robot_end, data)

    def close(self) -> None:
        with suppress(OSError):
            if self._link is not None and os.readlink(self._link) == self.device:
                self._link.unlink()
        os.close(self._robot_end)
        os.close(self._host_end)

    def _make_link(self, link: Path) -> None:
        # A killed simulator leaves its link behind. A link to anything else is not ours.
        if link.is_symlink() and link.readlink().parent == Path(self.device).parent:
            link.unlink()
        link.symlink_to(self.device)
