"""Taillard's layouts: a job shop as a matrix of times and one of machines, and a flow shop."""

import re
from collections.abc import Sequence

from gwo_scheduler.formats.benchmarks.job_shop import Benchmark
from gwo_scheduler.formats.benchmarks.number_lines import Line, Numbers, named, read_sizes
from gwo_scheduler.formats.reading import require_within_limit
from gwo_scheduler.model.part import Part

_TIMES = re.compile(
    r"^[^\S\n]*(processing )?times[^\S\n]*:?[^\S\n]*\n\s*\d+[^\S\n]+\d", re.I | re.M
)
_CAPTION = re.compile(r"(?:processing )?(times|machines)\s*:?", re.I)


def is_taillard(text: str) -> bool:
    return bool(_TIMES.search(text[:100_000]))


def read_taillard(lines: list[Line]) -> Benchmark:
    blocks: dict[str, list[Line]] = {"": []}
    block = blocks[""]
    for line in lines:
        if caption := _CAPTION.fullmatch(line.text):
            if caption[1].lower() in blocks:
                raise line.error("a second instance begins here; give each its own file")
            block = blocks[caption[1].lower()] = []
        else:
            block.append(line)
    sizes = next((line for line in blocks[""] if line.text[0].isdigit()), None)
    if sizes is None or "times" not in blocks:
        raise lines[0].error("expected the numbers of jobs and machines above the times")
    jobs, machines = read_sizes(Numbers(sizes))
    require_within_limit("operations", jobs * machines, sizes.error)
    if "machines" in blocks:
        times = _matrix(blocks["times"], jobs, machines, sizes)
        return _job_shop(times, blocks["machines"], sizes)
    if not re.search(r"(?i)number of jobs|flow", " ".join(line.text for line in blocks[""])):
        raise lines[-1].error("the block `Machines` is missing after the times")
    by_machine = _matrix(blocks["times"], machines, jobs, sizes)
    routes = [list(enumerate(times, 1)) for times in zip(*by_machine, strict=True)]
    return _benchmark("a flow shop in Taillard's layout, with a row for each machine", routes, 1)


def read_two_matrices(lines: list[Line]) -> Benchmark | None:
    """The job shop with no captions: each row of its second half holds every machine once."""
    sizes = lines[0].words
    if len(sizes) != 2 or sizes[0] != str(len(lines) // 2) or len(lines) % 2 == 0:
        return None
    jobs, machines = read_sizes(Numbers(lines[0]))
    counts = [{str(n + first) for n in range(machines)} for first in (0, 1)]
    if any(len(line.words) != machines for line in lines[1:]):
        return None
    if not any(all(set(line.words) == count for line in lines[1 + jobs :]) for count in counts):
        return None
    require_within_limit("operations", jobs * machines, lines[0].error)
    times = _matrix(lines[1 : 1 + jobs], jobs, machines, lines[0])
    return _job_shop(times, lines[1 + jobs :], lines[0])


def _job_shop(times: list[list[float]], lines: list[Line], sizes: Line) -> Benchmark:
    count = len(times[0])
    numbers = _matrix(lines, len(times), count, sizes)
    first = 0 if any(0 in row for row in numbers) else 1
    for line, row in zip(lines, numbers, strict=True):
        if not all(number.is_integer() and number < count + first for number in row):
            raise line.error(f"expected machines from {first} to {count + first - 1}")
    routes = [list(zip(map(int, m), t, strict=True)) for m, t in zip(numbers, times, strict=True)]
    return _benchmark("a job shop in Taillard's layout", routes, first)


def _matrix(lines: list[Line], height: int, width: int, sizes: Line) -> list[list[float]]:
    if len(lines) != height:
        last = lines[min(height, len(lines) - 1)] if lines else sizes
        raise last.error(f"the block has {len(lines)} rows, not {height}")
    rows = []
    for numbers in map(Numbers, lines):
        rows.append([numbers.time("a number") for _ in range(width)])
        numbers.finish(f"the row's {width} numbers")
    return rows


def _benchmark(kind: str, routes: Sequence[Sequence[tuple[int, float]]], first: int) -> Benchmark:
    parts = tuple(
        Part.chain(f"J{job}", tuple(named(n, [stop], first) for n, stop in enumerate(route, 1)))
        for job, route in enumerate(routes, 1)
    )
    return Benchmark(kind, len(routes[0]), first, parts, ())
