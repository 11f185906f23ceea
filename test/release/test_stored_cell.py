"""The release's cell, floor and schedule mean what they did. `check` tells what a cell holds."""

import json
from dataclasses import replace
from itertools import permutations, product

import pytest
from release.lone_part import tightest_schedule
from release.recorded import RELEASE, recorded

from gwo_scheduler import check, load_cell, load_schedule
from gwo_scheduler.cli.main import main
from khepera_driver.navigation.floor_yaml import load_floor

FACTS = recorded("meaning/cell")
PARTS = FACTS["parts"]


@pytest.fixture(scope="module")
def cell():
    return load_cell(RELEASE / "cell.yaml")


def every_route(part):
    ways = PARTS[part]["ways"]
    for order in map(str.split, PARTS[part]["orders"]):
        for chosen in product(*(ways[name] for name in order)):
            yield list(zip(order, chosen, strict=True))


def passes(cell, part, steps, facts=FACTS):
    return not check(cell.with_parts([part]), tightest_schedule(facts, part, steps))


def test_the_cell_has_its_names(cell):
    for key in ("name", "note", "objective"):
        assert getattr(cell, key) == FACTS[key]
    assert list(cell.machines) == FACTS["machines"]
    assert [part.name for part in cell.parts] == list(PARTS)


def test_every_operation_and_trip_takes_its_time(cell):
    driven = set()
    for part in PARTS:
        for steps in every_route(part):
            schedule = tightest_schedule(FACTS, part, steps)
            assert check(cell.with_parts([part]), schedule) == []
            driven |= {(trip.origin, trip.destination) for trip in schedule.trips}
    assert driven == set(permutations(FACTS["travel"], 2))


@pytest.mark.parametrize("part", PARTS)
def test_no_other_order_is_allowed(cell, part):
    ways = PARTS[part]["ways"]
    orders = (order for size in range(len(ways)) for order in permutations(ways, size + 1))
    allowed = [o for o in orders if passes(cell, part, [(name, ways[name][0]) for name in o])]
    assert sorted(map(" ".join, allowed)) == PARTS[part]["orders"]


@pytest.mark.parametrize("part", PARTS)
def test_no_other_way_is_allowed(cell, part):
    known = [way for each in PARTS.values() for ways in each["ways"].values() for way in ways]
    machines, tools, tads, _ = map(set, zip(*known, strict=True))
    for name, ways in PARTS[part]["ways"].items():
        steps = next(dict(route) for route in every_route(part) if name in dict(route))
        for way in map(list, product(machines, tools, tads, {way[-1] for way in ways})):
            assert passes(cell, part, (steps | {name: way}).items()) == (way in ways), (name, way)


@pytest.mark.parametrize("key", ["tool_change_time", "setup_time", "handling"])
def test_no_less_time_will_do(cell, key):
    hasty = FACTS | {key: FACTS[key] - 0.01}
    assert not all(passes(cell, "bracket", steps, hasty) for steps in every_route("bracket"))


def test_a_part_waits_for_its_release(cell):
    hasty = FACTS | {"parts": {"shaft": {"release": PARTS["shaft"]["release"] - 0.01}}}
    assert not passes(cell, "shaft", next(every_route("shaft")), hasty)


def test_a_part_returns_to_the_depot(cell):
    schedule = tightest_schedule(FACTS, "pin", next(every_route("pin")))
    assert check(cell.with_parts(["pin"]), replace(schedule, trips=schedule.trips[:-1]))


def test_the_floor_has_its_geometry():
    def pose(at):
        return [round(number, 9) for number in (at.x, at.y, at.heading)]

    def outline(corners):
        return [[round(x, 9), round(y, 9)] for x, y in corners]

    floor = load_floor(RELEASE / "floor.yaml")
    assert recorded("meaning/floor") == {
        "table": outline(floor.boundary),
        "home": pose(floor.home),
        "stations": {
            name: {"stop": pose(station.pose), "machine": outline(station.footprint)}
            for name, station in floor.stations.items()
        },
        "obstacles": [outline(obstacle) for obstacle in floor.obstacles],
    }


def test_the_schedule_has_every_field(cell):
    stored, schedule = recorded("schedule"), load_schedule(RELEASE / "schedule.json")
    names = {"from": "origin", "to": "destination"}
    for kind in ("operations", "trips"):
        for entry, read in zip(stored[kind], getattr(schedule, kind), strict=True):
            assert {key: getattr(read, names.get(key, key)) for key in entry} == entry
    assert check(cell, schedule) == []


def test_the_schedule_has_the_figures_that_it_claims(tmp_path):
    def status(schedule):
        (tmp_path / "plan.json").write_text(json.dumps(schedule))
        return main(["check", str(RELEASE / "cell.yaml"), str(tmp_path / "plan.json")])

    stored = recorded("schedule")
    assert status(stored) == 0
    assert status(stored | {"value": stored["value"] + 1}) == 1
    for name, value in stored["metrics"].items():
        assert status(stored | {"metrics": stored["metrics"] | {name: value + 1}}) == 1
