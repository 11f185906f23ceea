"""A simulated robot in virtual time, reached through the real protocol code."""

import errno

from khepera_driver.protocol.errors import LinkError
from khepera_driver.protocol.khepera import DEFAULT_BAUD, Khepera
from khepera_driver.simulation.robot import SimulatedRobot


class VirtualTime:
    """`now` moves with `advance`, and also while the host waits for bytes or for a timeout.

    So a control loop runs a cycle, and then advances by what is left of its period.
    """

    def __init__(self, robot: SimulatedRobot) -> None:
        self.robot = robot
        self.now = 0.0
        self._robot_time = 0.0
        self._arrived = b""

    def connect(self, baud: int | None = None) -> Khepera:
        """By default at the robot's own rate."""
        if self.robot.line.faults.unplugged:
            raise LinkError(f"{_Port.name}: no such port")
        self._arrived = b""
        return Khepera(_Port(self, baud or self.robot.line.baud or DEFAULT_BAUD))

    def advance(self, seconds: float) -> None:
        end = self.now + max(0.0, seconds)
        while self.robot.line.next_event <= end:
            self._run_line(self.robot.line.next_event)
        self._run_line(end)
        self._move_robot()

    def await_bytes(self, timeout: float) -> bytes:
        end = self.now + timeout
        while not self._arrived and self.robot.line.next_event <= end:
            self._run_line(self.robot.line.next_event)
        if not self._arrived and timeout:
            self.advance(end - self.now)
        arrived, self._arrived = self._arrived, b""
        return arrived

    def _run_line(self, time: float) -> None:
        self.now = max(self.now, time)
        if self.robot.line.next_request <= self.now:
            self._move_robot()
        self._arrived += self.robot.line.run(self.now)

    def _move_robot(self) -> None:
        self.robot.firmware.advance(self.now - self._robot_time)
        self._robot_time = self.now


class _Port:
    name = "virtual port"

    def __init__(self, time: VirtualTime, baud: int) -> None:
        self._time = time
        self._line = time.robot.line
        self._open = True
        self.baud = baud

    def now(self) -> float:
        return self._time.now

    def write(self, data: bytes) -> None:
        self._require_device()
        self._line.write(data, self.baud, self._time.now)

    def read(self, timeout: float) -> bytes:
        self._require_device()
        return self._time.await_bytes(timeout)

    def close(self) -> None:
        """Like a real port, it sends what has been written first."""
        self._open = False
        while self._line.next_request < float("inf"):
            self._time.advance(self._line.next_request - self._time.now)

    def _require_device(self) -> None:
        if self._line.faults.unplugged or not self._open:
            raise OSError(errno.EIO, "Input/output error")
