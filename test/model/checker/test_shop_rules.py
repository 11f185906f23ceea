"""For each rule of a shop, schedules that keep it and schedules that just break it."""

from dataclasses import replace

import pytest

from gwo_scheduler import Schedule, check, load_cell
from gwo_scheduler.model.cell import Start
from gwo_scheduler.model.checker.check import check_claims
from gwo_scheduler.model.schedule import ScheduledOperation, Trip, measure


def cell_of(parts, **rules):
    return load_cell({"machines": ["A", "B"], "parts": parts, **rules})


def route(*steps, **keys):
    """Its operations are x, y and z."""
    return {"operations": dict(zip("xyz", steps, strict=False)), **keys}


def way(time, **keys):
    return [{"times": {"A": time}, **keys}]


def schedule(work, trips=""):
    """From `lot operation machine start end [arrives]` and `robot lot from to start end`."""
    rows, legs = ([row.split() for row in text.split(",") if row] for text in (work, trips))
    return Schedule(
        tuple(ScheduledOperation(*row[:3], None, None, *map(float, row[3:])) for row in rows),
        tuple(
            Trip(robot, lot.strip("-") or None, origin, to, float(start), float(end))
            for robot, lot, origin, to, start, end in legs
        ),
    )


def travel(*stations):
    return {"to": stations, "from": {a: [int(a != b) for b in stations] for a in stations}}


LOTS = cell_of({"P": route({"A": 2}, quantity=5, lot=3)})
SET_UPS = cell_of({"P": route(way(1, setup=3), quantity=2, lot=1), "Q": route(way(1, setup=2))})
ORDERS = cell_of(
    {"P": route(way(1, setup=3), way(1, setup=2))},
    orders=[{"name": "a", "part": "P", "release": 3}, {"name": "b", "part": "P"}],
)
FAMILIES = cell_of(
    {"P": route(way(1, family="f")), "Q": route(way(1, family="g", setup=1))},
    changeovers={"A": {"start": {"f": 2}, "f": {"g": 4}}},
)
CLOSED = cell_of({"P": route(way(3, setup=2))}, closed={"A": [[1, 4], [8, 10]]})
PAUSING = replace(CLOSED, pausing=True)
SHIFTS = cell_of(  # from a Friday
    {"P": route({"A": "2 h"})}, start="2026-03-06 13:00", shifts={"mon-fri": "06:00-14:00"}
)
CROSSING = {"P": route({"A": 1}, {"B": 1}), "Q": route({"B": 3}, {"A": 1})}
SWAP = cell_of(CROSSING, places=1)
FLOW = {"P": route({"A": 1}, {"B": 5}, quantity=2, lot=1), "Q": route({"A": 1})}
BLOCKING, BUFFER = cell_of(FLOW, places=1), cell_of(FLOW, places={"A": 1, "B": 2})
FLOWING = "P x A 0 1, P y B 1 6, P#2 x A 1 2, P#2 y B 6 11"
STAYING = cell_of({"P": route({"A": 1}, {"A": 1}), "Q": route({"A": 1})}, places=1)
PASSING = cell_of({"P": route({"A": 1}, {"B": 1}), "Q": route({"A": 0}, release=1)}, places=1)
CARRIED = cell_of(CROSSING, places=1, travel=travel("A", "B"), robots=2)
TWO = {"P": route({"A": 2}, quantity=2, lot=1, due=5, weight=2)}
DEPOT = cell_of(TWO, places=1, depot="D", travel=travel("A", "B", "D"), robots=2)
RETURNING = replace(DEPOT, transport=replace(DEPOT.transport, return_to_depot=True))
RETURNED = "R1 P D A 0 1, R2 P#2 D A 3 4, R1 P A D 4 5, R2 P#2 A D 6 7"


@pytest.mark.parametrize(
    ("cell", "work", "trips", "fault"),
    [
        (LOTS, "P x A 0 6, P#2 x A 6 10", "", None),
        (LOTS, "P x A 0 6, P#2 x A 6 12", "", "takes 4, not 6"),
        (LOTS, "P x A 0 6", "", "P#2's operation x is missing"),
        (SET_UPS, "P x A 3 4, P#2 x A 4 5, Q x A 7 8", "", None),
        (SET_UPS, "P x A 2 3, P#2 x A 4 5, Q x A 7 8", "", "needs 3"),
        (SET_UPS, "P x A 3 4, P#2 x A 4 5, Q x A 6 7", "", "needs 2"),
        (SET_UPS, "P x A 3 4, Q x A 6 7, P#2 x A 9 10", "", "needs 3"),
        (ORDERS, "a x A 3 4, b x A 4 5, b y A 7 8, a y A 8 9", "", None),
        (ORDERS, "a x A 3 4, b x A 4 5, b y A 5 6, a y A 8 9", "", "needs 2"),
        (FAMILIES, "P x A 2 3, Q x A 8 9", "", None),
        (FAMILIES, "Q x A 1 2, P x A 2 3", "", None),
        (FAMILIES, "P x A 1 2, Q x A 8 9", "", "needs 2"),
        (FAMILIES, "P x A 2 3, Q x A 7 8", "", "needs 5"),
        (CLOSED, "P x A 5 8", "", None),
        (CLOSED, "P x A 10 13", "", None),
        (CLOSED, "P x A 4 7", "", "needs 2"),
        (CLOSED, "P x A 6 9", "", "while A is closed, at 8"),
        (CLOSED, "P x A 6 11", "", "while A is closed, at 8"),
        (PAUSING, "P x A 6 11", "", None),
        (PAUSING, "P x A 6 10.5", "", "takes 3, not 2.5"),
        (PAUSING, "P x A 9 13", "", "while A is closed, at 9"),
        (PAUSING, "P x A 5 10", "", "while A is closed"),
        (SHIFTS, "P x A 234000 241200", "", None),
        (SHIFTS, "P x A 0 7200", "", "while A is closed, at 3600"),
        (SHIFTS, "P x A 61200 68400", "", "while A is closed"),
        (SHIFTS, "P x A 0 1e300", "", "while A is closed"),
        (replace(SHIFTS, pausing=True), "P x A 0 237600", "", None),
        (replace(SHIFTS, pausing=True), "P x A 0 1e300", "", "takes 7200"),
        (SWAP, "P x A 0 1, Q x B 0 3, P y B 3 4, Q y A 3 4", "", None),
        (SWAP, "P x A 0 1, Q x B 0 3, P y B 4 5, Q y A 3 4", "", "A has 1 place, but at 3"),
        (SWAP, "P x A 0 1, Q x B 0 3, P y B 4 5 3, Q y A 3 4", "", None),
        (SWAP, "P x A 0 1, Q x B 0 3, P y B 3 4 1, Q y A 3 4", "", "B has 1 place, but at 1"),
        (BLOCKING, f"{FLOWING}, Q x A 6 7", "", None),
        (BLOCKING, f"{FLOWING}, Q x A 2 3", "", "holds P#2"),
        (BLOCKING, f"{FLOWING}, Q x A 6 7 5", "", "holds P#2"),
        (BUFFER, f"{FLOWING} 2, Q x A 2 3", "", None),
        (BUFFER, f"{FLOWING}, Q x A 2 3", "", "holds P#2"),
        (BUFFER, f"{FLOWING} 1.5, Q x A 2 3", "", "arrives before the part is ready at 2"),
        (BUFFER, f"{FLOWING} 7, Q x A 7 8", "", "starts before the part arrives"),
        (BUFFER, f"{FLOWING} nan, Q x A 2 3", "", "impossible time"),
        (STAYING, "P x A 0 1, P y A 1 2, Q x A 2 3", "", None),
        (STAYING, "P x A 0 1, Q x A 1 2, P y A 2 3", "", "has 1 place"),
        (PASSING, "P x A 0 1, Q x A 3 3, P y B 3 4", "", None),
        (PASSING, "P x A 1 2, Q x A 1 1, P y B 3 4", "", None),
        (PASSING, "P x A 0 1, Q x A 2 2, P y B 3 4", "", "has 1 place"),
        (PASSING, "P x A 1 2, Q x A 1 1 0, P y B 3 4", "", "before the part is ready at 1"),
        (CARRIED, "P x A 0 1, Q x B 0 3, P y B 3 4, Q y A 4 5", "R1 P A B 2 3, R1 Q B A 3 4", None),
        (
            CARRIED,
            "P x A 0 1, Q x B 0 3, P y B 3 4, Q y A 4 5",
            "R1 P A B 1 2, R2 Q B A 3 4",
            "B h",
        ),
        (DEPOT, "P x A 1 3, P#2 x A 3 5", "R1 P D A 0 1, R2 P#2 D A 2 3", None),
        (DEPOT, "P x A 1 3, P#2 x A 3 5", "R1 P D A 0 1, R2 P#2 D A 1 2", "has 1 place"),
        (DEPOT, "P x A 1 3, P#2 x A 3 5", "R1 P D A 0 1, R2 P#2 D A 1 3", "takes 1, not 2"),
        (RETURNING, "P x A 1 3, P#2 x A 4 6", RETURNED, None),
        (RETURNING, "P x A 1 3, P#2 x A 4 6", RETURNED.replace("4 5", "5 6"), "has 1 place"),
    ],
)
def test_a_schedule_passes_just_if_it_keeps_the_rule(cell, work, trips, fault):
    faults = check(cell, schedule(work, trips))
    assert fault in "\n".join(faults) if fault else faults == []


def test_a_machine_that_reports_may_overrun_but_not_begin_while_closed():
    assert check(CLOSED, schedule("P x A 5 9"), driven=True, timed=False) == []
    assert "closed" in check(CLOSED, schedule("P x A 9 12"), driven=True, timed=False)[0]


def test_a_start_tells_the_last_work_and_the_places_in_use():
    def faults(**state):
        cell = replace(SET_UPS, places={"A": 1}, start=Start("A", **state))
        return check(cell, schedule("P x A 0 1, P#2 x A 1 2, Q x A 4 5"))

    same = {"A": ("P", "x", None)}
    assert faults(last_work=same) == []
    assert "needs 3" in faults(last_work={"A": ("Q", "x", None)})[0]
    assert "another lot" in faults(last_work=same, places_held={"A": (0.5,)})[0]


def test_an_order_is_late_once_by_its_last_lot_and_its_return():
    done = schedule("P x A 1 3, P#2 x A 4 6", RETURNED)
    assert measure(RETURNING, done).tardiness == 4
    assert measure(DEPOT, replace(done, trips=done.trips[:2])).tardiness == 2
    assert "the schedule gives 4" in check_claims(RETURNING, done, [("tardiness", 2)])[0]
    assert measure(LOTS, schedule("P x A 0 6, P#2 x A 6 10")).tardiness is None
