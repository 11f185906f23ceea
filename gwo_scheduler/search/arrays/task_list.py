"""The task list: every algorithm's form of a schedule.

A task is an operation or a loaded trip. It occupies two lanes, its part and its resource, and
starts as soon as the tasks listed before it on those lanes allow. Empty trips are changeovers.
"""

import numpy as np
from numpy.typing import NDArray

from gwo_scheduler.search.arrays.compilation import Record, Records, inner, kernel, signed
from gwo_scheduler.search.arrays.shop import Shop, record_type

# Unsigned indices spare the compiled code a test for negative ones.
TASK = record_type(
    duration=np.int64,
    part=np.uint32,
    resource=np.uint32,
    entry=np.uint32,  # the place its resource must be at
    exit=np.uint32,  # the place it leaves its resource at
    option=np.uint32,  # of the operation that it is, or that it leads to
    is_trip=np.uint32,
)
LANE = record_type(free=np.int64, place=np.uint32, upcoming=np.uint32)
# `work` is machines' time, changeovers included.
SCORE = record_type(makespan=np.int64, driving=np.int64, work=np.int64, length=np.int64)
WORST = 2**62  # in ticks: more than any schedule takes


def task_capacity(shop: Shop) -> int:
    return len(shop.operations) * (2 if shop.robots else 1)


@inner
def copy_task(target: Record, source: Record) -> None:
    target.duration = source.duration
    target.part = source.part
    target.resource = source.resource
    target.entry = source.entry
    target.exit = source.exit
    target.option = source.option
    target.is_trip = source.is_trip


@inner
def copy_score(target: Record, source: Record) -> None:
    target.makespan = source.makespan
    target.driving = source.driving
    target.work = source.work
    target.length = source.length


@inner
def set_operation(shop: Shop, task: Record, option: int) -> None:
    chosen = shop.options[option]
    task.duration = chosen.time
    task.part = shop.operations[chosen.operation].part
    task.resource = len(shop.parts) + chosen.station
    task.entry = task.exit = chosen.set_up
    task.option = option
    task.is_trip = 0


@inner
def set_trip(shop: Shop, task: Record, origin: int, option: int) -> None:
    """The trip to an operation. The caller chooses its robot."""
    chosen = shop.options[option]
    task.duration = shop.changeover[origin, chosen.station] + shop.handling
    task.part = shop.operations[chosen.operation].part
    task.entry = origin
    task.exit = chosen.station
    task.option = option
    task.is_trip = 1


@inner
def needs_trip(shop: Shop, origin: int, option: int) -> bool:
    return shop.robots > 0 and origin != 0 and origin != shop.options[option].station


@inner
def reset_lanes(shop: Shop, lanes: Records) -> None:
    for index in range(shop.lanes):
        lanes[index].free = shop.starts[index].free
        lanes[index].place = shop.starts[index].place


@inner
def perform(shop: Shop, lanes: Records, task: Record) -> tuple[int, int, int]:
    """Appends the task to its lanes. Returns its end, and the driving and work that it adds."""
    resource, part = lanes[task.resource], lanes[task.part]
    changeover = shop.changeover[resource.place, task.entry]
    end = max(part.free, resource.free + changeover) + task.duration
    resource.free = part.free = end
    resource.place = task.exit
    driving, work = effort(shop, task, changeover)
    return end, driving, work


@inner
def effort(shop: Shop, task: Record, changeover: int) -> tuple[int, int]:
    """The driving and the work of a task with the changeover before it."""
    driving = task.duration - shop.handling + shop.count_empty * changeover
    return (driving if task.is_trip else 0), (0 if task.is_trip else task.duration + changeover)


@inner
def append_operation(
    shop: Shop, lanes: Records, tasks: Records, score: Record, option: int
) -> None:
    """Lists an operation, after its trip if it needs one."""
    _deliver(shop, lanes, tasks, score, option)
    set_operation(shop, tasks[score.length], option)
    tally(shop, lanes, tasks[score.length], score)


@inner
def _deliver(shop: Shop, lanes: Records, tasks: Records, score: Record, option: int) -> None:
    part = lanes[shop.operations[shop.options[option].operation].part]
    if needs_trip(shop, signed(part.place), option):
        trip = tasks[score.length]
        set_trip(shop, trip, signed(part.place), option)
        choose_robot(shop, lanes, trip)
        tally(shop, lanes, trip, score)
    part.place = shop.options[option].station


@inner
def choose_robot(shop: Shop, lanes: Records, trip: Record) -> None:
    """The one that can start first."""
    trip.resource = trip.part
    best_start = best_empty = WORST
    for robot in range(shop.lanes if shop.relaxed else shop.first_robot, shop.lanes):
        empty = shop.changeover[lanes[robot].place, trip.entry]
        start = max(lanes[trip.part].free, lanes[robot].free + empty)
        if start < best_start or (start == best_start and empty < best_empty):
            best_start, best_empty, trip.resource = start, empty, robot


@inner
def tally(shop: Shop, lanes: Records, task: Record, score: Record) -> int:
    """Performs the task and adds it to the score. Returns its start."""
    end, driving, work = perform(shop, lanes, task)
    score.makespan = max(score.makespan, end)
    score.driving += driving
    score.work += work
    score.length += 1
    return int(end - task.duration)


@inner
def begin_list(shop: Shop, lanes: Records, score: Record) -> None:
    reset_lanes(shop, lanes)
    score.makespan = score.driving = score.work = score.length = 0


def listed(shop: Shop, steps: NDArray[np.int64]) -> Records:
    """The list for rows of (option, 1 for the trip to it or 0 for its operation).

    A trip that isn't needed is left out.
    """
    tasks, scores = np.zeros(task_capacity(shop), TASK), np.zeros(1, SCORE)
    _list_steps(shop, np.zeros(shop.lanes, LANE), tasks, scores, steps)
    return tasks[: scores[0]["length"]]


@kernel
def _list_steps(
    shop: Shop, lanes: Records, tasks: Records, scores: Records, steps: NDArray[np.int64]
) -> None:
    begin_list(shop, lanes, scores[0])
    for index in range(len(steps)):
        if steps[index, 1]:
            _deliver(shop, lanes, tasks, scores[0], steps[index, 0])
        else:
            append_operation(shop, lanes, tasks, scores[0], steps[index, 0])


def timed(shop: Shop, tasks: Records) -> tuple[NDArray[np.int64], Record]:
    """Each task's start, and the list's score."""
    starts, scores = np.zeros(len(tasks), np.int64), np.zeros(1, SCORE)
    _time_tasks(shop, np.zeros(shop.lanes, LANE), tasks, scores, starts)
    return starts, scores[0]


@kernel
def _time_tasks(
    shop: Shop, lanes: Records, tasks: Records, scores: Records, starts: NDArray[np.int64]
) -> None:
    begin_list(shop, lanes, scores[0])
    for index in range(len(tasks)):
        starts[index] = tally(shop, lanes, tasks[index], scores[0])
