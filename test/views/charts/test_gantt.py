from dataclasses import replace

import pytest
from hand_made_shop import HOUR, MONDAY, shop
from views.report.summaries import NOTHING

from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.part import Operation, Part
from gwo_scheduler.model.schedule import Schedule, ScheduledOperation
from gwo_scheduler.views.charts import gantt


@pytest.mark.parametrize(
    ("tool", "tad", "changeovers"),
    [("T1", "+z", []), (None, None, []), ("T2", "+z", [(8, 10)]), ("T2", "-z", [(5, 10)])],
)
def test_a_changeover_is_drawn_before_its_operation(monkeypatch, tool, tad, changeovers):
    cell = Cell(
        "cell",
        ("mill",),
        (Part.chain("P", (Operation("1", ()), Operation("2", ()))),),
        tool_change_time=2,
        setup_time=3,
    )
    operations = (
        ScheduledOperation("P", "1", "mill", "T1", "+z", 0, 4),
        ScheduledOperation("P", "2", "mill", tool, tad, 10, 12),
    )
    figures = []
    monkeypatch.setattr(gantt, "save_figure", lambda figure, _: figures.append(figure))
    gantt.save_gantt(cell, replace(NOTHING, schedule=Schedule(operations, ())), "plan.png")
    (axes,) = figures[0].axes
    bars = [tuple(path.get_extents().intervalx) for path in axes.collections[0].get_paths()]
    assert sorted(bars) == [(0, 4), *changeovers, (10, 12)]
    assert len(axes.get_legend().get_texts()) == 1 + len(changeovers)


def test_a_shops_chart_has_its_rules_and_dates(monkeypatch):
    figures = []
    monkeypatch.setattr(gantt, "save_figure", lambda figure, _: figures.append(figure))
    gantt.save_gantt(*shop(), "plan.png")
    machines, orders = figures[0].axes
    drawn = {
        tuple(path.get_extents().intervalx / HOUR)
        for collection in machines.collections
        for path in collection.get_paths()
    }
    set_up, closed, blocked = {(2, 3), (MONDAY, MONDAY + 0.5)}, {(3, MONDAY)}, {(0.75, 1.5)}
    assert set_up | closed | blocked <= drawn
    legend = [text.get_text() for text in machines.get_legend().get_texts()]
    assert legend == ["set-up", "closed", "blocked", "due", "late"]
    assert [text.get_text() for text in orders.texts] == ["1 h 30 min late"]
    assert "06:00\nMon 2026-03-09" in [label.get_text() for label in orders.get_xticklabels()]
