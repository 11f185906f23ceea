"""A cell's floor and process networks in one picture, which grows to stay legible."""

import textwrap
from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure

from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.floor.robot import Robot
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.part import Part
from gwo_scheduler.views.charts.floor import draw_layout
from gwo_scheduler.views.charts.own_settings import own_settings
from gwo_scheduler.views.charts.process_network import KEY, Network
from gwo_scheduler.views.charts.saving import save_figure
from gwo_scheduler.views.style import part_colours, plain, shortened

# In points.
_MARGIN, _HEADING, _KEY, _NOTE = 20.0, 44.0, 48.0, 40.0
_FLOOR_WIDTH, _FLOOR_HEIGHT, _FLOOR_LEGEND = 600.0, 420.0, 260.0
_LONGEST_SIDE, _MOST_AREA = 10_000.0, 12e6

_MOST_OPERATIONS, _MOST_ARROWS = 400, 1000


@own_settings()
def save_overview(
    path: Path, cell: Cell | None, parts: Sequence[Part], floor: Floor | None, robot: Robot
) -> str:
    """Draws the floor, and those parts of the cell. Returns a note on what was left out, if any."""
    networks, omitted = _fitting(parts)
    zoom = 1 if floor is None or len(floor.stations) <= 20 else 2
    width = max([_FLOOR_WIDTH, *(network.width + 2 * _MARGIN for network in networks)])
    top = _HEADING if cell else 0.0
    floor_top = top + 30
    if floor:
        width = max(width, zoom * _FLOOR_WIDTH + _FLOOR_LEGEND)
        top = floor_top + zoom * _FLOOR_HEIGHT + 50
    height = top + (_KEY if networks else 0) + sum(network.height for network in networks) + _NOTE

    figure = Figure(figsize=(width / 72, height / 72))
    sheet = figure.add_axes((0, 0, 1, 1), xlim=(-_MARGIN, width - _MARGIN), ylim=(height, 0))
    sheet.set_axis_off()
    left_out = []
    if floor:
        across, down = zoom * _FLOOR_WIDTH / width, zoom * _FLOOR_HEIGHT / height
        axes = figure.add_axes((70 / width, 1 - floor_top / height - down, across, down))
        axes.set_anchor("W")
        left_out += draw_layout(axes, floor, robot)
    if cell:
        sheet.text(0, 30, plain(shortened(cell.name, 50)), size=15, weight="bold")
        colours = part_colours(cell.catalogue)
        if networks:
            sheet.text(0, top, KEY, size=9, color="#5d6874", va="top")
            top += _KEY
        for network in networks:
            network.draw(sheet, top, colours[network.part.name])
            top += network.height
    if omitted:
        names = [shortened(name, 20) for name in omitted[:5]] + ["…"] * (len(omitted) > 5)
        left_out.append(f"{len(omitted):,} of {len(parts):,} parts ({', '.join(names)})")
    note = f"Left out for lack of room: {'; '.join(left_out)}." if left_out else ""
    lines = map(plain, textwrap.wrap(note, 85))
    sheet.text(0, top, "\n".join(lines), size=10, color="#b3261e", va="top")
    save_figure(figure, path)
    return note


def _fitting(parts: Sequence[Part]) -> tuple[list[Network], list[str]]:
    """The networks that there is room for, and the other parts' names."""
    networks: list[Network] = []
    omitted = []
    budget = _MOST_OPERATIONS
    for part in parts:
        if len(part.operations) <= budget:
            budget -= len(part.operations)  # laying it out takes time, whether or not it fits
            if _fit([*networks, network := Network(part)]):
                networks.append(network)
                continue
        omitted.append(part.name)
    return networks, omitted


def _fit(networks: list[Network]) -> bool:
    width = max(network.width for network in networks)
    height = sum(network.height for network in networks)
    arrows = sum(len(network.arrows) for network in networks)
    area = width * (height + _FLOOR_HEIGHT)
    return max(width, height) <= _LONGEST_SIDE and area <= _MOST_AREA and arrows <= _MOST_ARROWS
