"""A second process that stops the wheels if this one is killed, as the firmware won't."""

import subprocess

from khepera_driver.protocol.errors import LinkError
from khepera_driver.protocol.port import SerialPort

# `read` returns when the kernel closes the dead parent's end of the pipe. The first newline ends
# any half-sent request. A shell, since it is too small for the out-of-memory killer to choose.
_SCRIPT = r"read _; for _ in 1 2 3; do printf '\nD,0,0\n'; sleep 0.05; done"


class Guard:
    """It shares the open port, and so its lock: no new driver can connect before it has ended."""

    def __init__(self, port: SerialPort) -> None:
        try:
            self._process = subprocess.Popen(
                ["/bin/sh", "-c", _SCRIPT, "khepera-guard"],
                stdin=subprocess.PIPE,
                stdout=port.fileno(),
                stderr=subprocess.DEVNULL,
                start_new_session=True,  # out of reach of a signal to the process group
            )
        except OSError as error:
            raise LinkError(f"{port.name}: the wheels' guard can't be started: {error}") from None

    def dismiss(self) -> None:
        """It sends nothing."""
        with self._process:  # which closes the pipe and waits
            self._process.kill()
