from dataclasses import replace

import pytest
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
