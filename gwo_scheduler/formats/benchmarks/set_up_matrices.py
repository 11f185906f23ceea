"""A flexible job shop that is followed by each machine's set-ups between all its operations."""

from dataclasses import replace

from gwo_scheduler.formats.benchmarks.job_shop import Benchmark
from gwo_scheduler.formats.benchmarks.number_lines import Numbers

Changeovers = dict[str, dict[str, dict[str, float]]]


def with_set_up_matrices(shop: Benchmark) -> tuple[Benchmark, Changeovers]:
    """Each operation becomes a family. Any other shop is left as it is, with its travel matrix."""
    steps = {f"{part.name}.{step.name}": step for part in shop.parts for step in part.operations}
    lines, size = shop.matrix, len(steps)
    could_be_travel = len(lines) <= shop.machines + 1 or size <= shop.machines + 1
    if not lines or len(lines[0].words) != size or len(lines) == shop.machines + 1 == size:
        return shop, {}
    if len(lines) != shop.machines * size:
        if could_be_travel:
            return shop, {}
        raise lines[-1].error(
            f"the set-ups have {len(lines)} rows, not {size} for each of {shop.machines} machines"
        )
    changeovers: Changeovers = {}
    for index in range(shop.machines):
        machine = f"M{index + 1}"
        able = {name for name, s in steps.items() if any(w.machine == machine for w in s.options)}
        table = changeovers[machine] = {}
        for origin, line in zip(steps, lines[index * size :], strict=False):
            numbers = Numbers(line)
            times = {name: numbers.time("a set-up") for name in steps}
            numbers.finish(f"the set-ups before {size} operations")
            if origin in able:
                table[origin] = {to: t for to, t in times.items() if to in able and to != origin}
    parts = []
    for part in shop.parts:
        operations = (
            replace(s, options=tuple(replace(w, family=f"{part.name}.{s.name}") for w in s.options))
            for s in part.operations
        )
        parts.append(replace(part, operations=tuple(operations)))
    return replace(shop, parts=tuple(parts), matrix=()), changeovers
