"""The serial line: each request gets its own reply or an error, never another request's reply.

Replies carry no number, but they come in order. So the link lists the requests that may still be
answered, and credits each reply to the oldest one that it fits. A request is not sent while one
with a like reply is on that list: a different, harmless request first flushes the line.
"""

import re
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from khepera_driver.protocol import wire
from khepera_driver.protocol.errors import LinkError, ReplyError, RestartError
from khepera_driver.protocol.port import Port

# In seconds, beyond the time that the bytes take. A slow line earns the longer wait.
_SHORTEST_WAIT = 0.1
_LONGEST_WAIT = 0.3
_WAIT_AFTER_NOISE = 0.02  # for the reply, in case the noise was not the reply itself
_QUIET = 0.05  # s without a byte: over 40 byte times at the lowest baud rate
_LONGEST_EXCHANGE = 50  # bytes
_MAX_LINE = 256
_MAX_UNANSWERED = 64  # a robot's input buffer holds far fewer


class _Shape(NamedTuple):
    """Of a request's reply."""

    head: str
    values: int | None = 0
    form: re.Pattern[bytes] = wire.INTEGER


_FLUSHES = (_Shape("E", 2), _Shape("K", 6), _Shape("O", wire.SENSOR_COUNT))


class Link:
    def __init__(self, port: Port, attempts: int) -> None:
        self.port = port
        self.attempts = attempts
        self.bytes_heard = 0
        self._byte_time = wire.BITS_PER_BYTE / port.baud
        self._wait = _SHORTEST_WAIT
        self._unanswered: deque[_Shape] = deque(maxlen=_MAX_UNANSWERED)
        self._received = b""
        self._noise = b""
        self._restarted = False

    def ask(
        self,
        head: str,
        *arguments: int,
        count: int | None = 0,
        form: re.Pattern[bytes] = wire.INTEGER,
        repeat: bool = True,
    ) -> list[bytes]:
        """Send a request, and return the `count` values of its reply.

        `repeat` is False for a request that must not be carried out twice.
        """
        request = wire.encode_request(head, *arguments)
        for _ in range(self.attempts if repeat else 1):
            values = self._exchange(request, _Shape(head, count, form))
            if self._restarted:
                self._restarted = False
                raise RestartError(f"{self.port.name}: the robot has restarted")
            if values is not None:
                return values
        answer = f"the answer {self._noise.strip()[:40]!r}" if self._noise else "no answer"
        raise ReplyError(f"{self.port.name}: {request.decode().strip()} got {answer}")

    def read_integers(
        self, head: str, *arguments: int, count: int, form: re.Pattern[bytes] = wire.INTEGER
    ) -> tuple[int, ...]:
        return tuple(map(int, self.ask(head, *arguments, count=count, form=form)))

    def tell(self, head: str, *arguments: int) -> None:
        """Send at once, whatever the state of the line, and don't wait for the acknowledgement."""
        self._send(wire.encode_request(head, *arguments), _Shape(head))

    def end_line(self) -> None:
        """End any request that was left unfinished."""
        self._write(b"\n")

    def listen(self, word: str, seconds: float) -> list[str]:
        """Send a request that is a word, and return the lines that come within this time."""
        self._write(word.encode() + b"\n")
        return [line.decode("ascii", "replace").strip() for line in self.pause(seconds)]

    def pause(self, seconds: float) -> list[bytes]:
        """Let time pass. Returns the lines that came meanwhile and answer no request."""
        deadline = self.port.now() + seconds
        return [line for line in self._lines(deadline) if self._credit(line) is None]

    def drain(self) -> None:
        """Discard what arrives until the line is quiet, a banner included."""
        deadline = self.port.now() + _LONGEST_WAIT
        heard = -1
        while heard != self.bytes_heard and self.port.now() < deadline:
            heard = self.bytes_heard
            self.pause(_QUIET)
        self._received = b""
        self._restarted = False

    def _exchange(self, request: bytes, shape: _Shape) -> list[bytes] | None:
        # What came before the request can't be its reply. Half a line is kept, though, since its
        # other half might pass for one: `t,1,d` ends in `d`.
        self.pause(0.0)
        self._noise = b""
        began = self.port.now()
        deadline = began + self._wait + _LONGEST_EXCHANGE * self._byte_time
        while self._awaits(shape.head):
            flush = max((s for s in _FLUSHES if s.head != shape.head), key=self._place_in_line)
            self._send(wire.encode_request(flush.head), flush)
            if self._await(flush, deadline) is None:
                return None
            deadline = min(self.port.now() + deadline - began, began + 1.5 * _LONGEST_WAIT)
        sent = self.port.now()
        self._send(request, shape)
        values = self._await(shape, deadline)
        if values is not None:
            self._wait = min(max(2 * (self.port.now() - sent), _SHORTEST_WAIT), _LONGEST_WAIT)
        return values

    def _await(self, shape: _Shape, deadline: float) -> list[bytes] | None:
        while (line := next(self._lines(deadline), None)) is not None:
            credited = self._credit(line)
            if credited is None:
                self._noise = line
                patience = _WAIT_AFTER_NOISE + _LONGEST_EXCHANGE * self._byte_time
                deadline = min(deadline, self.port.now() + patience)
            elif credited[0] == shape:
                return credited[1]
            if self.port.now() > deadline and b"\n" not in self._received:
                break  # a line that never falls silent must not hold the caller
        if not self._noise:
            self._wait = _LONGEST_WAIT
            self._noise = self._received
        return None

    def _credit(self, line: bytes) -> tuple[_Shape, list[bytes]] | None:
        """Strike off the oldest request that the line answers, and those before it."""
        for place, shape in enumerate(self._unanswered):
            values = wire.parse_reply(line, *shape)
            if values is not None:
                for _ in range(place + 1):
                    self._unanswered.popleft()
                return shape, values
        self._restarted |= wire.BANNER_OPENING in line
        return None

    def _awaits(self, head: str) -> bool:
        return any(shape.head == head for shape in self._unanswered)

    def _place_in_line(self, shape: _Shape) -> int:
        """The further back a request's reply is credited, the more of the list it clears."""
        return self._unanswered.index(shape) if shape in self._unanswered else _MAX_UNANSWERED

    def _lines(self, deadline: float) -> Iterator[bytes]:
        """Looks at the port at least once, as the host may have slept past the deadline."""
        time_left = True
        while True:
            line, end, rest = self._received.partition(b"\n")
            if end:
                self._received = rest
                yield line + end
            elif time_left:
                data = self._read(max(0.0, deadline - self.port.now()))
                self._received = line[-_MAX_LINE:] + data
                time_left = bool(data) and self.port.now() < deadline
            else:
                return

    def _send(self, request: bytes, shape: _Shape) -> None:
        self._unanswered.append(shape)
        self._write(request)

    def _write(self, data: bytes) -> None:
        try:
            self.port.write(data)
        except OSError as error:
            raise self._lost(error) from None

    def _read(self, timeout: float) -> bytes:
        try:
            data = self.port.read(timeout)
        except OSError as error:
            raise self._lost(error) from None
        self.bytes_heard += len(data)
        return data

    def _lost(self, error: OSError) -> LinkError:
        return LinkError(f"{self.port.name}: the line is lost ({error})")
