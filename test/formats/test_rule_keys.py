"""The keys of a shop's rules in a cell, given as a mapping."""

import datetime

import pytest
from formats.samples import routes_of

from gwo_scheduler import InputError, load_cell

START = "2026-03-02 06:00"
HOUR = 3600


def load(part=None, **keys):
    ways = [{"times": {"saw": 2}, "setup": 5, "family": "steel"}]
    parts = {"P": {"operations": {"cut": ways}, **(part or {})}}
    return load_cell({"machines": ["saw", "mill"], "parts": parts, **keys})


def test_a_quantity_is_made_in_lots():
    cell = load({"quantity": 25, "lot": 10, "due": 480, "weight": 2})
    assert routes_of(cell) == {"P": "saw:20+5", "P#2": "saw:20+5", "P#3": "saw:10+5"}
    assert {(lot.order, lot.due, lot.weight) for lot in cell.parts} == {("P", 480, 2)}
    assert cell.objective == "tardiness"


def test_only_orders_are_made_and_they_default_to_their_part():
    orders = [{"name": "A", "part": "p", "quantity": 3, "release": 1}, {"part": "P", "due": 9}]
    cell = load({"quantity": 2, "due": 4}, orders=orders)
    lots = [(lot.name, lot.pieces, lot.release, lot.due) for lot in cell.parts]
    assert lots == [("A", 3, 1, 4), ("P", 2, 0, 9)]


def test_dates_count_from_the_start():
    part = {"release": "2026-03-02 07:00", "due": datetime.date(2026, 3, 2)}
    closed = {"saw": [["2026-03-02 08:00", 150]]}
    cell = load(part, start=datetime.datetime(2026, 3, 2, 6), unit="min", closed=closed)
    assert (cell.parts[0].release, cell.parts[0].due) == (HOUR, 18 * HOUR)
    assert cell.calendar("saw").closed == ((2 * HOUR, 2.5 * HOUR),)
    assert routes_of(cell) == {"P": "saw:120+300"}


@pytest.mark.parametrize(
    "shifts",
    [
        {"mon-fri": "22:00-07:00"},
        {"weekdays": [["22:00", "07:00"]]},
        ["mon-fri 22:00-07:00"],
        {"saw": {"Monday to Friday": ["22:00-07:00"]}},
    ],
)
def test_shifts_may_be_written_in_several_ways(shifts):
    calendar = load(start=START, shifts=shifts).calendar("saw")
    assert list(calendar.open_between(0, 30 * HOUR)) == [(16 * HOUR, 25 * HOUR)]


def test_changeovers_and_places():
    cell = load(changeovers={"Saw": {"start": {"Steel": 3}}}, places=1)
    assert cell.changeovers == {"saw": {"start": {"steel": 3}}}
    assert cell.places == {"saw": 1, "mill": 1}


@pytest.mark.parametrize(
    ("part", "keys", "message"),
    [
        ({"quantity": 1e9, "lot": 1}, {}, "P is 1,000,000,000 pieces in lots of 1"),
        ({"quantity": 1e9}, {}, "give it a smaller `lot`"),
        ({"quantity": 2e9}, {}, "quantity: must be at most"),
        ({"quantity": 0}, {}, "quantity: must be at least 1"),
        ({"lot": 1.5}, {}, "lot: expected a whole number"),
        ({"weight": -1}, {}, "weight: must be at least 0"),
        ({"due": "2026-03-02"}, {}, "due: a date needs the cell's `start`"),
        ({"due": "2026-02-30"}, {"start": START}, "due: expected a date"),
        ({"due": "2099-01-01"}, {"start": START}, "days from the cell's start"),
        ({}, {"start": "soon"}, "start: expected a date"),
        ({}, {"unit": "weeks"}, "unit: expected s, min"),
        ({}, {"objective": "tardiness"}, "needs a `due` date"),
        ({}, {"orders": []}, "orders: expected 1 to"),
        ({}, {"orders": "none.csv"}, "orders: .*none.csv: can't be read"),
        ({}, {"orders": [{"part": "Q"}]}, "unknown part 'Q'"),
        ({}, {"orders": [{"part": "P", "name": "A"}] * 2}, "'A' names two orders"),
        ({}, {"changeovers": {"saw": {"steel": {"stel": 1}}}}, "did you mean 'steel'"),
        ({}, {"places": {"saw": 0}}, "places.saw: must be at least 1"),
        ({}, {"places": {"sw": 1}}, "did you mean 'saw'"),
        ({}, {"closed": {"saw": [5, 9]}}, "expected a list of periods"),
        ({}, {"closed": {"saw": [[9, 5]]}}, "ends before it begins"),
        ({}, {"shifts": {"mon": "6:00-9:00"}}, "needs the cell's `start`"),
        ({}, {"start": START, "shifts": {"mon": "6:00-6:00"}}, "no time or all day"),
        ({}, {"start": START, "shifts": ["mon-fry 6:00-9:00"]}, "expected days"),
        ({"quantity": 9999}, {"start": START, "shifts": {"mon": "6-7"}}, "longest open period"),
    ],
)
def test_a_fault_is_named(part, keys, message):
    with pytest.raises(InputError, match=message):
        load(part, **keys)


def test_a_time_past_the_limit_is_shown_in_the_limits_unit():
    with pytest.raises(InputError, match="at most 10,000,000 s, but 200000 is 12,000,000 s"):
        load({"due": 200_000}, unit="min")
