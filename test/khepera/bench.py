"""A simulated robot inside the test's process, so that its wheels and its line can be seen."""

import contextlib
import threading
import time

from khepera_driver.simulation.body import Body
from khepera_driver.simulation.firmware import Firmware
from khepera_driver.simulation.flaws import FLAWLESS
from khepera_driver.simulation.pseudo_terminal import Terminal


class Bench(contextlib.AbstractContextManager):
    """On a pseudo-terminal, in real time. `answer` may be replaced by a script."""

    def __init__(self, port):
        self.port = str(port)
        self.body = Body(None, FLAWLESS, seed=0)
        self.answer = Firmware(self.body).receive
        self.received = b""
        self.trickle = lambda: b""  # bytes to send unasked, every few milliseconds
        self._connected_at = None
        self._terminal = Terminal(port)
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run)
        self._thread.start()

    def __exit__(self, *_):
        self.unplug()

    def unplug(self):
        if not self._stopping.is_set():
            self._stopping.set()
            self._thread.join()
            self._terminal.close()

    def travel(self):
        """How far the robot has gone ahead since the host first read its counters."""
        return self.body.pose.x - self._connected_at

    def _receive(self, data):
        self.received += data
        if self._connected_at is None and b"H" in data:
            self._connected_at = self.body.pose.x
        return self.answer(data)

    def _run(self):
        then = time.monotonic()
        while not self._stopping.is_set():
            if data := self._terminal.receive(0.005):
                self._terminal.send(self._receive(data))
            self._terminal.send(self.trickle())
            now = time.monotonic()
            self.body.advance(now - then)
            then = now
