"""The job shop and flexible job shop formats. docs/cells.md describes them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from gwo_scheduler.documents.errors import Faults, InputError
from gwo_scheduler.formats.benchmarks.number_lines import (
    Line,
    Numbers,
    OperationReader,
    named,
    read_sizes,
)
from gwo_scheduler.model.limits import MAX_OPERATIONS
from gwo_scheduler.model.part import Part

_Job = list[list[tuple[int, float]]]


@dataclass(frozen=True)
class Benchmark:
    kind: str
    machines: int
    first_machine: int
    parts: tuple[Part, ...]
    matrix: Sequence[Line]


class _Attempt:
    """The job lines as one of the two formats, up to the first that doesn't fit it."""

    def __init__(
        self, read_job: Callable[[OperationReader, Numbers], _Job], lines: list[Line], machines: int
    ) -> None:
        self.reader = OperationReader(machines)
        self.jobs: list[_Job] = []
        self.error: InputError | None = None  # with the faults of all lines
        try:
            with Faults() as faults:
                for line in lines:
                    job = faults.attempt(read_job, self.reader, Numbers(line))
                    self.jobs += [job] if job and not faults else []
        except InputError as error:
            self.error = error


def joined_jobs(lines: list[Line]) -> list[Line]:
    """A job shop's jobs on a line each, if they are wrapped and each visits every machine."""
    sizes = lines[0].words
    if len(sizes) != 2 or not all(size.isdecimal() and len(size) < 7 for size in sizes):
        return lines
    count, machines = map(int, sizes)
    jobs: list[Line] = []
    words: list[str] = []
    for at, line in enumerate(lines[1:], 1):
        first = line if not words else lines[at - 1]
        words += line.words
        if len(words) >= 2 * machines:
            if len(words) > 2 * machines or len(set(words[::2])) < machines:
                break
            jobs.append(replace(first, text=" ".join(words)))
            words = []
            if len(jobs) == count:
                rest = lines[at + 1 :]
                is_whole = not rest or len(rest) > machines
                return [lines[0], *jobs, *rest] if at > count and is_whole else lines
    return lines


def read_job_shop(lines: list[Line], commented: bool) -> Benchmark:
    header = Numbers(lines[0])
    count, machines = read_sizes(header)
    has_flexibility = header.left > 0
    if has_flexibility:
        header.skip("the mean flexibility")
    header.finish("the numbers of jobs and machines and the mean flexibility")
    job_lines = lines[1 : 1 + count]
    flexible = _Attempt(_read_flexible_job, job_lines, machines)
    classic = _Attempt(_read_classic_job, job_lines, machines)
    visits_all = [
        len({pairs[0][0] for pairs in job}) == len(job) == machines for job in classic.jobs
    ]
    if has_flexibility:
        reading = flexible
    elif flexible.error is None:
        reading = flexible
        if classic.error is None and all(visits_all):
            if not commented:
                raise lines[0].error(
                    "this reads both as a job shop and as a flexible one; put a `#` comment above"
                    " this line for the first, or the mean flexibility at its end for the second"
                )
            reading = classic
    elif flexible.jobs:
        # A damaged flexible shop must not pass for a job shop whose numbers happen to pair up.
        reading = classic if sum(visits_all) >= len(flexible.jobs) else flexible
    else:
        widths = [len(line.words) == 2 * machines for line in job_lines]
        reading = classic if classic.error is None or 2 * sum(widths) >= count else flexible
    if reading.error:
        raise reading.error
    if len(job_lines) < count:
        raise lines[-1].error(f"the file ends after {len(job_lines)} of its {count} jobs")

    first = reading.reader.first_machine(usual=int(reading is flexible))
    parts = tuple(
        Part.chain(f"J{number}", tuple(named(n, pairs, first) for n, pairs in enumerate(job, 1)))
        for number, job in enumerate(reading.jobs, 1)
    )
    kind = "a flexible job shop" if reading is flexible else "a job shop"
    if reading is classic and not all(visits_all):
        kind += f" in which J{visits_all.index(False) + 1} doesn't visit each machine once"
    rest = lines[1 + count :]
    if rest and len(rest) < machines and len(rest[0].words) != machines + 1:
        raise rest[0].error(
            f"the {count} jobs of line {lines[0].number} have ended, and what follows is not a"
            f" travel matrix of {machines + 1} rows and columns"
        )
    return Benchmark(kind, machines, first, parts, rest)


def _read_flexible_job(reader: OperationReader, numbers: Numbers) -> _Job:
    count = numbers.whole("the number of operations", 1, MAX_OPERATIONS)
    job = [reader.alternatives(numbers) for _ in range(count)]
    numbers.finish(f"the job's {count} operations")
    return job


def _read_classic_job(reader: OperationReader, numbers: Numbers) -> _Job:
    return [reader.pairs(numbers, 1) for _ in range((numbers.left + 1) // 2)]
