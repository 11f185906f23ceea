"""What the benchmark formats share: lines of numbers, and machine numbering."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from gwo_scheduler.documents.errors import InputError, LimitError
from gwo_scheduler.documents.numbers import parse_time
from gwo_scheduler.formats.reading import WAYS, require_within_limit
from gwo_scheduler.model.limits import MAX_MACHINES, MAX_OPERATIONS, MAX_TIME
from gwo_scheduler.model.part import Operation, Option

_MAX_WORDS = 2_000_000


@dataclass(frozen=True)
class Line:
    path: Path
    number: int
    text: str

    @property
    def words(self) -> list[str]:
        """Commas part numbers only where nothing else does. Otherwise they are decimal marks."""
        has_gaps = ";" in self.text or re.search(r"\w\s+\w", self.text)
        words = self.text.replace(";" if has_gaps else ",", " ").split(maxsplit=_MAX_WORDS)
        if len(words) > _MAX_WORDS:
            raise LimitError(str(self.error(f"the line has more than {_MAX_WORDS:,} numbers")))
        return words

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.path}:{self.number}: {cause}")


def lines_of(text: str, path: Path) -> Iterator[Line]:
    """The lines that hold something, without `#` comments."""
    number, counted = 1, 0
    for match in re.finditer(r"^[^\S\n]*([^\s#][^\n#]*)", text, re.MULTILINE):
        number, counted = number + text.count("\n", counted, match.start()), match.start()
        yield Line(path, number, match[1].rstrip())


class Numbers:
    """Reads a line from left to right."""

    def __init__(self, line: Line) -> None:
        self.line = line
        self._words = line.words[::-1]

    @property
    def left(self) -> int:
        return len(self._words)

    def time(self, what: str = "a time") -> float:
        return self._next(what, 0, MAX_TIME)

    def whole(self, what: str, least: int, most: int) -> int:
        value = self._next(what, least, most)
        if not value.is_integer():
            raise self.line.error(f"{what} must be a whole number, not {value:g}")
        return int(value)

    def skip(self, what: str) -> None:
        self._next(what, -float("inf"), float("inf"))

    def finish(self, after: str) -> None:
        if self._words:
            raise self.line.error(f"unexpected {self._words[-1][:20]!r} after {after}")

    def _next(self, what: str, least: float, most: float) -> float:
        if not self._words:
            raise self.line.error(f"the line ends where {what} should stand")
        word = self._words.pop()
        try:
            value, unit = (float(word), None) if word.isdecimal() else parse_time(word)
        except InputError as cause:
            raise self.line.error(f"{what}: {cause}") from None
        if unit and ":" not in word:
            raise self.line.error(f"{what}: expected a number with no unit, not {word[:20]!r}")
        if not least <= value <= most:
            raise self.line.error(f"{what} must be from {least:,} to {most:,}, not {word[:20]}")
        return value


def read_sizes(header: Numbers) -> tuple[int, int]:
    jobs = header.whole("the number of jobs", 1, MAX_OPERATIONS)
    return jobs, header.whole("the number of machines", 1, MAX_MACHINES)


class OperationReader:
    """Collects operations. Their machines get names once the whole file has shown its numbering."""

    def __init__(self, machines: int) -> None:
        self.machines = machines
        self._count = self._ways = 0
        self._first_use: dict[int, Line] = {}

    def pairs(self, numbers: Numbers, count: int) -> list[tuple[int, float]]:
        self._count += 1
        self._ways += count
        for what, counted in (("operations", self._count), (WAYS, self._ways)):
            require_within_limit(what, counted, numbers.line.error)
        pairs = [
            (numbers.whole("a machine's number", 0, self.machines), numbers.time())
            for _ in range(count)
        ]
        for machine, _ in pairs:
            self._first_use.setdefault(machine, numbers.line)
        return pairs

    def alternatives(self, numbers: Numbers) -> list[tuple[int, float]]:
        return self.pairs(numbers, numbers.whole("the number of alternatives", 1, MAX_MACHINES))

    def first_machine(self, usual: int) -> int:
        zero, last = self._first_use.get(0), self._first_use.get(self.machines)
        if zero and last:
            raise last.error(
                f"machine {self.machines} is used, and so is machine 0 on line {zero.number},"
                f" but there are only {self.machines} machines"
            )
        return 0 if zero else 1 if last else usual


def named(name: int, pairs: list[tuple[int, float]], first_machine: int) -> Operation:
    options = (Option(f"M{machine + 1 - first_machine}", time) for machine, time in pairs)
    return Operation(str(name), tuple(options))
