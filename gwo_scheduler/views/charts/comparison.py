"""Convergence curves and box plots of a comparison."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from gwo_scheduler.model.cell import Cell
from gwo_scheduler.search.compare import Comparison
from gwo_scheduler.views.charts.own_settings import own_settings
from gwo_scheduler.views.charts.saving import save_figure
from gwo_scheduler.views.style import part_colours, plain, with_unit


@own_settings()
def save_comparison(cell: Cell, comparison: Comparison, file: Path) -> None:
    figure = Figure(figsize=(11, 4.4), layout="constrained")
    curves, boxes = figure.add_subplot(1, 3, (1, 2)), figure.add_subplot(1, 3, 3)
    colours = part_colours(runs.algorithm for runs in comparison.runs)
    for place, runs in enumerate(comparison.runs):
        colour = colours[runs.algorithm]
        low, median, high = np.percentile(runs.curves, [25, 50, 75], axis=0)
        curves.plot(comparison.checkpoints, median, color=colour, label=runs.algorithm)
        curves.fill_between(comparison.checkpoints, low, high, color=colour, alpha=0.15, lw=0)
        boxes.boxplot(
            runs.values,
            positions=[place],
            widths=0.6,
            patch_artist=True,
            boxprops={"facecolor": colour, "alpha": 0.35},
            medianprops={"color": colour, "linewidth": 2.5},
        )
    curves.set(
        xlabel="evaluations", ylabel=with_unit(f"best {comparison.objective}", cell.time_unit)
    )
    curves.set_title("Median and quartiles", loc="left")
    curves.margins(x=0)
    curves.legend(frameon=False)
    boxes.set_xticks(range(len(colours)), list(colours))
    boxes.set_title("At the end", loc="left")
    for axes in (curves, boxes):
        axes.spines[["top", "right"]].set_visible(False)
    figure.suptitle(f"{plain(cell.name)}: {len(comparison.seeds)} seeds", x=0.01, ha="left")
    save_figure(figure, file)
