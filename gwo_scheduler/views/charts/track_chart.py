"""The floor from above, with the track that the robot really drove."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.floor.geometry import Point
from gwo_scheduler.formats.cell_robot import robot_from
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.schedule import Schedule
from gwo_scheduler.views.charts.floor import draw_floor
from gwo_scheduler.views.charts.own_settings import own_settings
from gwo_scheduler.views.charts.saving import save_figure
from gwo_scheduler.views.style import INK, part_colours, plain
from gwo_scheduler.views.true_track import Stop, TrueTrack

_LEGEND_PARTS = 15
_LISTED_STOPS = 4


@own_settings()
def save_track(cell: Cell, floor: Floor, plan: Schedule, track: TrueTrack, file: Path) -> None:
    figure = Figure(figsize=(10, 6.6), layout="constrained")
    axes = figure.subplots()
    draw_floor(axes, floor, robot_from(cell.robot).radius)
    colours = part_colours([part.name for part in cell.parts])
    loads = [None, *(trip.part for trip in plan.trips)][: len(track.legs)]
    carried = [part for part in colours if part in loads]
    for leg, load in zip(track.legs, loads, strict=False):
        if load is None:
            _draw_leg(axes, leg, INK, 1.0, "--")
        else:
            # Parts often share a way, so each is drawn narrower than the one beneath it.
            share = 1 - carried.index(load) / len(carried)
            _draw_leg(axes, leg, colours[load], 0.5 + 6 * share, "-")
    _draw_stops(axes, track.stops)

    keys = {f"with {plain(part)}": Line2D([], [], color=colours[part], lw=4) for part in carried}
    keys = dict(list(keys.items())[:_LEGEND_PARTS])
    keys["empty"] = Line2D([], [], color=INK, lw=1, ls="--")
    keys["stops, in order"] = Line2D([], [], color=INK, ls="", marker="o", mfc="white")
    axes.legend(keys.values(), keys, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    worst = max((stop.error_mm for stop in track.stops), default=None)
    accuracy = "no stops" if worst is None else f"worst stop {worst:.1f} mm off"
    title = f"{cell.name}: the robot's true track; {accuracy}; collisions: {track.collisions}"
    axes.set_title(plain(title), loc="left")
    save_figure(figure, file)


def _draw_leg(axes: Axes, leg: Sequence[Point], colour: str, width: float, style: str) -> None:
    x, y = np.transpose(leg)
    axes.plot(x, y, color=colour, lw=width, ls=style, zorder=2 + 1 / width, solid_capstyle="round")


def _draw_stops(axes: Axes, stops: Sequence[Stop]) -> None:
    numbers = defaultdict(list)
    for number, stop in enumerate(stops, start=1):
        numbers[stop.station].append(str(number))
        axes.plot(*stop.position, marker="o", color=INK, mfc="white", zorder=5)
    for station, position in {stop.station: stop.position for stop in stops}.items():
        listed = numbers[station][:_LISTED_STOPS] + ["…"] * (len(numbers[station]) > _LISTED_STOPS)
        axes.annotate(
            ", ".join(listed),
            position,
            xytext=(-4, 9),
            textcoords="offset points",
            ha="right",
            va="bottom",
            size=9,
            zorder=6,
            bbox={"boxstyle": "round,pad=0.2", "fc": "white", "ec": "none", "alpha": 0.85},
        )
