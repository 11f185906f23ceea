"""The front of makespan against travel."""

from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure

from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.schedule import Result
from gwo_scheduler.views.charts.own_settings import own_settings
from gwo_scheduler.views.charts.saving import save_figure
from gwo_scheduler.views.style import plain, with_unit

_MOST_NUMBERED = 40


@own_settings()
def save_front(cell: Cell, front: Sequence[Result], file: Path) -> None:
    """Points carry their numbers from the table."""
    figure = Figure(figsize=(7, 4.6), layout="constrained")
    axes = figure.add_subplot()
    points = [(result.metrics.makespan, result.metrics.travel) for result in front]
    axes.step(*zip(*points, strict=True), "o-", where="post", linewidth=1)
    for number, point in enumerate(points if len(points) <= _MOST_NUMBERED else [], 1):
        axes.annotate(str(number), point, xytext=(5, 5), textcoords="offset points", size=8)
    axes.set(
        xlabel=with_unit("makespan", cell.time_unit), ylabel=with_unit("travel", cell.time_unit)
    )
    axes.set_title(f"{plain(cell.name)}: the best trade-offs found", loc="left")
    axes.margins(0.08)
    axes.grid(color="#ececec")
    axes.spines[["top", "right"]].set_visible(False)
    save_figure(figure, file)
