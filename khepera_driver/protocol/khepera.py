"""The robot's commands, in pulses. The left wheel always comes first."""

import math
import os
import re
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from gwo_scheduler.documents.arguments import as_whole, shown
from gwo_scheduler.documents.errors import InputError
from khepera_driver.protocol import wire
from khepera_driver.protocol.errors import LinkError, NoRobotError, ReplyError, RestartError
from khepera_driver.protocol.gripper import Gripper
from khepera_driver.protocol.kill_guard import Guard
from khepera_driver.protocol.link import Link
from khepera_driver.protocol.port import Port, SerialPort

DEFAULT_BAUD = 38400

_ATTEMPTS = 3
_STOPPING_SECONDS = 1.5
_REST_SECONDS = 0.05  # five pulses at the lowest speed
_SLOWING = 0.8  # of the travel in the period before
_REPORT_SECONDS = 0.5
_RESTART_SECONDS = 1.5
_MAX_INTEGER = 2**31 - 1
_TURRET_REQUEST = re.compile(r"[A-Z](,-?[0-9]{1,10})*")


class WheelMotion(NamedTuple):
    on_target: bool
    mode: int  # as reported: sources disagree on which value is speed mode
    error: int  # the controller's


class Khepera:
    """A connected robot. Its wheels are stopped on connecting and on closing."""

    def __init__(
        self,
        port: str | os.PathLike[str] | Port,
        baud: int = DEFAULT_BAUD,
        clock: Callable[[], float] | None = None,
        *,
        guarded: bool = False,
    ) -> None:
        """`clock` gives the robot's time where it is not the port's, as in a fast simulation.

        If `guarded`, a serial device gets a stop even if this process ends without `close`.
        """
        if isinstance(port, str | os.PathLike):
            port = SerialPort(os.fspath(port), as_whole("the baud rate", baud, 1, _MAX_INTEGER))
        elif not hasattr(port, "now"):
            raise InputError(f"the port must be a device's name, not {shown(port)}")
        self.port = port
        self.clock = clock or self.port.now
        self._link = Link(self.port, _ATTEMPTS)
        self._seen_at_rest = False
        self._guard: Guard | None = None
        try:
            self._greet()
            if guarded and isinstance(self.port, SerialPort):
                self._guard = Guard(self.port)
        except BaseException:
            self.port.close()
            raise

    def __enter__(self) -> "Khepera":
        return self

    def __exit__(self, *_: object) -> None:
        try:
            self.stop()
        finally:
            self.close()

    def set_attempts(self, attempts: int) -> None:
        """How often a request is tried before ReplyError is raised."""
        wire.require_within("attempts", 1, _MAX_INTEGER, attempts)
        self._link.attempts = attempts

    def read_versions(self) -> tuple[str, str]:
        """Of the BIOS and of the protocol."""
        bios, protocol = self._link.ask("B", count=2, form=wire.VERSION)
        return bios.decode(), protocol.decode()

    def set_speeds(self, left: int, right: int) -> None:
        """In pulses per 10 ms. The robot keeps these speeds until it is given others."""
        wire.require_within("wheel speeds", -wire.MAX_SPEED, wire.MAX_SPEED, left, right)
        self._drive("D", left, right)

    def read_speeds(self) -> tuple[int, int]:
        """As measured, in pulses per 10 ms."""
        left, right = self._link.read_integers("E", count=2)
        return left, right

    def set_pwm(self, left: int, right: int) -> None:
        """Power the motors directly, past the speed controller."""
        wire.require_within("PWM", -wire.MAX_PWM, wire.MAX_PWM, left, right)
        self._drive("P", left, right)

    def read_counters(self) -> tuple[int, int]:
        """Each wheel's pulses so far. They wrap at 32 bits."""
        left, right = self._link.read_integers("H", count=2)
        return left, right

    def set_counters(self, left: int, right: int) -> None:
        """Stop first: a move that is under way keeps its target."""
        wire.require_within("counters", -(2**31), _MAX_INTEGER, left, right)
        self._link.ask("G", left, right)

    def move_to(self, left: int, right: int) -> None:
        """Start a move to these counter values. `read_motion` tells when it has ended."""
        wire.require_within("targets", -wire.MAX_TARGET, wire.MAX_TARGET, left, right)
        self._drive("C", left, right)

    def set_move_profile(
        self, left_speed: int, left_acceleration: int, right_speed: int, right_acceleration: int
    ) -> None:
        """For `move_to`. Accelerations are in 1/256 of a speed unit per 10 ms."""
        wire.require_within("top speeds", 1, wire.MAX_SPEED, left_speed, right_speed)
        wire.require_within("accelerations", 1, _MAX_INTEGER, left_acceleration, right_acceleration)
        self._link.ask("J", left_speed, left_acceleration, right_speed, right_acceleration)

    def read_motion(self) -> tuple[WheelMotion, WheelMotion]:
        values = self._link.read_integers("K", count=6)
        return WheelMotion(values[0] == 1, *values[1:3]), WheelMotion(values[3] == 1, *values[4:])

    def set_speed_pid(self, kp: int, ki: int, kd: int) -> None:
        wire.require_within("gains", 0, _MAX_INTEGER, kp, ki, kd)
        self._link.ask("A", kp, ki, kd)

    def set_position_pid(self, kp: int, ki: int, kd: int) -> None:
        wire.require_within("gains", 0, _MAX_INTEGER, kp, ki, kd)
        self._link.ask("F", kp, ki, kd)

    def read_proximity(self) -> tuple[int, ...]:
        """Eight readings to 1023, clockwise from the left side. Higher is nearer."""
        return self._link.read_integers("N", count=wire.SENSOR_COUNT, form=wire.READING)

    def read_ambient_light(self) -> tuple[int, ...]:
        """In the order of `read_proximity`. Lower is brighter, and dark is about 500."""
        return self._link.read_integers("O", count=wire.SENSOR_COUNT, form=wire.READING)

    def read_analogue(self, channel: int) -> int:
        """To 1023, in steps of 4 mV."""
        wire.require_within("the channel", 0, 5, channel)
        return self._link.read_integers("I", channel, count=1, form=wire.READING)[0]

    def set_led(self, led: int, on: bool) -> None:
        wire.require_within("the LED", 0, 1, led)
        self._link.ask("L", led, int(bool(on)))

    def toggle_led(self, led: int) -> None:
        wire.require_within("the LED", 0, 1, led)
        self._link.ask("L", led, 2, repeat=False)

    def read_bus(self, address: int) -> int:
        """A byte of the extension bus."""
        wire.require_within("the address", 0, 63, address)
        return self._link.read_integers("R", address, count=1)[0]

    def write_bus(self, address: int, byte: int) -> None:
        wire.require_within("the address", 0, 63, address)
        wire.require_within("the byte", 0, 255, byte)
        self._link.ask("W", byte, address, repeat=False)

    def ask_turret(self, turret: int, request: str) -> str:
        """Pass a request such as `H,1` to any turret, and return its reply, such as `h,180`."""
        wire.require_within("the turret", 0, 255, turret)
        if not (isinstance(request, str) and _TURRET_REQUEST.fullmatch(request)):
            raise InputError(f"a request is a capital letter and whole numbers, not {request!r}")
        letter, *arguments = request.split(",")
        head = f"T,{turret},{letter}"
        values = self._link.ask(
            head, *map(int, arguments), count=None, form=wire.TEXT, repeat=False
        )
        return ",".join([letter.lower(), *(value.decode() for value in values)])

    def find_gripper(self) -> Gripper | None:
        gripper = Gripper(self._link)
        try:
            gripper.read_versions()
        except ReplyError:
            self.read_speeds()  # raises if it is the line that has failed
            return None
        return gripper

    def read_processes(self) -> list[str]:
        """The firmware's own report, line by line."""
        return self._link.listen("process", _REPORT_SECONDS)

    def read_memory_use(self) -> list[str]:
        """The firmware's own report, line by line."""
        return self._link.listen("memory", _REPORT_SECONDS)

    def restart(self) -> list[str]:
        """Reset the robot, and return its banner."""
        banner = self._link.listen("restart", _RESTART_SECONDS)
        self._greet()
        return banner

    def send_stop(self) -> None:
        """Send a stop at once, whatever the state of the line, and don't wait for its reply."""
        self._link.tell("D", 0, 0)

    def stop(self) -> None:
        """Stop the wheels, and return once the counters show them at rest.

        The acknowledgement proves too little: a damaged stop may be a valid request to drive.
        """
        deadline = self.port.now() + _STOPPING_SECONDS
        self._seen_at_rest = False
        failure = LinkError(f"{self.port.name}: the wheels still turn after a stop")
        while self.port.now() < deadline:
            self.send_stop()
            try:
                self._seen_at_rest = self._comes_to_rest()
            except (ReplyError, RestartError) as error:
                failure = error
            if self._seen_at_rest:
                return
        raise failure

    def close(self) -> None:
        """Free the port. Unless `stop` has just succeeded, a last stop is sent first."""
        if not self._seen_at_rest:
            with suppress(LinkError):
                self.send_stop()
        if self._guard is not None:
            self._guard.dismiss()
        self.port.close()

    def _comes_to_rest(self) -> bool:
        """Watches the wheels for as long as they slow down."""
        counters, stride = self.read_counters(), math.inf
        while stride:
            self._link.pause(_REST_SECONDS)
            before, counters = counters, self.read_counters()
            earlier, stride = stride, math.dist(before, counters)
            if stride > _SLOWING * earlier:
                return False
        self._link.pause(_REST_SECONDS)  # a wheel that reverses is still for a moment
        return self.read_counters() == counters

    def _drive(self, letter: str, left: int, right: int) -> None:
        self._seen_at_rest = False
        self._link.ask(letter, left, right)

    def _greet(self) -> None:
        self._link.end_line()
        self.send_stop()
        self._link.drain()
        try:
            # The driver asks B nowhere else, so its reply follows any that an earlier link is owed.
            with suppress(RestartError):
                self.read_versions()
            self.set_speeds(0, 0)
        except ReplyError:
            name, baud = self.port.name, self.port.baud
            if self._link.bytes_heard:
                cause = f"only noise at {baud} baud; the robot is probably set to another rate"
            else:
                cause = f"no answer at {baud} baud; check the power, the cable and the mode wheel"
            raise NoRobotError(f"{name}: {cause} (`khepera probe` finds the rate)") from None
