"""The lower part of a Gantt chart: each order, from start to finish, against its due date."""

import math
from collections.abc import Mapping, Sequence

from matplotlib.axes import Axes

from gwo_scheduler.model.order_outcomes import Outcome
from gwo_scheduler.views.style import INK, LATE, length_text, plain, shortened

_MOST_NAMED = 40
_LANE, _UNNAMED_LANES = 0.2, 4.0  # inches


def orders_height(orders: Sequence[Outcome]) -> float:
    return 0.2 + (_LANE * len(orders) if len(orders) <= _MOST_NAMED else _UNNAMED_LANES)


def draw_orders(
    axes: Axes, orders: Sequence[Outcome], colours: Mapping[str, str], span: float, is_dated: bool
) -> None:
    """By due date. One that lies beyond the axis is an arrow at its edge."""
    ranked = sorted(orders, key=lambda each: math.inf if each.due is None else each.due)
    is_named = len(ranked) <= _MOST_NAMED
    pitch = 72 * (_LANE if is_named else _UNNAMED_LANES / len(ranked))  # in points
    begun = [(lane, each) for lane, each in enumerate(ranked) if each.start is not None]
    if begun:
        axes.hlines(
            [lane for lane, _ in begun],
            [each.start or 0.0 for _, each in begun],
            [each.finish or 0.0 for _, each in begun],
            colors=[colours[each.order] if is_named else "#9aa5b1" for _, each in begun],
            linewidth=max(0.7 * pitch, 0.3),
        )
    if late := [(lane, each) for lane, each in begun if each.lateness]:
        axes.hlines(
            [lane for lane, _ in late],
            [max(each.due or 0.0, 0.0) for _, each in late],
            [each.finish or 0.0 for _, each in late],
            colors=LATE,
            linewidth=max((0.3 if is_named else 0.7) * pitch, 0.3),
        )
    dues = [(each.due, lane) for lane, each in enumerate(ranked) if each.due is not None]
    for marker, low, high in (("<", -math.inf, 0.0), ("D", 0.0, span), (">", span, math.inf)):
        if shown := [(min(max(due, 0), span), lane) for due, lane in dues if low < due <= high]:
            axes.plot(
                *zip(*shown, strict=True),
                linestyle="",
                marker=marker,
                markersize=max(0.45 * pitch, 2),
                color=INK,
                markeredgecolor="white",
                markeredgewidth=0.6 * is_named,
                clip_on=False,
            )
    axes.set_ylim(len(ranked) - 0.4, -0.6)
    if not is_named:
        axes.set_yticks([])
        axes.set_ylabel(f"{len(ranked):,} orders, by due date")
        return
    axes.set_yticks(range(len(ranked)), [plain(shortened(e.order, 30)) for e in ranked], size=8)
    for lane, each in late:
        text = f"{length_text(each.lateness or 0.0, is_dated)} late"
        axes.text(
            1.008, lane, text, transform=axes.get_yaxis_transform(), va="center", size=8, color=LATE
        )
