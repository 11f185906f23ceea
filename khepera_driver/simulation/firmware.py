"""The robot's side of the serial protocol: bytes in, bytes out."""

import math
import re
from collections.abc import Callable, Sequence

from khepera_driver.protocol import wire
from khepera_driver.simulation.body import Body
from khepera_driver.simulation.gripper import Turret
from khepera_driver.simulation.position_mode import WheelMove

_UNKNOWN = b"z,Command not found\r\n"
_BAD_ARGUMENTS = b"z,Protocol error\r\n"
_BANNER = wire.BANNER_OPENING + b", simulated\r\n" + wire.BANNER_CLOSING + b"\r\n"
_REPORTS = {
    b"process": b"Process 0: serial protocol\r\nProcess 1: motor control\r\n",
    b"memory": b"Memory used: 0 bytes\r\nMemory free: 262144 bytes\r\n",
}
_MAX_REQUEST = 128  # bytes kept of a line: more than any valid request has
_DEFAULT_PROFILE = (20, 64, 20, 64)
_AMBIENT_LIGHT = 452
_GRIPPER_PREFIX = b"T,1,"

_SPEED = range(-wire.MAX_SPEED, wire.MAX_SPEED + 1)
_TOP_SPEED = range(1, wire.MAX_SPEED + 1)
_TARGET = range(-wire.MAX_TARGET, wire.MAX_TARGET + 1)
_PWM = range(-wire.MAX_PWM, wire.MAX_PWM + 1)
_COUNTER = range(-(2**31), 2**31)
_GAIN = range(2**31)
_ACCELERATION = range(1, 2**31)
_BYTE = range(256)
_ADDRESS = range(64)

# By the request's head: what each argument may be, and the handler, which returns any results.
_Commands = dict[bytes, tuple[Sequence[range], Callable[..., Sequence[int | str] | None]]]


class Firmware:
    """Like the real one, it has no watchdog: the wheels keep their last speeds."""

    def __init__(self, body: Body, turret: Turret | None = None) -> None:
        self._body = body
        self._turret = turret
        self.speed_requests = 0
        self.restart()
        self._commands: _Commands = {
            b"A": (3 * [_GAIN], lambda *_: None),
            b"B": ([], lambda: ("5.02", "5.01")),
            b"C": (2 * [_TARGET], self._move_to),
            b"D": (2 * [_SPEED], self._set_speeds),
            b"E": ([], self._read_speeds),
            b"F": (3 * [_GAIN], lambda *_: None),
            b"G": (2 * [_COUNTER], self.set_counters),
            b"H": ([], self._read_counters),
            b"I": ([range(6)], lambda _: [512]),
            b"J": (2 * [_TOP_SPEED, _ACCELERATION], self._set_profile),
            b"K": ([], self._read_motion),
            b"L": ([range(2), range(3)], self._set_led),
            b"N": ([], lambda: body.proximity()),
            b"O": ([], lambda: wire.SENSOR_COUNT * [_AMBIENT_LIGHT]),
            b"P": (2 * [_PWM], self._set_pwm),
            b"R": ([_ADDRESS], lambda address: [self._bus[address]]),
            b"W": ([_BYTE, _ADDRESS], lambda byte, address: self._bus.__setitem__(address, byte)),
            **(_gripper_commands(turret) if turret else {}),
        }

    def restart(self) -> bytes:
        """Lose all state, as after a dip in the supply. Returns the banner."""
        self._unfinished = b""
        self._moves: list[WheelMove] = []  # none in speed mode
        self._profile: Sequence[int] = _DEFAULT_PROFILE
        self._bus = bytearray(len(_ADDRESS))
        self.leds = [False, False]
        self._body.speeds = (0, 0)
        self.set_counters(0, 0)
        return _BANNER

    def receive(self, data: bytes) -> bytes:
        """The replies to every request that `data` completes."""
        *requests, unfinished = re.split(rb"[\r\n]", self._unfinished + data)
        self._unfinished = unfinished[:_MAX_REQUEST]
        return b"".join(self._answer(request) for request in requests if request)

    def advance(self, seconds: float) -> None:
        """Let time pass for the body and the turret too."""
        if self._turret is not None:
            self._turret.advance(seconds)
        steps = math.ceil(seconds / wire.SPEED_PERIOD) if self._moves else 1
        for _ in range(steps):
            if self._moves:
                self._steer(seconds / steps)
            self._body.advance(seconds / steps)

    def _answer(self, request: bytes) -> bytes:
        if request == b"restart":
            return self.restart()
        if request in _REPORTS:
            return _REPORTS[request]
        words = request.split(b",")
        head_length = 3 if request.startswith(_GRIPPER_PREFIX) else 1
        head, arguments = b",".join(words[:head_length]), words[head_length:]
        if head not in self._commands:
            return _UNKNOWN
        ranges, handler = self._commands[head]
        if len(arguments) != len(ranges) or not all(
            wire.INTEGER.fullmatch(word) and int(word) in allowed
            for word, allowed in zip(arguments, ranges, strict=True)
        ):
            return _BAD_ARGUMENTS
        results = handler(*map(int, arguments)) or ()
        return head.lower() + "".join(f",{result}" for result in results).encode() + b"\r\n"

    def _set_speeds(self, left: float, right: float) -> None:
        self._moves = []
        self._body.speeds = (left, right)
        self.speed_requests += 1

    def _read_speeds(self) -> list[int]:
        self._body.advance(0.0)  # a motor without lag has its new speed at once
        return [round(speed) for speed in self._body.actual_speeds]

    def _set_pwm(self, left: int, right: int) -> None:
        full = wire.MAX_SPEED / wire.MAX_PWM
        self._set_speeds(left * full, right * full)

    def set_counters(self, left: int, right: int) -> None:
        pulses = self._body.pulses
        self._counter_offsets = (left - math.floor(pulses[0]), right - math.floor(pulses[1]))

    def _read_counters(self) -> list[int]:
        wheels = zip(self._body.pulses, self._counter_offsets, strict=True)
        return [wire.wrap_counter(math.floor(pulses) + offset) for pulses, offset in wheels]

    def _set_profile(self, *profile: int) -> None:
        self._profile = profile

    def _move_to(self, *targets: int) -> None:
        self._moves = list(map(WheelMove, targets, self._read_counters(), self._body.actual_speeds))

    def _steer(self, seconds: float) -> None:
        counters, profile = self._read_counters(), self._profile
        self._body.speeds = (
            self._moves[0].steer(counters[0], profile[0], profile[1], seconds),
            self._moves[1].steer(counters[1], profile[2], profile[3], seconds),
        )

    def _read_motion(self) -> list[int]:
        results = []
        for wheel, counter in enumerate(self._read_counters()):
            if self._moves:
                move = self._moves[wheel]
                results += [int(move.on_target(counter)), 0, round(move.reference - counter)]
            else:
                results += [0, 1, round(self._body.speeds[wheel] - self._body.actual_speeds[wheel])]
        return results

    def _set_led(self, led: int, action: int) -> None:
        self.leds[led] = (False, True, not self.leds[led])[action]


def _gripper_commands(turret: Turret) -> _Commands:
    def set_jaws(closing: int) -> None:
        turret.closing = bool(closing)

    def move_arm(position: int) -> None:
        turret.arm_target = position

    return {
        b"T,1,B": ([], lambda: (1, 3)),
        b"T,1,D": ([range(2)], set_jaws),
        b"T,1,E": ([_BYTE], move_arm),
        b"T,1,F": ([], lambda: [40 if turret.holding else 0]),
        b"T,1,G": ([], lambda: [255 if turret.sees_part else 0]),
        b"T,1,H": ([range(2)], lambda arm: [round(turret.arm if arm else turret.jaws)]),
        b"T,1,J": ([], lambda: [0]),
    }
