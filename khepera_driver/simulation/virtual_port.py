"""A serial line in memory, to run the driver against the firmware in virtual time."""

from collections.abc import Callable


class VirtualPort:
    """A read never waits: a reply that isn't there at once has timed out."""

    name = "virtual port"

    def __init__(self, receive: Callable[[bytes], bytes]) -> None:
        self.timeout: float | None = None
        self._receive = receive
        self._replies = b""

    @property
    def in_waiting(self) -> int:
        return len(self._replies)

    def write(self, data: bytes) -> int:
        self._replies += self._receive(data)
        return len(data)

    def read(self, size: int) -> bytes:
        data, self._replies = self._replies[:size], self._replies[size:]
        return data

    def read_until(self, expected: bytes, size: int) -> bytes:
        line, end, _ = self._replies.partition(expected)
        return self.read(min(size, len(line + end)))

    def close(self) -> None:
        self._replies = b""
