"""A simulated robot, running against the wall clock behind a pseudo-terminal."""

import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path

from gwo_scheduler.documents.arguments import as_positive, require_type
from khepera_driver.simulation.pacing import TICK_NS, Pacer
from khepera_driver.simulation.pseudo_terminal import Terminal
from khepera_driver.simulation.robot import SimulatedRobot

_LONGEST_SLEEP = 0.05  # s


class Simulator:
    """Runs on a thread of its own until it is closed. `port` is the device for the host to open."""

    def __init__(
        self,
        robot: SimulatedRobot | None = None,
        *,
        port: Path | None = None,
        speed: float = 1.0,
        on_tick: Callable[[int], None] = lambda _: None,
    ) -> None:
        """`on_tick` is called on that thread, with the simulated time in nanoseconds."""
        require_type("the robot", robot, SimulatedRobot, optional=True)
        speed = as_positive("the speed", speed)
        self.robot = robot or SimulatedRobot()
        self.robot.line.speed = speed
        self._on_tick = on_tick
        self._lock = threading.Lock()
        self._stopping = threading.Event()
        with ExitStack() as cleanup:
            # A link, since the device gets another name each time it is plugged in.
            if port is None:
                folder = cleanup.enter_context(tempfile.TemporaryDirectory(prefix="khepera-"))
                port = Path(folder, "port")
            self.port = str(port)
            self._terminal: Terminal | None = Terminal(port)
            self.device = self._terminal.device  # at the start
            cleanup.callback(self._plug, False)
            thread = cleanup.enter_context(ThreadPoolExecutor(max_workers=1))
            cleanup.callback(self._stopping.set)
            self._running = thread.submit(self._run, Pacer(speed, time.monotonic()))
            self._cleanup = cleanup.pop_all()

    def __enter__(self) -> "Simulator":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
        self.raise_failure()

    def close(self) -> None:
        self._cleanup.close()

    def raise_failure(self) -> None:
        """Raise whatever has ended the simulation, if anything has."""
        if self._running.done():
            self._running.result()

    @contextmanager
    def paused(self) -> Iterator[SimulatedRobot]:
        """Hold the simulation, to change the robot from another thread."""
        with self._lock:
            yield self.robot

    def _run(self, pacer: Pacer) -> None:
        body, firmware, line = self.robot.body, self.robot.firmware, self.robot.line
        # An open simulator must not keep the interpreter from exiting.
        while not self._stopping.is_set() and threading.main_thread().is_alive():
            self._plug(not line.faults.unplugged)
            wake = min(pacer.due(body.moving), line.next_event)
            sleep = min(max(0.0, wake - time.monotonic()), _LONGEST_SLEEP)
            terminal = self._terminal
            if terminal is None:
                time.sleep(sleep)
            data = terminal.receive(sleep) if terminal else b""
            with self._lock:
                now = time.monotonic()
                if terminal and data:
                    line.write(data, terminal.baud, now)
                requests = firmware.speed_requests
                replies = line.run(now)
                if terminal and replies:
                    terminal.send(replies)
                if self.robot.is_at_work:
                    pacer.note_work()
                if firmware.speed_requests != requests:
                    pacer.note_speed_request()
                if now >= pacer.due(body.moving):
                    pacer.step(body.moving, now)
                    firmware.advance(pacer.step_ns / 1e9)
                    if pacer.now_ns % TICK_NS == 0:
                        self._on_tick(pacer.now_ns)

    def _plug(self, plugged: bool) -> None:
        if plugged and self._terminal is None:
            self._terminal = Terminal(Path(self.port))
        elif not plugged and self._terminal is not None:
            self._terminal.close()
            self._terminal = None
