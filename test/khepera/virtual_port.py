"""A line with no delay to a function that answers requests. `VirtualTime` has the real line."""

from collections.abc import Callable

from khepera_driver.protocol.khepera import DEFAULT_BAUD


class VirtualPort:
    """Its clock moves only by the reads that time out."""

    name = "virtual port"
    baud = DEFAULT_BAUD

    def __init__(self, receive: Callable[[bytes], bytes]) -> None:
        self._receive = receive
        self._replies = b""
        self._now = 0.0

    def now(self) -> float:
        return self._now

    def write(self, data: bytes) -> None:
        self._replies += self._receive(data)

    def read(self, timeout: float) -> bytes:
        data, self._replies = self._replies, b""
        if not data:
            self._now += timeout
        return data

    def close(self) -> None:
        self._replies = b""
