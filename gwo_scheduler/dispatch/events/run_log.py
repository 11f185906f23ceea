"""The run log: one event per line, as JSON. docs/live.md describes the format."""

import fcntl
import json
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import BinaryIO

from gwo_scheduler.dispatch.events import kinds as ev
from gwo_scheduler.dispatch.events.run_history import RunHistory
from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.documents.files import writing
from gwo_scheduler.documents.typed_json import Misfit, from_json

FORMAT = 1

_OPENING = b'{"event": "began", "format": '
_LONGEST_LINE = 50_000_000  # bytes; a plan of the largest cell takes a tenth
_NAMES = {
    kind: re.sub(r"(?<=.)([A-Z])", r"_\1", kind.__name__).lower()
    for kind in ev.Event.__subclasses__()
}
_KINDS = {name: kind for kind, name in _NAMES.items()}


class RunLog:
    """A log that is open for appending, and locked against a second scheduler."""

    def __init__(self, path: Path) -> None:
        """Raises InputError, and then leaves the file as it was."""
        self.path = path
        self.runs = 0
        self.last_run: list[ev.Event] = []
        with writing(path):
            if path.exists() and not path.is_file():
                raise InputError(f"{path}: can't be a run log: it is not a file")
            path.parent.mkdir(parents=True, exist_ok=True)
            self._stream = path.open("a+b", buffering=0)
        try:
            self._take_over()
        except InputError:
            self._stream.close()
            raise

    def append(self, event: ev.Event) -> None:
        """Returns once the event is on the disk. Raises InputError if it can't be."""
        version = {"format": FORMAT} if isinstance(event, ev.Began) else {}
        fields = {"event": _NAMES[type(event)], **version, **asdict(event)}
        line = (json.dumps(fields) + "\n").encode()
        if len(line) >= _LONGEST_LINE - 3:
            raise InputError(f"{self.path}: the cell is too large for a run log")
        with writing(self.path):
            self._drop_torn_line()
            written = 0
            while written < len(line):
                written += self._stream.write(line[written:])
            if not isinstance(event, ev.RobotSeen):
                os.fsync(self._stream.fileno())
        self._length += len(line)
        self._note(event)

    def close(self) -> None:
        self._stream.close()

    def _take_over(self) -> None:
        try:
            fcntl.flock(self._stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"{self.path}: another scheduler is writing to this log") from None
        self._length = 0
        with _reading(self.path), self.path.open("rb") as stream:
            for event, _ in _events(stream, self.path):
                self._length = stream.tell()
                self._note(event)

    def _note(self, event: ev.Event) -> None:
        if isinstance(event, ev.Began):
            self.runs, self.last_run = self.runs + 1, []
        self.last_run.append(event)

    def _drop_torn_line(self) -> None:
        if os.fstat(self._stream.fileno()).st_size > self._length:
            self._stream.truncate(self._length)


def read_runs(path: Path) -> list[RunHistory]:
    """Every run of a log, oldest first. Raises InputError."""
    with _reading(path), path.open("rb") as stream:
        return [history for event, history in _events(stream, path) if isinstance(event, ev.Began)]


def _events(stream: BinaryIO, path: Path) -> Iterator[tuple[ev.Event, RunHistory]]:
    """Each with its run, which it is known to fit.

    A last line with no end was torn as it was written, so nothing has acted on its event.
    """
    history = None
    for number, line in enumerate(_lines(stream), start=1):
        if number == 1:
            line = line.removeprefix(b"\xef\xbb\xbf")
            if not (line.startswith(_OPENING) or _OPENING.startswith(line.rstrip(b"\0"))):
                raise InputError(f"{path}:1: this is not a run log, as run-*.jsonl in ~/.ros/log")
        if len(line) >= _LONGEST_LINE - 3:
            raise InputError(f"{path}:{number}: is longer than {_LONGEST_LINE // 10**6} MB")
        if not line.endswith(b"\n") or not line.strip():
            continue
        event = _parse(line, f"{path}:{number}")
        if isinstance(event, ev.Began):
            history = RunHistory([event])
        else:
            assert history
            _replay(history, event, f"{path}:{number}")
        if fault := _fault_of(event, history.state.began):
            raise InputError(f"{path}:{number}: {fault}")
        yield event, history


def _lines(stream: BinaryIO) -> Iterator[bytes]:
    """Up to the file's present end, since a scheduler may be replacing a torn line there."""
    size = os.fstat(stream.fileno()).st_size
    return iter(lambda: stream.readline(min(_LONGEST_LINE, size - stream.tell())), b"")


def _fault_of(event: ev.Event, began: ev.Began) -> str | None:
    match event:
        case ev.Began(floor=floor):
            if any(len(outline) < 3 for outline in (floor.boundary, *floor.solids)):
                return "a shape of the floor has fewer than three corners"
            if any(lot.pieces < 1 for lot in event.lots.values()):
                return "a lot has no piece"
            if event.rules and event.rules.start and not _is_date(event.rules.start):
                return "rules.start is not a date"
        case ev.PartAdded(lot=ev.Lot(pieces=pieces)) if pieces < 1:
            return "a lot has no piece"
        case ev.OperationStarted(operation=work) | ev.SetUpStarted(operation=work):
            if work.machine not in began.machines:
                return f"{work.machine[:40]!r} is not a machine of this run"
        case ev.MachineDown() if event.machine not in began.machines:
            return f"{event.machine[:40]!r} is not a machine of this run"
    return None


def _is_date(text: str) -> bool:
    try:
        return datetime.fromisoformat(text).tzinfo is None
    except ValueError:
        return False


def _parse(line: bytes, place: str) -> ev.Event:
    try:
        fields = json.loads(line)
    except (ValueError, RecursionError):
        raise InputError(f"{place}: the line is damaged: it is not JSON") from None
    name = fields.get("event") if isinstance(fields, dict) else None
    if name == "began" and fields.get("format") != FORMAT:
        raise InputError(f"{place}: expected format {FORMAT}; a later one needs a newer version")
    if not isinstance(name, str) or name not in _KINDS:
        raise InputError(f"{place}: unknown event {str(name)[:40]!r}")
    try:
        return from_json(_KINDS[name], fields)
    except Misfit as error:
        raise InputError(f"{place}: {error}") from None


def _replay(history: RunHistory, event: ev.Event, place: str) -> None:
    with suppress(LookupError):
        history.replay(event)
        return
    name = _NAMES[type(event)]
    raise InputError(f"{place}: {name} can't follow the lines before it; is one missing?")


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: can't be read: {error.strerror}") from None
