"""A described node as a child process that can't outlive its parent."""

import ctypes
import json
import os
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from ament_index_python.packages import get_package_prefix

from gwo_scheduler.ros.bringup import PACKAGE, REMAPPINGS, NodeDescription

_PR_SET_PDEATHSIG = 1
_CLOSING_LIMIT = 6.0  # s


class NodeProcess:
    """Create it before this process has other threads, as it runs Python code after a fork."""

    def __init__(self, node: NodeDescription, namespace: str) -> None:
        self.name = node.executable
        # A file, since a full pipe would block the node.
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        self._read = 0
        self._process = subprocess.Popen(
            _command(node, namespace),
            stdin=subprocess.DEVNULL,
            stdout=self._log,
            stderr=subprocess.STDOUT,
            env=os.environ | {"RCUTILS_CONSOLE_OUTPUT_FORMAT": "[{severity}] {message}"},
            # Out of Ctrl-C's reach, so that the parent can end the nodes in order.
            start_new_session=True,
            preexec_fn=_tether() if sys.platform == "linux" else None,
        )

    @property
    def status(self) -> int | None:
        """None while it runs."""
        return self._process.poll()

    def new_lines(self) -> list[str]:
        """The whole lines that it has written since the last call."""
        lines, end, _ = os.pread(self._log.fileno(), 1 << 20, self._read).rpartition(b"\n")
        self._read += len(lines + end)
        return lines.decode(errors="replace").splitlines()

    def close(self) -> None:
        self._process.terminate()
        try:
            self._process.wait(_CLOSING_LIMIT)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()
        self._log.close()


def _command(node: NodeDescription, namespace: str) -> list[str]:
    program = Path(get_package_prefix(PACKAGE), "lib", PACKAGE, node.executable)
    words = [sys.executable, str(program), "--ros-args", "--disable-external-lib-logs"]
    for name, value in node.parameters.items():
        # ROS reads a value as YAML, so a path needs quotes.
        words += ["-p", f"{name}:={json.dumps(value, ensure_ascii=False)}"]
    for name, replacement in (("__ns", namespace), *REMAPPINGS):
        words += ["-r", f"{name}:={replacement}"]
    return words


def _tether() -> Callable[[], None]:
    """Has the kernel send the child SIGTERM when the parent dies, even by SIGKILL."""
    parent, prctl = os.getpid(), ctypes.CDLL(None).prctl

    def in_child() -> None:
        prctl(_PR_SET_PDEATHSIG, int(signal.SIGTERM))
        if os.getppid() != parent:
            os._exit(1)

    return in_child
