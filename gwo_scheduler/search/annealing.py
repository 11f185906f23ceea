"""The local search that improves a wolf: simulated annealing along the sweep."""

from typing import NamedTuple

import numpy as np

from gwo_scheduler.search.compiled import Record, Records, inner, kernel
from gwo_scheduler.search.order_moves import exchange, hasten, postpone
from gwo_scheduler.search.randomness import uniform
from gwo_scheduler.search.route_moves import reroute
from gwo_scheduler.search.shop import Shop, record_type
from gwo_scheduler.search.sweep import Sweep, advance, rewind, store, try_window
from gwo_scheduler.search.tasks import copy_task

WOLF = record_type(
    stream=np.uint64,
    cursor=np.int64,  # where its last turn ended
    evaluations=np.int64,
    makespan_weight=np.float64,
    driving_weight=np.float64,
    work_weight=np.float64,
    temperature=np.float64,
)


class Pack(NamedTuple):
    wolves: Records
    lists: Records  # a row of tasks per wolf
    scores: Records
    best_lists: Records  # the best that each wolf has met
    best_scores: Records
    makespan_first: bool  # or else driving; the other breaks ties
    stats: Records


@inner
def beats(makespan_first: bool, score: Record, other: Record) -> bool:
    if makespan_first:
        return bool((score.makespan, score.driving) < (other.makespan, other.driving))
    return bool((score.driving, score.makespan) < (other.driving, other.makespan))


@kernel
def anneal(shop: Shop, pack: Pack, sweep: Sweep, index: int, moves: int) -> None:
    """Gives one wolf a turn of so many moves."""
    wolf, state = pack.wolves[index], sweep.state[0]
    state.stream = wolf.stream
    state.makespan_weight, state.driving_weight = wolf.makespan_weight, wolf.driving_weight
    state.work_weight, state.temperature = wolf.work_weight, wolf.temperature
    state.behind, state.cursor = pack.scores[index].length, state.end
    for position in range(state.behind):
        copy_task(sweep.tasks[position], pack.lists[index, position])
    skipped, evaluations, changed = min(wolf.cursor, state.behind - 1), 0, True
    while moves > 0:
        if state.cursor == state.end:
            rewind(shop, sweep)
        tries = 0 if skipped > 0 else _tries(sweep)
        skipped -= 1
        while tries > 0 and moves > 0 and state.cursor < state.end:
            tries -= 1
            moves -= 1
            kind = _propose(shop, sweep)
            pack.stats[abs(kind), 0] += 1
            if kind > 0:
                evaluations += 1
                pack.stats[kind, 1] += 1
                pack.stats[kind, 3] += state.window_length
                before = state.makespan + 1000 * state.driving
                if try_window(shop, sweep):
                    changed = True
                    pack.stats[kind, 2] += 1
                    pack.stats[kind, 4] += before != state.makespan + 1000 * state.driving
            if changed and beats(pack.makespan_first, state, pack.best_scores[index]):
                store(sweep, pack.best_lists[index], pack.best_scores[index])
            changed = False
        if state.cursor < state.end:
            advance(shop, sweep)
    store(sweep, pack.lists[index], pack.scores[index])
    wolf.stream, wolf.cursor = state.stream, state.behind if state.cursor < state.end else 0
    wolf.evaluations += evaluations


@inner
def _tries(sweep: Sweep) -> int:
    """Tasks on a critical path get more moves, as only they can shorten the makespan."""
    state = sweep.state[0]
    task = sweep.tasks[state.cursor]
    if task.is_trip:
        return int(sweep.knobs[21])
    start = max(sweep.lanes[task.part].free, sweep.lanes[task.resource].free)
    return int(
        sweep.knobs[22]
        if start + sweep.links[state.cursor].tail >= state.makespan
        else sweep.knobs[23]
    )


@inner
def _propose(shop: Shop, sweep: Sweep) -> int:
    state = sweep.state[0]
    state.allowance = -state.temperature * np.log(np.float32(uniform(state)))
    is_trip = sweep.tasks[state.cursor].is_trip
    drawn = uniform(state)
    if drawn < (sweep.knobs[24] if is_trip else sweep.knobs[25]):
        return 1 if reroute(shop, sweep) else -1
    drawn = uniform(state)
    if is_trip and shop.lanes > shop.first_robot + 1 and drawn < sweep.knobs[26]:
        return 2 if exchange(shop, sweep) else -2
    if uniform(state) < 0.5:
        return (3 + 2 * is_trip) * (1 if postpone(shop, sweep) else -1)
    return (4 + 2 * is_trip) * (1 if hasten(shop, sweep) else -1)
