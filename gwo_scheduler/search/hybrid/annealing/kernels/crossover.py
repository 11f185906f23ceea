"""Recombination by order: a child begins as one schedule does, and goes on as another does."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gwo_scheduler.search.arrays.compilation import Record, Records, bundle, inner, kernel, signed
from gwo_scheduler.search.arrays.randomness import below, uniform
from gwo_scheduler.search.arrays.shop import Shop, record_type
from gwo_scheduler.search.arrays.task_list import (
    LANE,
    SCORE,
    TASK,
    append_operation,
    begin_list,
    copy_score,
    copy_task,
    needs_trip,
    set_trip,
    tally,
    task_capacity,
)
from gwo_scheduler.search.hybrid.annealing.kernels.wolf_arrays import energy

STANDING = record_type(
    begun=np.int64,  # how many of the part's operations the first parent has fixed
    matched=np.int64,  # how many of the second parent's first operations are among those, or -1
    delivered=np.int64,  # the option that it has been carried to and waits for, or -1
)
_NEW, _BEGUN, _DONE = 0, 1, 2


@bundle
class Nursery(NamedTuple):
    """One thread's working memory."""

    tasks: Records
    scores: Records  # one record
    lanes: Records
    standings: Records  # per part
    stages: NDArray[np.int8]  # per operation


def new_nursery(shop: Shop) -> Nursery:
    return Nursery(
        tasks=np.zeros(task_capacity(shop), TASK),
        scores=np.zeros(1, SCORE),
        lanes=np.zeros(shop.lanes, LANE),
        standings=np.zeros(len(shop.parts), STANDING),
        stages=np.zeros(len(shop.operations), np.int8),
    )


@kernel
def cross(
    shop: Shop,
    nursery: Nursery,
    wolves: Records,
    scores: Records,
    tasks: Records,
    first: Records,
    second: Records,
    tries: int,
) -> None:
    """Gives `wolves[0]` the best of several children, if it beats its `tasks` and `scores[0]`."""
    wolf, child = wolves[0], nursery.scores[0]
    least_cut = 0  # keeps the trip from the grip the robot's first
    while shop.grip and (least_cut == 0 or not first[least_cut - 1].is_trip):
        least_cut += 1
    for _ in range(tries):
        cut = max(least_cut, int(len(first) * (0.1 + 0.8 * uniform(wolf))))
        _make_child(shop, nursery, first, second, cut, below(wolf, shop.robots))
        if energy(wolf, child) < energy(wolf, scores[0]):
            copy_score(scores[0], child)
            for index in range(child.length):
                copy_task(tasks[index], nursery.tasks[index])
    wolf.evaluations += tries


@inner
def _make_child(
    shop: Shop, nursery: Nursery, first: Records, second: Records, cut: int, rotation: int
) -> None:
    """A part whose beginning doesn't fit the second parent's plan goes on as in the first."""
    standings, stages = nursery.standings, nursery.stages
    begin_list(shop, nursery.lanes, nursery.scores[0])
    for part in range(len(standings)):
        standings[part].begun = standings[part].matched = 0
        standings[part].delivered = -1
    for operation in range(len(stages)):
        stages[operation] = _NEW
    for index in range(cut):
        operation = shop.options[first[index].option].operation
        standings[first[index].part].begun += stages[operation] == _NEW
        _adopt(shop, nursery, first[index], 0)
    for index in range(len(second)):
        standing = standings[second[index].part]
        if not second[index].is_trip and 0 <= standing.matched < standing.begun:
            fits = stages[shop.options[second[index].option].operation] != _NEW
            standing.matched = standing.matched + 1 if fits else -1

    # The two lists are each nearly in order of time, so they are merged in proportion.
    index, other = cut, 0
    while index < len(first) or other < len(second):
        from_first = other == len(second) or index * len(second) < other * len(first)
        task = first[index] if from_first else second[other]
        index += from_first
        other += not from_first
        if from_first != (standings[task.part].matched == standings[task.part].begun):
            _adopt(shop, nursery, task, 0 if from_first else rotation)


@inner
def _adopt(shop: Shop, nursery: Nursery, task: Record, rotation: int) -> None:
    """Appends a parent's task if it is still to do. Robots are alike, so they may be renumbered."""
    standing, lanes, score = nursery.standings[task.part], nursery.lanes, nursery.scores[0]
    option = signed(task.option)
    operation, origin = shop.options[option].operation, signed(lanes[task.part].place)
    if not task.is_trip and nursery.stages[operation] != _DONE:
        option = option if standing.delivered < 0 else standing.delivered
        append_operation(shop, lanes, nursery.tasks, score, option)
        nursery.stages[operation], standing.delivered = _DONE, -1
    elif nursery.stages[operation] == _NEW and needs_trip(shop, origin, option):
        trip = nursery.tasks[score.length]
        set_trip(shop, trip, origin, option)
        trip.resource = (
            shop.first_robot + (task.resource - shop.first_robot + rotation) % shop.robots
        )
        if shop.relaxed:
            trip.resource = task.part
        tally(shop, lanes, trip, score)
        lanes[task.part].place = trip.exit
        nursery.stages[operation], standing.delivered = _BEGUN, option
