"""The Gantt chart: a lane per machine and per robot."""

from collections import defaultdict
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from gwo_scheduler.documents.arguments import (
    as_path,
    require_type,
)
from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.checker.check import unknown_names
from gwo_scheduler.model.schedule import Result, Schedule, ScheduledOperation
from gwo_scheduler.model.set_ups import SetUps
from gwo_scheduler.views.charts.own_settings import own_settings
from gwo_scheduler.views.charts.saving import save_figure
from gwo_scheduler.views.style import ink_on, part_colours, plain, with_unit

_WIDTH = 12.0  # inches
_CHARACTERS_ACROSS = 165  # of a bar's label, over the whole axis
_MOST_IN_LEGEND = 18
_EMPTY, _CHANGEOVER = "#d9d9d9", "#555555"

_Bar = tuple[float, float, str, tuple[str, ...]]  # start, end, colour, labels from long to short


@own_settings()
def save_gantt(cell: Cell, result: Result, file: str | Path, title: str | None = None) -> None:
    """Draws the result's schedule into a PNG, SVG, PDF or JPEG file."""
    require_type("the cell", cell, Cell)
    require_type("the result", result, Result)
    require_type("the title", title, str, optional=True)
    path = as_path("the file", file)
    if strangers := next(unknown_names(cell, result.schedule), None):
        raise InputError(f"the result is not of the cell {cell.name!r}: {strangers}")
    colours = part_colours(part.name for part in cell.parts)
    robots = cell.transport.robot_names if cell.transport else ()
    bars: defaultdict[int, list[_Bar]] = defaultdict(list)
    changeovers = _changeovers(cell, result.schedule)
    for machine, start, end in changeovers:
        bars[cell.machines.index(machine)].append((start, end, _CHANGEOVER, ()))
    for done in result.schedule.operations:
        labels = (f"{done.part}\n{done.operation}", done.operation)
        bars[cell.machines.index(done.machine)].append(
            (done.start, done.end, colours[done.part], labels)
        )
    for trip in result.schedule.trips:
        labels = (f"{trip.origin}→{trip.destination}", f"→\n{trip.destination}")
        bars[len(cell.machines) + robots.index(trip.robot)].append(
            (trip.start, trip.end, _EMPTY if trip.part is None else colours[trip.part], labels)
        )

    lanes = [*cell.machines, *robots]
    figure = Figure(figsize=(_WIDTH, min(40.0, 1.6 + 0.42 * len(lanes))), layout="constrained")
    axes = figure.add_subplot()
    span = max((bar[1] for lane in bars.values() for bar in lane), default=0.0) or 1.0
    for lane, lane_bars in bars.items():
        _draw_lane(axes, lane, lane_bars, span)
    if robots:
        axes.axhline(len(cell.machines) - 0.5, color="#555555", linewidth=0.8)
    axes.set_yticks(range(len(lanes)), [plain(name) for name in lanes])
    axes.set(xlim=(0, span * 1.005), ylim=(len(lanes) - 0.5, -0.5), axisbelow=True)
    axes.set_xlabel(with_unit("time", cell.time_unit))
    axes.grid(axis="x", color="#ececec")
    axes.spines[["top", "right"]].set_visible(False)
    axes.set_title(plain(title) if title else _title(cell, result), loc="left")

    entries = list(colours.items()) if len(colours) <= _MOST_IN_LEGEND else []
    if any(trip.part is None for trip in result.schedule.trips):
        entries.append(("empty trip", _EMPTY))
    if changeovers:
        entries.append(("changeover", _CHANGEOVER))
    if entries:
        handles = [Patch(color=colour) for _, colour in entries]
        legend = axes.legend(
            handles,
            ["" for _ in entries],
            loc="upper left",
            bbox_to_anchor=(1, 1),
            frameon=False,
            ncols=1 + len(entries) // (2 * len(lanes) + 2),
        )
        # Set afterwards, as Matplotlib drops a label that begins with an underscore.
        for text, (name, _) in zip(legend.get_texts(), entries, strict=True):
            text.set_text(plain(name))
    save_figure(figure, path)


def _changeovers(cell: Cell, schedule: Schedule) -> list[tuple[str, float, float]]:
    """Machine, start and end. A schedule leaves them open, so each is put as late as can be."""
    changeovers, set_ups = [], SetUps(cell)
    latest: dict[str, ScheduledOperation] = {}
    for done in schedule.operations:
        if time := set_ups.time(latest.get(done.machine), done):
            changeovers.append((done.machine, done.start - time, done.start))
        latest[done.machine] = done
    return changeovers


def _draw_lane(axes: Axes, lane: int, bars: list[_Bar], span: float) -> None:
    axes.broken_barh(
        [(start, end - start) for start, end, _, _ in bars],
        (lane - 0.4, 0.8),
        facecolors=[bar[2] for bar in bars],
        edgecolor="white",
        linewidth=0.6 if len(bars) < 150 else 0,
    )
    for start, end, colour, labels in bars:
        ink = ink_on(colour)
        room = (end - start) / span * _CHARACTERS_ACROSS
        for label in labels:
            if max(map(len, label.split("\n"))) <= room:
                middle = (start + end) / 2
                axes.text(middle, lane, plain(label), ha="center", va="center", size=7, color=ink)
                break


def _title(cell: Cell, result: Result) -> str:
    metrics = result.metrics
    title = f"{plain(cell.name)}: makespan {metrics.makespan:.10g}"
    if cell.transport:
        title += f", travel {metrics.travel:.10g}, of which loaded {metrics.loaded:.10g}"
    return title
