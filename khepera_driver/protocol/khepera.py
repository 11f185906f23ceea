"""The robot's commands, in pulses. The left wheel always comes first."""

import re
from contextlib import suppress
from typing import NamedTuple

from khepera_driver.protocol import wire
from khepera_driver.protocol.errors import LinkError, ReplyError
from khepera_driver.protocol.gripper import Gripper
from khepera_driver.protocol.link import Link, Port, open_port

DEFAULT_BAUD = 38400

_STOP_REQUEST = wire.encode_request("D", 0, 0)
_STOP_ATTEMPTS = 3
_MAX_INTEGER = 2**31 - 1
_TURRET_REQUEST = re.compile(r"[A-Z](,-?[0-9]{1,10})*")


class WheelMotion(NamedTuple):
    on_target: bool
    mode: int  # as reported: sources disagree on which value is speed mode
    error: int  # the controller's


class Khepera:
    """A connected robot. Its wheels are stopped on connecting and on closing."""

    def __init__(self, port: str | Port, baud: int = DEFAULT_BAUD) -> None:
        self._link = Link(open_port(port, baud) if isinstance(port, str) else port)
        try:
            # The line feed ends any request that an earlier program left unfinished.
            self._link.send(b"\n" + _STOP_REQUEST)
            self._link.drain()
            self.set_speeds(0, 0)
        except ReplyError as error:
            self._link.close()
            raise LinkError(
                f"{error}; check the power, the cable, and that the mode wheel is set to "
                f"{baud} baud"
            ) from None
        except BaseException:
            self._link.close()
            raise

    def __enter__(self) -> "Khepera":
        return self

    def __exit__(self, *_: object) -> None:
        try:
            self.stop()
        finally:
            self.close()

    def read_versions(self) -> tuple[str, str]:
        """Of the BIOS and of the protocol."""
        bios, protocol = self._link.ask("B", count=2, form=wire.VERSION)
        return bios.decode(), protocol.decode()

    def set_speeds(self, left: int, right: int) -> None:
        """In pulses per 10 ms. The robot keeps these speeds until it is given others."""
        wire.require_within("wheel speeds", -wire.MAX_SPEED, wire.MAX_SPEED, left, right)
        self._link.ask("D", left, right)

    def read_speeds(self) -> tuple[int, int]:
        """As measured, in pulses per 10 ms."""
        left, right = self._link.read_integers("E", count=2)
        return left, right

    def set_pwm(self, left: int, right: int) -> None:
        """Power the motors directly, past the speed controller."""
        wire.require_within("PWM", -wire.MAX_PWM, wire.MAX_PWM, left, right)
        self._link.ask("P", left, right)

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
        self._link.ask("C", left, right)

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
        self._link.ask("L", led, 2)

    def read_bus(self, address: int) -> int:
        """A byte of the extension bus."""
        wire.require_within("the address", 0, 63, address)
        return self._link.read_integers("R", address, count=1)[0]

    def write_bus(self, address: int, byte: int) -> None:
        wire.require_within("the address", 0, 63, address)
        wire.require_within("the byte", 0, 255, byte)
        self._link.ask("W", byte, address)

    def ask_turret(self, turret: int, request: str) -> str:
        """Pass a request such as `H,1` to any turret, and return its reply, such as `h,180`."""
        wire.require_within("the turret", 0, 255, turret)
        if not _TURRET_REQUEST.fullmatch(request):
            raise ValueError(f"a request is a capital letter and whole numbers, not {request!r}")
        letter, *arguments = request.split(",")
        head = f"T,{turret},{letter}"
        values = self._link.ask(head, *map(int, arguments), count=None, form=wire.TEXT)
        return ",".join([letter.lower(), *(value.decode() for value in values)])

    def find_gripper(self) -> Gripper | None:
        gripper = Gripper(self._link)
        try:
            gripper.read_versions()
        except ReplyError:
            return None
        return gripper

    def stop(self) -> None:
        """Stop the wheels, asking again if the robot doesn't confirm."""
        for _ in range(_STOP_ATTEMPTS - 1):
            with suppress(ReplyError):
                return self.set_speeds(0, 0)
        return self.set_speeds(0, 0)

    def close(self) -> None:
        """Send a last stop, without waiting for its reply, and free the port."""
        with suppress(LinkError):
            self._link.send(_STOP_REQUEST)
        self._link.close()
