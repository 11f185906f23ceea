"""Each way of corrupting a schedule must be caught, for its own reason."""

import itertools
from dataclasses import replace

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from gwo_scheduler import Cell, Schedule, check, load_cell, solve
from gwo_scheduler.model.cell import Start
from gwo_scheduler.model.checker.check import check_claims
from gwo_scheduler.model.schedule import ScheduledOperation, Trip
from shops import cells, orders, parts

CELL = """
format: 1
machines: [A, B]
depot: D
tool_change_time: 1
travel:
  to: [A, B, D]
  from: {A: [0, 2, 4], B: [3, 0, 4], D: [1, 1, 0]}
parts:
  P:
    plan: [cut, {either: [drill, punch]}, wash]
    operations:
      cut: [{tool: T1, tads: [+z], times: {A: 2}}]
      drill: {B: 3}
      punch: {B: 1}
      wash: {B: 1}
  Q:
    release: 6
    operations:
      cut: [{tool: T2, times: {A: 20}}]
"""
OPERATIONS = (
    ScheduledOperation("P", "cut", "A", "T1", "+z", 1, 3),
    ScheduledOperation("P", "drill", "B", None, None, 5, 8),
    ScheduledOperation("P", "wash", "B", None, None, 8, 9),
    ScheduledOperation("Q", "cut", "A", "T2", None, 10, 30),
)
TRIPS = (
    Trip("R1", "P", "D", "A", 0, 1),
    Trip("R1", "P", "A", "B", 3, 5),
    Trip("R1", None, "B", "D", 5, 9),
    Trip("R1", "Q", "D", "A", 9, 10),
)


@pytest.fixture
def cell(tmp_path):
    (tmp_path / "cell.yaml").write_text(CELL)
    return load_cell(tmp_path / "cell.yaml")


def edited(entries, index, **changes):
    """With no changes, the entry is dropped."""
    entry = [replace(entries[index], **changes)] if changes else []
    return (*entries[:index], *entry, *entries[index + 1 :])


def operation(index, **changes):
    return Schedule(edited(OPERATIONS, index, **changes), TRIPS)


def trip(index, **changes):
    return Schedule(OPERATIONS, edited(TRIPS, index, **changes))


def test_a_sound_schedule_passes(cell):
    assert check(cell, Schedule(OPERATIONS, TRIPS)) == []


@pytest.mark.parametrize(
    ("schedule", "reason"),
    [
        (operation(2), "wash is missing"),
        (operation(1), "lacks a branch"),
        (operation(2, operation="punch"), "alternative branches"),
        (operation(2, operation="drill", end=11), "more than once"),
        (operation(2, operation="paint"), "not in the cell"),
        (operation(2, machine="C"), "unknown machine"),
        (operation(2, machine="A"), "can't be done on A"),
        (operation(0, tool="T2"), "with tool T2"),
        (operation(0, tad="-z"), "TAD -z"),
        (operation(1, end=7), "takes 3, not 2"),
        (operation(2, start=7.5, end=8.5), "starts before its operation drill ends"),
        (operation(1, start=9, end=12), "must follow operation drill"),
        (operation(1, start=4, end=7), "arrives after the next operation starts"),
        (operation(3, start=2, end=22), "overlap on A"),
        (operation(3, start=3.5, end=23.5), "needs 1 to change over"),
        (operation(3, start=5, end=25), "before the part's release"),
        (operation(0, start=-1, end=1), "impossible times"),
        (operation(0, end=float("nan")), "impossible times"),
        (trip(1), "not carried from A to B"),
        (trip(2), "while the robot is at B"),
        (trip(1, start=2, end=4), "leaves before the part is ready"),
        (trip(2, end=8), "takes 4, not 3"),
        (trip(2, start=4, end=8), "before the robot's previous trip ends"),
        (trip(3, robot="R2"), "a robot that the cell lacks"),
        (trip(2, part="P"), "leads to no operation"),
        (trip(2, part="X"), "unknown part"),
        (trip(2, origin="Z"), "unknown station"),
        (trip(0), "must start at D"),
        (trip(3, part=None), "goes straight to its pick-up"),
    ],
)
def test_a_corruption_is_named(cell, schedule, reason):
    assert reason in "\n".join(check(cell, schedule))


def test_the_return_to_the_depot_and_handling_are_required_when_asked_for(cell):
    sound = Schedule(OPERATIONS, TRIPS)
    returning = replace(cell, transport=replace(cell.transport, return_to_depot=True))
    assert "P is not carried from B to D" in check(returning, sound)[0]
    slow = replace(cell, transport=replace(cell.transport, loading_time=1))
    assert "takes 2, not 1" in check(slow, sound)[0]


@pytest.mark.parametrize(
    ("start", "reason"),
    [
        (Start("B"), "must start at B"),
        (Start("D", robot_free=0.5), "before the robot is free at 0.5"),
        (Start("D", carried="Q"), "but it holds Q"),
        (Start("D", part_places={"Q": "B"}), "Q is not carried from B to A"),
        (Start("D", machine_free={"B": 6}), "before B is free at 6"),
        (Start("D", machine_free={"A": 0.5}, set_ups={"A": ("T2", None)}), "A needs 1 to change"),
    ],
)
def test_a_schedule_must_fit_the_start(cell, start, reason):
    assert reason in "\n".join(check(replace(cell, start=start), Schedule(OPERATIONS, TRIPS)))


# P is put down at B, lifted and put down there again, and only then taken to A.
DETOUR = (
    Trip("R1", "P", "D", "B", 0, 0.2),
    Trip("R1", None, "B", "A", 0.2, 0.3),
    Trip("R1", None, "A", "B", 0.3, 0.4),
    Trip("R1", "P", "B", "B", 0.4, 0.5),
    Trip("R1", "P", "B", "A", 0.5, 1),
    *TRIPS[1:],
)


def test_only_a_driven_schedule_may_make_detours(cell):
    assert check(cell, Schedule(OPERATIONS, DETOUR), driven=True) == []
    assert "P is not carried from D to A" in check(cell, Schedule(OPERATIONS, DETOUR))[0]


@pytest.mark.parametrize(
    ("trips", "reason"),
    [
        (edited(DETOUR, 1, part="P"), "starts while the part is at A"),
        (edited(DETOUR, 2), "starts while the robot is at A"),
        (edited(DETOUR, 4, end=2), "arrives after the next operation starts"),
        (edited(DETOUR, 5, start=2), "arrives after the next operation starts"),
        (edited(DETOUR, 5, part=None), "P is not carried from A to B"),
        ((*DETOUR, Trip("R1", "Q", "A", "B", 30, 32)), "leads to no operation"),
    ],
)
def test_a_detour_must_still_be_possible(cell, trips, reason):
    assert reason in "\n".join(check(cell, Schedule(OPERATIONS, trips), driven=True))


def test_an_unfinished_part_may_end_anywhere(cell):
    stopped = Schedule(OPERATIONS[:1], TRIPS[:2])
    assert check(cell, stopped, driven=True, unfinished=["P", "Q"]) == []
    assert check(cell, stopped, driven=True, unfinished=["P"]) == ["Q's operation cut is missing"]


def test_an_operation_may_be_short_only_if_untimed(cell):
    assert "takes 3, not 2" in check(cell, operation(1, end=7), driven=True)[0]
    assert check(cell, operation(1, end=7), driven=True, timed=False) == []


@given(part=parts("P", ["M"], 4))
def test_an_unfinished_part_passes_just_if_it_has_begun_a_plan(part):
    cell = Cell("one part", ("M",), (replace(part, release=0),))
    beginnings = {order[:length] for order in orders(part) for length in range(5)}
    entries = {
        each.name: ScheduledOperation("P", each.name, "M", way.tool, (*way.tads, None)[0], 0, 0)
        for each in part.operations
        for way in each.options
    }
    for length in range(5):
        for names in itertools.permutations(entries, length):
            schedule = Schedule(tuple(entries[name] for name in names), ())
            faults = check(cell, schedule, unfinished=["P"], timed=False)
            assert (faults == []) == (names in beginnings)


def test_a_false_claim_is_named(cell):
    claims = [("makespan", 30), ("loaded", 4), ("travel", 7)]
    assert check_claims(cell, Schedule(OPERATIONS, TRIPS), claims) == [
        "travel is stated as 7, but the schedule gives 8"
    ]


@given(cell=cells(), data=st.data())
def test_any_entry_of_a_random_schedule_is_missed_if_changed(cell, data):
    schedule = solve(cell, algorithm="ga", population=3, iterations=1).schedule
    kind = data.draw(st.sampled_from(["operations", "trips"]))
    entries = getattr(schedule, kind)
    assume(entries)
    index = data.draw(st.integers(0, len(entries) - 1))
    entry = entries[index]
    corruptions = [edited(entries, index, end=entry.end + 0.01), (*entries, entry)]
    if kind == "trips":
        corruptions.append(edited(entries, index))
    for corrupted in corruptions:
        assert check(cell, replace(schedule, **{kind: corrupted}))
