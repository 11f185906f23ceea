import pytest

from gwo_scheduler import InputError, load_cell
from gwo_scheduler.model.plannable import plannable


def cell_of(part, **rules):
    shifts = {"A": {"mon-fri": "06:00-14:00"}}
    fields = {"machines": ["A", "B"], "start": "2026-03-02 10:00", "shifts": shifts}
    return load_cell({**fields, "parts": {"P": part}, **rules})


def test_a_lot_longer_than_any_open_period_is_refused_unless_it_may_pause():
    part = {"operations": {"x": {"A": "3 h"}}, "quantity": 3}
    with pytest.raises(InputError, match=r"P can't be planned.*32,400 s on A.*28,800 s"):
        cell_of(part)
    pausing = cell_of(part, pausing=True)
    assert plannable(pausing) == pausing


def test_a_whole_shift_of_work_fits_whatever_its_set_up():
    cell = cell_of({"operations": {"x": [{"times": {"A": "8 h"}, "setup": "9 h"}]}})
    assert plannable(cell) == cell


def test_ways_and_branches_that_never_fit_are_left_out():
    operations = {"x": {"A": "9 h", "B": "10 h"}, "y": {"A": "9 h"}, "z": {"B": "1 h"}}
    cell = cell_of({"operations": operations, "plan": ["x", {"either": ["y", "z"]}]})
    (lot,) = plannable(cell).parts
    ways = {each.name: [way.machine for way in each.options] for each in lot.operations}
    assert (ways, lot.precedences) == ({"x": ["B"], "z": ["B"]}, (("x", "z"),))
