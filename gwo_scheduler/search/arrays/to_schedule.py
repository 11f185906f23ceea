"""From a task list, or genes, back to a schedule with names."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.model.checker.check import check
from gwo_scheduler.model.schedule import (
    Metrics,
    Result,
    Schedule,
    ScheduledOperation,
    Trip,
    measure,
)
from gwo_scheduler.search.arrays.compilation import Record, Records
from gwo_scheduler.search.arrays.from_cell import Encoding
from gwo_scheduler.search.arrays.rules.board import new_board
from gwo_scheduler.search.arrays.rules.decoder import played
from gwo_scheduler.search.arrays.rules.rule_arrays import Rules
from gwo_scheduler.search.arrays.shop import Shop
from gwo_scheduler.search.arrays.task_list import WORST, timed


def checked_result(encoding: Encoding, tasks: Records, value: int, bound: int) -> Result:
    """The schedule, once the independent check agrees with what the search says of it."""
    cell, schedule = encoding.cell, read_out(encoding, tasks)
    result = Result(
        schedule,
        encoding.objective,
        measure(cell, schedule),
        lower_bound=encoding.value(bound),
        status="optimal" if value <= bound else "feasible",
    )
    faults = check(cell, schedule)
    tolerance = 1e-5 + (encoding.value(1) if encoding.objective == "tardiness" else 0)
    if not math.isclose(result.value, encoding.value(value), rel_tol=1e-9, abs_tol=tolerance):
        faults.append(f"its value is {result.value}, not {encoding.value(value)}")
    if value < bound:
        faults.append(f"it beats the lower bound {result.lower_bound}")
    if faults:
        raise RuntimeError(f"a bug in the search gave a faulty schedule: {faults[0]}")
    return result


def empty_result(objective: str) -> Result:
    """For a cell with nothing left to do."""
    return Result(Schedule((), ()), objective, Metrics(0.0, 0.0, 0.0), status="optimal")


def score_of(encoding: Encoding, tasks: Records) -> Record:
    shop, rules = encoding.shop, encoding.rules
    return played(shop, rules, new_board(shop, rules), tasks) if rules else timed(shop, tasks)[1]


class Entry(NamedTuple):
    """An operation or a loaded trip, in ticks."""

    part: int
    option: int
    start: int
    end: int
    origin: int
    robot: int | None  # its lane
    arrives: int | None = None


def entries_of(encoding: Encoding, tasks: Records) -> list[Entry]:
    """In an order in which each part, machine and robot could do them."""
    shop, rules = encoding.shop, encoding.rules
    return [*(_played_entries(encoding, rules, tasks) if rules else _listed_entries(shop, tasks))]


def _listed_entries(shop: Shop, tasks: Records) -> Iterator[Entry]:
    starts, _ = timed(shop, tasks)
    for task, start in zip(tasks.tolist(), starts.tolist(), strict=True):
        duration, part, lane, origin, _, option, is_trip = task
        yield Entry(part, option, start, start + duration, origin, lane if is_trip else None)


def _played_entries(encoding: Encoding, rules: Rules, genes: Records) -> Iterator[Entry]:
    shop, board = encoding.shop, new_board(encoding.shop, rules)
    if played(shop, rules, board, genes)["makespan"] == WORST:
        raise InputError("no plan was found that gets the lots past each other: machines are full")
    tells_arrivals = bool(encoding.cell.places) and not shop.robots
    arrivals: dict[int, int] = {}
    for start, end, lot, option, is_work, origin, robot in board.log.tolist():
        if not is_work:
            # A lot that enters the cell takes its place as late as it can.
            if tells_arrivals and origin:
                arrivals[lot] = end
            if option >= 0 and robot >= 0:
                yield Entry(lot, option, start, end, origin, shop.first_robot + robot)
                if encoding.option_names[option].operation is None:  # as a task list has it
                    yield Entry(lot, option, end, end, origin, None)
        elif option >= 0:
            arrives = arrivals.get(lot, start) if tells_arrivals else None
            yield Entry(lot, option, start, end, origin, None, arrives)


def _lot_names(encoding: Encoding, entries: Sequence[Entry]) -> list[str]:
    """Per part of the shop. An order's equal lots take their names in the order of their starts."""
    parts, names = encoding.parts, [part.name for part in encoding.parts]
    starts: dict[int, int] = {}
    for entry in entries:
        starts.setdefault(entry.part, entry.start)
    alike: defaultdict[tuple[str, int], list[int]] = defaultdict(list)
    for index, part in enumerate(() if encoding.cell.start else parts):
        alike[part.order, part.pieces].append(index)
    for lots in alike.values():
        by_start = sorted(lots, key=lambda index: starts.get(index, WORST))
        for index, namesake in zip(by_start, lots, strict=True):
            names[index] = parts[namesake].name
    return names


def read_out(encoding: Encoding, tasks: Records) -> Schedule:
    cell, shop, time = encoding.cell, encoding.shop, encoding.time
    entries = entries_of(encoding, tasks)
    lot_names = _lot_names(encoding, entries)
    stations = ("", *cell.stations, cell.start.robot_place if cell.start else "")  # the grip last
    places = shop.options["station"].tolist()
    robots: dict[int, tuple[str, int, int]] = {}  # by lane: its name, free time and place
    operations, trips = [], []
    for part_index, option, start, end, origin, lane, arrives in entries:
        part, name = lot_names[part_index], encoding.option_names[option]
        station = stations[places[option]]
        if lane is not None:
            if lane not in robots:
                free, place = shop.starts[lane].tolist()
                robots[lane] = (f"R{len(robots) + 1}", free, place)
            robot, free, place = robots[lane]
            pick_up = stations[origin]
            if origin == shop.grip:
                start += encoding.loading
            elif place not in (0, origin):
                arrival = free + shop.changeover[place, origin]
                trips.append(Trip(robot, None, stations[place], pick_up, time(free), time(arrival)))
            trips.append(Trip(robot, part, pick_up, station, time(start), time(end)))
            robots[lane] = (robot, end, places[option])
        elif name.operation is not None:
            times = (time(start), time(end), None if arrives is None else time(arrives))
            operations.append(
                ScheduledOperation(part, name.operation, station, name.tool, name.tad, *times)
            )
    return Schedule(
        tuple(sorted(operations, key=lambda entry: (entry.start, entry.end))),
        tuple(sorted(trips, key=lambda trip: (trip.start, trip.end))),
    )
