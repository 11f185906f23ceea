"""Helpers that several test modules share."""

import contextlib
import importlib.util
import os
import resource
import signal
import subprocess
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"

needs_ortools = pytest.mark.skipif(not importlib.util.find_spec("ortools"), reason="needs OR-Tools")


def free_domain():
    """A DDS domain that another test run on this machine is unlikely to share."""
    return 1 + os.getpid() % 100


def wait_until(condition, what, timeout=60.0, poll=lambda: time.sleep(0.01)):
    """The condition's first true value. `poll` runs between tries, and may spin a node."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        poll()
    return value


@contextlib.contextmanager
def disk_full_after(size):
    limits, handler = resource.getrlimit(resource.RLIMIT_FSIZE), signal.getsignal(signal.SIGXFSZ)
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)


class Process(subprocess.Popen):
    """A child in a process group of its own, with its output in a file."""

    def __init__(self, command, log, **options):
        self.log = log
        with log.open("wb") as stream:
            super().__init__(
                [str(word) for word in command],
                stdin=subprocess.DEVNULL,
                stdout=stream,
                stderr=subprocess.STDOUT,
                start_new_session=True,
                **options,
            )

    @property
    def output(self):
        return self.log.read_text(errors="replace")

    def end(self):
        if self.poll() is None:
            self.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                self.wait(10)
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.pid, signal.SIGKILL)
        self.wait()


class Processes(contextlib.AbstractContextManager):
    """Starts processes, and ends them all on leaving."""

    def __init__(self, folder):
        self.folder = folder
        self.started = []

    def start(self, *command, **options):
        log = self.folder / f"{len(self.started)}-{Path(command[0]).name}.log"
        self.started.append(Process(command, log, **options))
        return self.started[-1]

    def __exit__(self, *_):
        for process in reversed(self.started):
            process.end()
            print(f"--- {process.log.name}\n{process.output}")
