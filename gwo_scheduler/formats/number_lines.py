"""What the benchmark formats share: lines of numbers, machine numbering and the matrix."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from gwo_scheduler.model.cell import MAX_MACHINES, MAX_OPERATIONS, MAX_TIME
from gwo_scheduler.model.part import Operation, Option
from khepera_driver.documents.errors import InputError

DEPOT = "LU"  # the load/unload station, a matrix's first row
NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)


@dataclass(frozen=True)
class Line:
    path: Path
    number: int
    text: str

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.path}:{self.number}: {cause}")


def lines_of(text: str, path: Path) -> Iterator[Line]:
    """The lines that hold something, without `#` comments or DOS's end-of-file mark."""
    for number, match in enumerate(re.finditer(r"([^\n#\x1a]*).*\n?", text), 1):
        if content := match[1].strip():
            yield Line(path, number, content)


class Numbers:
    """Reads a line from left to right."""

    def __init__(self, line: Line) -> None:
        self.line = line
        self._words = line.text.split()[::-1]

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
        if not NUMBER.fullmatch(word):
            raise self.line.error(f"expected {what}, a number such as 2 or 2.5, not {word[:20]!r}")
        if not least <= float(word) <= most:
            raise self.line.error(f"{what} must be from {least:,} to {most:,}, not {word[:20]}")
        return float(word)


def read_sizes(header: Numbers) -> tuple[int, int]:
    jobs = header.whole("the number of jobs", 1, MAX_OPERATIONS)
    return jobs, header.whole("the number of machines", 1, MAX_MACHINES)


class OperationReader:
    """Collects operations. Their machines get names once the whole file has shown its numbering."""

    def __init__(self, machines: int) -> None:
        self.machines = machines
        self._count = 0
        self._first_use: dict[int, Line] = {}

    def pairs(self, numbers: Numbers, count: int) -> list[tuple[int, float]]:
        self._count += 1
        if self._count > MAX_OPERATIONS:
            raise numbers.line.error(f"a cell has at most {MAX_OPERATIONS:,} operations")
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


def read_matrix(lines: Sequence[Line], stations: Sequence[str]) -> dict[str, dict[str, float]]:
    """Row is from, column is to. The diagonal is ignored."""
    size = len(stations)
    expected = f"{size} (for {stations[0]} to {stations[-1]})"
    times: dict[str, dict[str, float]] = {}
    for origin, line in zip(stations, lines, strict=False):
        numbers = Numbers(line)
        if re.search("[,;]", line.text):
            raise line.error("separate travel times by spaces or tabs, with a point for decimals")
        if numbers.left != size:
            raise line.error(f"a row of the travel matrix has {numbers.left} times, not {expected}")
        row = times[origin] = {}
        for destination in stations:
            if destination == origin:
                numbers.skip("the diagonal")
            else:
                row[destination] = numbers.time("a travel time")
    if len(lines) != size:
        last = lines[min(size, len(lines) - 1)]
        raise last.error(f"the travel matrix has {len(lines)} rows, not {expected}")
    return times
