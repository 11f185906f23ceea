"""From a task list back to a schedule with names."""

import numpy as np

from gwo_scheduler.model.schedule import Schedule, ScheduledOperation, Trip
from gwo_scheduler.search.compiled import Records
from gwo_scheduler.search.encoding import Encoding
from gwo_scheduler.search.tasks import LANE, SCORE, time_tasks


def read_out(encoding: Encoding, tasks: Records) -> Schedule:
    cell, shop, time = encoding.cell, encoding.shop, encoding.time
    starts = np.zeros(len(tasks), np.int64)
    time_tasks(shop, np.zeros(shop.lanes, LANE), tasks, np.zeros(1, SCORE), starts)
    stations = ("", *cell.stations)
    robots: dict[int, tuple[str, int, int]] = {}  # by lane: its name, place and free time
    operations, trips = [], []
    for task, start in zip(tasks.tolist(), starts.tolist(), strict=True):
        duration, part_index, lane, origin, destination, option, is_trip = task
        part, end = cell.parts[part_index].name, start + duration
        name = encoding.option_names[option]
        if is_trip:
            robot, place, free = robots.get(lane, (f"R{len(robots) + 1}", shop.depot or origin, 0))
            pick_up = stations[origin]
            if place != origin:
                arrival = free + shop.changeover[place, origin]
                trips.append(Trip(robot, None, stations[place], pick_up, time(free), time(arrival)))
            trips.append(Trip(robot, part, pick_up, stations[destination], time(start), time(end)))
            robots[lane] = (robot, destination, end)
        elif name.operation is not None:
            machine = stations[lane - len(cell.parts)]
            operations.append(
                ScheduledOperation(
                    part, name.operation, machine, name.tool, name.tad, time(start), time(end)
                )
            )
    return Schedule(
        tuple(sorted(operations, key=lambda entry: (entry.start, entry.end))),
        tuple(sorted(trips, key=lambda trip: (trip.start, trip.end))),
    )
