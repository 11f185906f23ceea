"""The robot's commands, in pulses. The left wheel always comes first."""

from contextlib import suppress

from khepera_driver.protocol import wire
from khepera_driver.protocol.errors import LinkError, ReplyError
from khepera_driver.protocol.link import Link, Port, open_port

DEFAULT_BAUD = 38400

_STOP_REQUEST = wire.encode_request("D", 0, 0)
_STOP_ATTEMPTS = 3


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

    def read_counters(self) -> tuple[int, int]:
        """Each wheel's pulses so far. They wrap at 32 bits."""
        left, right = self._link.ask("H", count=2)
        return int(left), int(right)

    def set_speeds(self, left: int, right: int) -> None:
        """In pulses per 10 ms. The robot keeps these speeds until it is given others."""
        if max(abs(left), abs(right)) > wire.MAX_SPEED:
            raise ValueError(f"wheel speeds must be within ±{wire.MAX_SPEED}, not {left}, {right}")
        self._link.ask("D", left, right)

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
