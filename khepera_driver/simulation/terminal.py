"""A pseudo-terminal that stands in for the robot's serial cable."""

import os
import select
import tty
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from khepera_driver.documents.errors import InputError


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

    def serve(self, receive: Callable[[bytes], bytes], timeout: float) -> None:
        """Wait up to `timeout` for bytes from the host, and send back what `receive` returns."""
        if select.select([self._robot_end], [], [], timeout)[0]:
            with suppress(BlockingIOError):  # the host may have flushed its bytes since
                self.send(receive(os.read(self._robot_end, 4096)))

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
