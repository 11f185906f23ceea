"""From a task list back to a schedule with names."""

import math

from gwo_scheduler.model.checker.check import check
from gwo_scheduler.model.schedule import (
    Metrics,
    Result,
    Schedule,
    ScheduledOperation,
    Trip,
    measure,
)
from gwo_scheduler.search.arrays.compilation import Records
from gwo_scheduler.search.arrays.from_cell import Encoding
from gwo_scheduler.search.arrays.task_list import timed


def checked_result(encoding: Encoding, tasks: Records, value: int, bound: int) -> Result:
    """The schedule, once the independent check agrees with what the search says of it."""
    cell, schedule = encoding.cell, _read_out(encoding, tasks)
    result = Result(
        schedule,
        encoding.objective,
        measure(cell, schedule),
        lower_bound=encoding.time(bound),
        status="optimal" if value <= bound else "feasible",
    )
    faults = check(cell, schedule)
    if not math.isclose(result.value, encoding.time(value), rel_tol=1e-9, abs_tol=1e-5):
        faults.append(f"its value is {result.value}, not {encoding.time(value)}")
    if value < bound:
        faults.append(f"it beats the lower bound {result.lower_bound}")
    if faults:
        raise RuntimeError(f"a bug in the search gave a faulty schedule: {faults[0]}")
    return result


def empty_result(objective: str) -> Result:
    """For a cell with nothing left to do."""
    return Result(Schedule((), ()), objective, Metrics(0.0, 0.0, 0.0), status="optimal")


def _read_out(encoding: Encoding, tasks: Records) -> Schedule:
    cell, shop, time = encoding.cell, encoding.shop, encoding.time
    starts, _ = timed(shop, tasks)
    stations = ("", *cell.stations, cell.start.robot_place if cell.start else "")  # the grip last
    robots: dict[int, tuple[str, int, int]] = {}  # by lane: its name, free time and place
    operations, trips = [], []
    for task, start in zip(tasks.tolist(), starts.tolist(), strict=True):
        duration, part_index, lane, origin, destination, option, is_trip = task
        part, end = encoding.parts[part_index].name, start + duration
        name = encoding.option_names[option]
        if is_trip:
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
            trips.append(Trip(robot, part, pick_up, stations[destination], time(start), time(end)))
            robots[lane] = (robot, end, destination)
        elif name.operation is not None:
            machine = stations[lane - len(shop.parts)]
            operations.append(
                ScheduledOperation(
                    part, name.operation, machine, name.tool, name.tad, time(start), time(end)
                )
            )
    return Schedule(
        tuple(sorted(operations, key=lambda entry: (entry.start, entry.end))),
        tuple(sorted(trips, key=lambda trip: (trip.start, trip.end))),
    )
