"""A part's AND/OR process network, drawn on axes that count points from the top left."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch, Rectangle
from matplotlib.path import Path

from gwo_scheduler.model.part import Operation, Part
from gwo_scheduler.views.charts.process_network_layout import SPACE, Block, Layout
from gwo_scheduler.views.style import INK, ink_on, plain, shortened

KEY = (
    "An arrow means “before”. Work that no arrows put in order is all done, in any order (AND).\n"
    "Of a shaded frame's lanes, one is done (OR). A box lists the machines that can do the\n"
    "operation and their times, as a range where tools differ. Tools and TADs are not drawn."
)

_FONT = {"family": "DejaVu Sans Mono", "size": 8}
_LETTER, _LINE, _HEAD, _TITLE = 4.85, 10.0, 13.0, 20.0  # points
_GAP, _FRAME = 44.0, 4.0  # between columns, and around each level of choice
_LONGEST_NAME, _MOST_MACHINES = 22, 8
_CHOICE = "#9a6a12"
_ARROW: dict[str, Any] = {"arrowstyle": "-|>", "mutation_scale": 8, "color": INK, "lw": 0.8}


class Network:
    def __init__(self, part: Part) -> None:
        self.part = part
        self._rows = {operation.name: _rows(operation) for operation in part.operations}
        lengths = [len(shortened(name, _LONGEST_NAME)) for name in self._rows]
        lengths += [len(" ".join(row)) + 1 for rows in self._rows.values() for row in rows]
        self._box_width = _LETTER * max(lengths) + 8
        heights = {name: _HEAD + _LINE * len(rows) + 4 for name, rows in self._rows.items()}
        self._layout = Layout(part, heights)
        self.arrows = self._layout.arrows()
        self.width = self._layout.root.columns * (self._box_width + _GAP)
        self.height = _TITLE + self._layout.root.height + 16

    def draw(self, axes: Axes, top: float, colour: str) -> None:
        release = f", from time {self.part.release:.10g}" if self.part.release else ""
        axes.text(0, top + 11, plain(self.part.name) + release, size=11, weight="bold")
        top += _TITLE
        for block in self._layout.root.every_block():
            if block.lanes:
                self._draw_choice(axes, block, top)
            else:
                self._draw_operation(axes, block, top, colour)
        for tail, head in self.arrows:
            axes.add_artist(self._arrow(tail, head, top))

    def _sides(self, block: Block) -> tuple[float, float]:
        pitch, margin = self._box_width + _GAP, _FRAME * min(block.nesting, 3)
        left = block.column * pitch + _GAP / 2
        return left - margin, left + block.columns * pitch - _GAP + margin

    def _draw_operation(self, axes: Axes, block: Block, top: float, colour: str) -> None:
        (left, right), top = self._sides(block), top + block.top
        (name,) = block.operations
        axes.add_artist(Rectangle((left, top), right - left, block.height, fc="white", ec=colour))
        axes.add_artist(Rectangle((left, top), right - left, _HEAD, color=colour))
        label = plain(shortened(" ".join(name.split()), _LONGEST_NAME))
        axes.text(left + 4, top + 9.5, label, _FONT, color=ink_on(colour), weight="bold")
        letters = round((right - left - 8) / _LETTER)
        for number, (machine, time) in enumerate(self._rows[name], start=1):
            line = machine + time.rjust(letters - len(machine))
            axes.text(left + 4, top + _HEAD + number * _LINE, plain(line), _FONT, color=INK)

    def _draw_choice(self, axes: Axes, block: Block, top: float) -> None:
        left, right = self._sides(block)
        corner = (left, top + block.top)
        axes.add_artist(
            Rectangle(corner, right - left, block.height, fc="#f0b42918", ec=_CHOICE, lw=0.6)
        )
        style = {"size": 7, "color": _CHOICE, "ha": "center", "va": "center_baseline"}
        badge = {"boxstyle": "round,pad=0.15", "fc": "white", "ec": _CHOICE, "lw": 0.5}
        for number, lane in enumerate(block.lanes):
            if number:
                y = top + lane.top - SPACE
                axes.plot([left, right], [y, y], color=_CHOICE, lw=0.6, ls="--")
                axes.text(left + 16, y, "OR", style, bbox=badge)
            if not lane.blocks:
                axes.text((left + right) / 2, top + lane.top + lane.height / 2, "nothing", style)

    def _arrow(self, tail: Block, head: Block, top: float) -> FancyArrowPatch:
        (tail_left, start), (end, head_right) = self._sides(tail), self._sides(head)
        y0, y1 = (top + block.top + block.height / 2 for block in (tail, head))
        if tail.within is not head.within or start > end:
            # No way is kept free into or out of a frame, so this one is dashed to stand apart.
            leaves = y0 + tail.height / 2 * (1 if y1 > y0 else -1)
            arrives = y1 + head.height / 2 * (1 if y0 > y1 else -1)
            ends = ((tail_left + start) / 2, leaves), ((end + head_right) / 2, arrives)
            return FancyArrowPatch(*ends, connectionstyle="arc3,rad=0.1", ls="--", **_ARROW)
        # It runs level, and changes height in the gap before its head, where no box is.
        bend = head.column * (self._box_width + _GAP) - _GAP / 2
        bend, straight = max(start, bend), end - 6
        middle = (bend + straight) / 2
        corners = [(start, y0), (bend, y0), (middle, y0), (middle, y1), (straight, y1), (end, y1)]
        path = Path(corners, [Path.MOVETO, Path.LINETO, *[Path.CURVE4] * 3, Path.LINETO])
        return FancyArrowPatch(path=path, **_ARROW)


def _rows(operation: Operation) -> list[tuple[str, str]]:
    times: dict[str, list[float]] = {}
    for option in operation.options:
        times.setdefault(option.machine, []).append(option.time)
    rows = [
        (
            shortened(" ".join(machine.split()), _LONGEST_NAME),
            "–".join(f"{time:.10g}" for time in sorted({min(spread), max(spread)})),
        )
        for machine, spread in times.items()
    ]
    if len(rows) > _MOST_MACHINES:
        rows[_MOST_MACHINES - 1 :] = [(f"+{len(rows) - _MOST_MACHINES + 1} more", "")]
    return rows
