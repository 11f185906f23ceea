"""What commands print: results as tables on standard output, and notes on standard error."""

import sys
from collections.abc import Sequence

from rich.cells import cell_len

from gwo_scheduler.documents.errors import printable
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.schedule import Result

Value = str | float | None


def print_table(header: Sequence[str], rows: Sequence[Sequence[Value]]) -> None:
    """Leaves out empty columns. Rich's own tables take seconds for a few thousand rows."""
    columns = []
    for title, values in zip(header, zip(*rows, strict=True), strict=False):
        if any(value is not None for value in values):
            texts = [_text(value) for value in (title, *values)]
            width = max(map(cell_len, texts))
            padded = [(text, " " * (width - cell_len(text))) for text in texts]
            is_number = not any(isinstance(value, str) for value in values)
            column = [pad + text if is_number else text + pad for text, pad in padded]
            columns.append([column[0], "-" * width, *column[1:]])
    if columns:
        print("\n".join("  ".join(line).rstrip() for line in zip(*columns, strict=True)) + "\n")


def _text(value: Value) -> str:
    if isinstance(value, str):
        return printable(value).replace("\n", " ")
    return "" if value is None else f"{value:.10g}"


def print_result(cell: Cell, result: Result) -> None:
    operations, trips = result.schedule.operations, result.schedule.trips
    print_table(
        ("start", "end", "part", "operation", "machine", "tool", "TAD"),
        [(o.start, o.end, o.part, o.operation, o.machine, o.tool, o.tad) for o in operations],
    )
    print_table(
        ("start", "end", "robot", "carries", "from", "to"),
        [(t.start, t.end, t.robot, t.part or "(empty)", t.origin, t.destination) for t in trips],
    )
    metrics = result.metrics
    if cell.transport:
        print(
            f"makespan {metrics.makespan:.10g}, travel {metrics.travel:.10g},"
            f" loaded {metrics.loaded:.10g}"
        )
    verdict = "optimal" if result.status == "optimal" else f"lower bound {result.lower_bound:.10g}"
    print(
        f"{result.objective}: {result.value:.10g} ({verdict}),"
        f" after {result.evaluations:,} evaluations in {result.seconds:.2f} s"
    )


def tell(text: str) -> None:
    print(printable(text), file=sys.stderr, flush=True)


def describe_cell(cell: Cell, objective: str) -> None:
    tell(f"{cell.name}: {sizes_of(cell)}; objective {objective}")
    if cell.note:
        tell(cell.note)


def sizes_of(cell: Cell) -> str:
    robots = count(cell.transport.robots, "robot") if cell.transport else "no transport"
    return f"{count(len(cell.parts), 'part')}, {count(len(cell.machines), 'machine')}, {robots}"


def count(number: int, noun: str) -> str:
    return f"{number} {noun}" + ("" if number == 1 else "s")
