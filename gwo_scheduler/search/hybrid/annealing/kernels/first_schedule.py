"""A wolf's first schedule, by a greedy rule with some chance in it."""

import numpy as np
from numpy.typing import NDArray

from gwo_scheduler.search.arrays.compilation import Record, Records, inner, kernel, signed
from gwo_scheduler.search.arrays.randomness import below, uniform
from gwo_scheduler.search.arrays.shop import Shop
from gwo_scheduler.search.arrays.task_list import (
    WORST,
    append_operation,
    begin_list,
    choose_robot,
    needs_trip,
    tally,
)

# How many parts are weighed for each place in the list.
_CANDIDATES = 64


@kernel
def first_schedule(
    shop: Shop,
    wolves: Records,
    scores: Records,
    tasks: Records,
    lanes: Records,
    routings: NDArray[np.int64],
    unfinished: NDArray[np.int64],
    keep_options: bool,
) -> None:
    """Fills `tasks` and `scores[0]` for `wolves[0]`.

    `routings` holds options, part after part. Each row of `unfinished` is a part's range in it, and
    is used up.
    """
    wolf, score, count = wolves[0], scores[0], len(unfinished)
    begin_list(shop, lanes, score)
    while count:
        least, chosen, chosen_option = np.inf, 0, 0
        offset, candidates = below(wolf, count), min(count, _CANDIDATES)
        if shop.grip and score.length == 0:
            offset, candidates = 0, 1
        for step in range(candidates):
            row = (offset + step) % count
            first = routings[unfinished[row, 0]]
            end = first + 1
            if not keep_options:
                operation = shop.operations[shop.options[first].operation]
                first, end = signed(operation.first_option), signed(operation.end_option)
            quickest = shop.options[first].time
            for option in range(first, end):
                cost = _cost(shop, wolf, lanes, option, quickest)
                if cost < least:
                    least, chosen, chosen_option = cost, row, option
        append_operation(shop, lanes, tasks, score, chosen_option)
        unfinished[chosen, 0] += 1
        if unfinished[chosen, 0] == unfinished[chosen, 1]:
            count -= 1
            unfinished[chosen, 0], unfinished[chosen, 1] = (
                unfinished[count, 0],
                unfinished[count, 1],
            )


@inner
def _cost(shop: Shop, wolf: Record, lanes: Records, option: int, quickest: int) -> float:
    """When the operation could start, plus the time that it would waste."""
    way = shop.options[option]
    part, machine = lanes[shop.operations[way.operation].part], lanes[len(shop.parts) + way.station]
    ready, driving = part.free, 0
    if needs_trip(shop, signed(part.place), option):
        least = WORST
        loaded = shop.changeover[part.place, way.station] + shop.handling
        for robot in range(shop.first_robot, shop.lanes):
            empty = shop.changeover[lanes[robot].place, part.place]
            pick_up = max(part.free, lanes[robot].free + empty)
            if pick_up + empty < least:
                least, ready, driving = pick_up + empty, pick_up + loaded, empty + loaded
    start = max(ready, machine.free + shop.changeover[machine.place, way.set_up])
    waste = 2 * (way.time - quickest) + driving
    return float(
        wolf.makespan_weight * (start + waste + 0.5 * way.time * uniform(wolf))
        + wolf.driving_weight * driving
    )


@kernel
def assign_robots(shop: Shop, scores: Records, tasks: Records, lanes: Records) -> None:
    """Hands out the list's trips anew, and fills `scores[0]`."""
    begin_list(shop, lanes, scores[0])
    for index in range(len(tasks)):
        if tasks[index].is_trip:
            choose_robot(shop, lanes, tasks[index])
        tally(shop, lanes, tasks[index], scores[0])
