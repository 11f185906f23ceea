"""The serial line to the simulated robot: bytes take time, and may be damaged on the way."""

import math
import random
from collections import deque

from khepera_driver.protocol.wire import BITS_PER_BYTE
from khepera_driver.simulation.faults import (
    Faults,
    change_digit,
    damage,
    draw_reply_faults,
    strikes,
)
from khepera_driver.simulation.firmware import Firmware

_TURNAROUND = 0.001  # s from a request's last byte to its reply's first
_SPLIT_GAP = 0.016  # s: a USB adapter's usual latency
_BOOT_SECONDS = 0.2


class Line:
    """It has no clock: call `run` whenever `next_event` has come."""

    def __init__(self, firmware: Firmware, baud: int | None, faults: Faults, seed: int) -> None:
        """`baud` is the robot's mode wheel. None matches whatever rate the host sets."""
        self._firmware = firmware
        self._random = random.Random(f"line {seed}")
        self._host_baud = 0
        self._byte_time = 0.0
        self._now = 0.0
        self._booting_until = -math.inf
        # Each with the time at which its last byte arrives.
        self._to_robot: deque[tuple[float, bytes]] = deque()
        self._to_host: deque[tuple[float, bytes]] = deque()
        self.baud = baud
        self.faults = faults  # may be replaced at any time
        self.speed = 1.0  # bytes travel this much faster in a fast simulation

    @property
    def next_event(self) -> float:
        return min(self.next_request, self._to_host[0][0] if self._to_host else math.inf)

    @property
    def next_request(self) -> float:
        return self._to_robot[0][0] if self._to_robot else math.inf

    def write(self, data: bytes, host_baud: int, now: float) -> None:
        self._host_baud = host_baud
        self._byte_time = BITS_PER_BYTE / host_baud / self.speed
        for request in data.splitlines(keepends=True):
            if strikes(self.faults.changed_request, self._random):
                request = change_digit(request, self._random)
            self._carry(self._to_robot, request, now)

    def run(self, now: float) -> bytes:
        """Carry out the requests that have reached the robot. Returns what reaches the host."""
        self._now = now
        connected = not (self.faults.cut or self.faults.unplugged)
        while self._to_robot and self._to_robot[0][0] <= now:
            arrival, request = self._to_robot.popleft()
            if connected and arrival >= self._booting_until:
                self._answer(request, arrival + _TURNAROUND / self.speed)
        arrived = b""
        while self._to_host and self._to_host[0][0] <= now:
            arrived += self._to_host.popleft()[1]
        return arrived if connected else b""

    def reset_robot(self) -> None:
        """As a dip in the supply does: the wheels stop, the counters clear, a banner follows."""
        self._booting_until = self._now + _BOOT_SECONDS / self.speed
        self._carry(self._to_host, self._firmware.restart(), self._booting_until)

    def inject(self, data: bytes) -> None:
        """Send the host bytes that it has not asked for."""
        self._carry(self._to_host, data, self._now)

    def _answer(self, request: bytes, start: float) -> None:
        chance = self._random
        if self.baud not in (None, self._host_baud):
            noise = bytes(chance.choices(b"\x00\x80\xe0\xf8\xfe\xff", k=len(request)))
            self._carry(self._to_host, noise, start)
        elif reply := self._firmware.receive(request):
            faults = draw_reply_faults(self.faults, chance)
            reply = damage(reply, faults, chance)
            if "late" in faults:
                start += self.faults.lateness
            if "split" in faults and len(reply) > 1:
                place = chance.randrange(1, len(reply))
                start = self._carry(self._to_host, reply[:place], start) + _SPLIT_GAP
                reply = reply[place:]
            self._carry(self._to_host, reply, start)

    def _carry(self, wire: deque[tuple[float, bytes]], data: bytes, start: float) -> float:
        arrival = max(start, wire[-1][0] if wire else start) + len(data) * self._byte_time
        wire.append((arrival, data))
        return arrival
