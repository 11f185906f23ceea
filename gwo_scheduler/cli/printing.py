"""What commands print: results as tables on standard output, and notes on standard error."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from rich.cells import cell_len

from gwo_scheduler.documents.errors import listed, printable
from gwo_scheduler.formats.schedules.shop_sheets import (
    has_orders,
    has_shop_rules,
    order_sheet,
    work_lists,
)
from gwo_scheduler.formats.schedules.table import Clock, Value, has_seconds, time_text
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.checker.check import check
from gwo_scheduler.model.order_outcomes import order_outcomes
from gwo_scheduler.model.schedule import Result, Schedule


def print_table(header: Sequence[str], rows: Sequence[Sequence[Value]]) -> None:
    """Leaves out empty columns. Rich's own tables take seconds for a few thousand rows."""
    columns, with_seconds = [], has_seconds(value for row in rows for value in row)
    for title, values in zip(header, zip(*rows, strict=True), strict=False):
        if any(value is not None for value in values):
            texts = [_text(value, with_seconds) for value in (title, *values)]
            width = max(map(cell_len, texts))
            padded = [(text, " " * (width - cell_len(text))) for text in texts]
            is_number = not any(isinstance(value, str | datetime) for value in values)
            column = [pad + text if is_number else text + pad for text, pad in padded]
            columns.append([column[0], "-" * width, *column[1:]])
    if columns:
        print("\n".join("  ".join(line).rstrip() for line in zip(*columns, strict=True)) + "\n")


def _text(value: Value, with_seconds: bool = True) -> str:
    if isinstance(value, datetime | timedelta):
        return time_text(value, with_seconds or isinstance(value, timedelta))
    if isinstance(value, str):
        return printable(value).replace("\n", " ")
    return "" if value is None else f"{value:.10g}"


def print_result(cell: Cell, result: Result) -> None:
    schedule, metrics = result.schedule, result.metrics
    if has_shop_rules(cell):
        _print_shop_sheets(cell, schedule)
        if cell.transport and cell.places and check(replace(cell, exchanges=False), schedule):
            tell(
                "Here a robot puts a lot down at a full machine as it lifts another."
                " If yours can't, give the cell `exchanges: false`."
            )
    else:
        print_table(
            ("start", "end", "part", "operation", "machine", "tool", "TAD"),
            [
                (o.start, o.end, o.part, o.operation, o.machine, o.tool, o.tad)
                for o in schedule.operations
            ],
        )
        _print_trips(cell, schedule)
    figures = [f"makespan {metrics.makespan:.10g}"]
    if cell.transport:
        figures += [f"travel {metrics.travel:.10g}", f"loaded {metrics.loaded:.10g}"]
    if metrics.tardiness is not None:
        figures.append(f"tardiness {metrics.tardiness:.10g}")
    if len(figures) > 1:
        print(", ".join(figures))
    verdict = "optimal" if result.status == "optimal" else f"lower bound {result.lower_bound:.10g}"
    print(
        f"{result.objective}: {result.value:.10g} ({verdict}),"
        f" after {result.evaluations:,} evaluations in {result.seconds:.2f} s"
    )


def _print_trips(cell: Cell, schedule: Schedule) -> None:
    at = Clock(cell.start_date).moment
    print_table(
        ("start", "end", "robot", "carries", "from", "to"),
        [
            (at(t.start), at(t.end), t.robot, t.part or "(empty)", t.origin, t.destination)
            for t in schedule.trips
        ],
    )


def _print_shop_sheets(cell: Cell, schedule: Schedule) -> None:
    """The orders come last, where a terminal still shows them."""
    if schedule.trips:
        print("Trips")
        _print_trips(cell, schedule)
    for machine, table in work_lists(cell, schedule).items():
        print(f"Work list of {_text(machine)}")
        print_table(table.header, table.rows)
    print("Orders")
    orders = order_sheet(cell, schedule)
    print_table(orders.header, orders.rows)
    if cell.has_due_dates:
        late = [each.order for each in order_outcomes(cell, schedule) if each.lateness]
        of_all = f"{len(late)} of {count(len(orders.rows), 'order')}"
        print(_text(f"Late: {of_all} ({listed(late)})." if late else "No order is late."))
    if cell.time_unit:
        print("Plain times are in seconds.")


def tell(text: str) -> None:
    print(printable(text), file=sys.stderr, flush=True)


def describe_cell(cell: Cell, objective: str) -> None:
    tell(f"{cell.name}: {sizes_of(cell)}; objective {objective}")
    if cell.note:
        tell(cell.note)


def sizes_of(cell: Cell) -> str:
    robots = count(cell.transport.robots, "robot") if cell.transport else "no transport"
    parts = count(len(cell.parts), "part")
    if has_orders(cell):
        parts = f"{count(len(cell.parts), 'lot')} of {count(len(cell.orders), 'order')}"
    return f"{parts}, {count(len(cell.machines), 'machine')}, {robots}"


def count(number: int, noun: str) -> str:
    return f"{number} {noun}" + ("" if number == 1 else "s")
