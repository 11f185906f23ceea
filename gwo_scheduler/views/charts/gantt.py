"""The Gantt chart: a lane per machine and per robot, and one per order if there are due dates."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from gwo_scheduler.documents.arguments import as_path, require_type
from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.formats.schedules.shop_sheets import has_shop_rules
from gwo_scheduler.model.calendar import Period
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.checker.check import unknown_names
from gwo_scheduler.model.machine_work import blocked_periods, set_up_periods
from gwo_scheduler.model.order_outcomes import Outcome, order_outcomes
from gwo_scheduler.model.schedule import Result, Schedule, ScheduledOperation
from gwo_scheduler.views.charts.order_lanes import draw_orders, orders_height
from gwo_scheduler.views.charts.own_settings import own_settings
from gwo_scheduler.views.charts.saving import save_figure
from gwo_scheduler.views.style import INK, LATE, ink_on, length_text, part_colours, plain, with_unit
from gwo_scheduler.views.time_axis import TimeAxis, closed_periods, rests

_WIDTH, _WIDEST = 12.0, 30.0  # inches
_BARS_PER_INCH = 6  # on a machine; a shop's chart grows to keep to this
_CHARACTERS_ACROSS = 165  # of a bar's label, over the whole axis at the usual width
_MOST_IN_LEGEND = 18
_DUE_REACH = 1.2  # the axis grows by up to this to take in due dates
_EMPTY, _CHANGEOVER = "#d9d9d9", "#555555"
_CLOSED: dict[str, Any] = {"facecolor": "#e9e4d8", "linewidth": 0}
_BLOCKED: dict[str, Any] = {"facecolor": "#ffe3df", "edgecolor": LATE, "hatch": "//////", "lw": 0}

_Bar = tuple[float, float, str, tuple[str, ...]]  # start, end, colour, labels from long to short


def save_gantt(cell: Cell, result: Result, file: str | Path, title: str | None = None) -> None:
    """Draws the result's schedule into a PNG, SVG, PDF or JPEG file."""
    require_type("the cell", cell, Cell)
    require_type("the result", result, Result)
    require_type("the title", title, str, optional=True)
    path = as_path("the file", file)
    if strangers := next(unknown_names(cell, result.schedule), None):
        raise InputError(f"the result is not of the cell {cell.name!r}: {strangers}")
    draw_gantt(cell, result, path, title)


@own_settings()
def draw_gantt(
    cell: Cell,
    result: Result,
    path: Path,
    title: str | None,
    set_ups: Sequence[ScheduledOperation] = (),
) -> None:
    """A run's logged `set_ups` are drawn in place of those that the schedule implies."""
    schedule = result.schedule
    colours = part_colours(dict.fromkeys(lot.order for lot in cell.parts))
    lanes = _lanes(cell, schedule, colours, set_up_periods(cell, schedule, set_ups))
    orders = order_outcomes(cell, schedule) if cell.has_due_dates else []
    span = max((bar[1] for _, bars in lanes for bar in bars), default=0.0) or 1.0
    span = max([span, *(e.due for e in orders if e.due and e.due <= _DUE_REACH * span)])
    closed, blocked = closed_periods(cell, span), blocked_periods(cell, schedule)

    width = _width(cell, lanes)
    heights = [min(38.4, 0.42 * len(lanes)), *([orders_height(orders)] if orders else [])]
    figure = Figure(figsize=(width, 1.6 + sum(heights)), layout="constrained")
    panels = figure.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    axes = panels[0]
    share = _set_time_axis(panels[-1], cell, schedule, closed, span, width)
    characters = _CHARACTERS_ACROSS * width / _WIDTH
    for lane, (_, bars) in enumerate(lanes):
        if bars:
            _draw_lane(axes, lane, bars, lambda a, b: (share(b) - share(a)) * characters)
    for lane, machine in enumerate(cell.machines):
        _shade(axes, closed.get(machine, ()), (lane - 0.5, 1.0), zorder=0.4, **_CLOSED)
        _shade(axes, blocked.get(machine, ()), (lane + 0.1, 0.3), zorder=1.2, **_BLOCKED)
        if cell.pausing:  # veils the hours in which an operation rests
            _shade(
                axes, closed.get(machine, ()), (lane - 0.4, 0.8), zorder=1.1, alpha=0.8, **_CLOSED
            )
    if cell.transport:
        axes.axhline(len(cell.machines) - 0.5, color="#555555", linewidth=0.8)
    axes.set_yticks(range(len(lanes)), [plain(name) for name, _ in lanes])
    axes.set_ylim(len(lanes) - 0.5, -0.5)
    if orders:
        draw_orders(panels[1], orders, colours, span, cell.time_unit == "s")
    for panel in panels:
        panel.set(xlim=(0, span * 1.005), axisbelow=True)
        panel.grid(axis="x", color="#ececec")
        panel.spines[["top", "right"]].set_visible(False)
    axes.set_title(plain(title) if title else _title(cell, result, orders), loc="left")

    # The orders' own lanes show their colours.
    named = colours if len(colours) <= _MOST_IN_LEGEND and not orders else {}
    entries: list[tuple[str, Artist]] = [(name, Patch(color=c)) for name, c in named.items()]
    used = {bar[2] for _, bars in lanes for bar in bars}
    marks = [
        (_EMPTY in used, "empty trip", Patch(color=_EMPTY)),
        (
            _CHANGEOVER in used,
            "set-up" if cell.has_set_ups else "changeover",
            Patch(color=_CHANGEOVER),
        ),
        (closed, "closed", Patch(**_CLOSED)),
        (blocked, "blocked", Patch(**_BLOCKED)),
        (orders, "due", Line2D([], [], color=INK, marker="D", linestyle="")),
        (any(each.lateness for each in orders), "late", Line2D([], [], color=LATE, linewidth=4)),
    ]
    entries += [(name, handle) for is_drawn, name, handle in marks if is_drawn]
    _add_legend(axes, entries, len(lanes))
    save_figure(figure, path)


def _lanes(
    cell: Cell, schedule: Schedule, colours: Mapping[str, str], set_ups: Mapping[str, list[Period]]
) -> list[tuple[str, list[_Bar]]]:
    """The machines, then the robots. The lots of an order share its colour."""
    colour_of = {lot.name: colours[lot.order] for lot in cell.parts}
    machines: dict[str, list[_Bar]] = {
        name: [(*period, _CHANGEOVER, ()) for period in set_ups[name]] for name in cell.machines
    }
    for done in schedule.operations:
        labels = (f"{done.part}\n{done.operation}", done.operation)
        machines[done.machine].append((done.start, done.end, colour_of[done.part], labels))
    names = cell.transport.robot_names if cell.transport else ()
    robots: dict[str, list[_Bar]] = {name: [] for name in names}
    for trip in schedule.trips:
        labels = (f"{trip.origin}→{trip.destination}", f"→\n{trip.destination}")
        colour = _EMPTY if trip.part is None else colour_of[trip.part]
        robots[trip.robot].append((trip.start, trip.end, colour, labels))
    return [*machines.items(), *robots.items()]


def _width(cell: Cell, lanes: Sequence[tuple[str, list[_Bar]]]) -> float:
    if not has_shop_rules(cell):
        return _WIDTH
    most = max((len(bars) for _, bars in lanes[: len(cell.machines)]), default=0)
    return min(max(_WIDTH, most / _BARS_PER_INCH), _WIDEST)


def _set_time_axis(
    axes: Axes,
    cell: Cell,
    schedule: Schedule,
    closed: Mapping[str, Sequence[Period]],
    span: float,
    width: float,
) -> Callable[[float], float]:
    """Gives how far along the axis a time is, from 0 to 1."""
    if cell.start_date is None:
        axes.set_xlabel(with_unit("time", cell.time_unit))
        return lambda time: time / span
    working = {done.machine for done in schedule.operations}
    trips = ((trip.start, trip.end) for trip in schedule.trips)
    narrowed = rests((closed.get(machine, ()) for machine in working), trips, span)
    axis = TimeAxis(cell.start_date, span, narrowed)
    if narrowed:
        forward = partial(np.interp, xp=axis.times, fp=axis.places)
        backward = partial(np.interp, xp=axis.places, fp=axis.times)
        axes.set_xscale("function", functions=(forward, backward))
        axes.set_xlabel("Hours in which the whole shop rests are drawn narrow.", size=8)
    ticks = axis.ticks(round(0.95 * width))
    labels = [f"{hour}\n{day}" if hour else day.replace(" ", "\n") for _, hour, day in ticks]
    axes.set_xticks([time for time, _, _ in ticks], labels, size=8)
    return axis.share


def _shade(axes: Axes, periods: Sequence[Period], band: tuple[float, float], **style: Any) -> None:
    if periods:
        axes.broken_barh([(start, end - start) for start, end in periods], band, **style)


def _draw_lane(
    axes: Axes, lane: int, bars: list[_Bar], room_between: Callable[[float, float], float]
) -> None:
    axes.broken_barh(
        [(start, end - start) for start, end, _, _ in bars],
        (lane - 0.4, 0.8),
        facecolors=[bar[2] for bar in bars],
        edgecolor="white",
        linewidth=0.6 if len(bars) < 150 else 0,
    )
    for start, end, colour, labels in bars:
        room = room_between(start, end)
        for label in labels:
            if max(map(len, label.split("\n"))) <= room:
                scale = axes.xaxis.get_transform()
                middle = scale.inverted().transform([scale.transform([start, end]).mean()])[0]
                style: dict[str, Any] = {"size": 7, "color": ink_on(colour), "in_layout": False}
                axes.text(middle, lane, plain(label), ha="center", va="center", **style)
                break


def _add_legend(axes: Axes, entries: Sequence[tuple[str, Artist]], lanes: int) -> None:
    if not entries:
        return
    legend = axes.legend(
        [handle for _, handle in entries],
        ["" for _ in entries],
        loc="upper left",
        bbox_to_anchor=(1, 1),
        frameon=False,
        ncols=1 + len(entries) // (2 * lanes + 2),
    )
    # Set afterwards, as Matplotlib drops a label that begins with an underscore.
    for text, (name, _) in zip(legend.get_texts(), entries, strict=True):
        text.set_text(plain(name))


def _title(cell: Cell, result: Result, orders: Sequence[Outcome]) -> str:
    metrics, shown = result.metrics, partial(length_text, in_seconds=bool(cell.start_date))
    title = f"{plain(cell.name)}: makespan {shown(metrics.makespan)}"
    if cell.transport:
        title += f", travel {shown(metrics.travel)}, of which loaded {shown(metrics.loaded)}"
    if orders:
        late = sum(bool(each.lateness) for each in orders)
        title += f"; tardiness {shown(metrics.tardiness or 0.0)}, {late} of {len(orders)} late"
    return title
