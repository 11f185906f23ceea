"""The local search that improves a wolf: simulated annealing along the sweep."""

from gwo_scheduler.search.arrays.compilation import inner, kernel
from gwo_scheduler.search.arrays.randomness import exponential, uniform
from gwo_scheduler.search.arrays.shop import Shop
from gwo_scheduler.search.arrays.task_list import copy_task
from gwo_scheduler.search.hybrid.annealing.kernels.machine_swap import swap_machines
from gwo_scheduler.search.hybrid.annealing.kernels.order_moves import exchange, hasten, postpone
from gwo_scheduler.search.hybrid.annealing.kernels.routing_moves import change_routing
from gwo_scheduler.search.hybrid.annealing.kernels.sweep import (
    Sweep,
    advance,
    rewind,
    store,
    try_window,
)
from gwo_scheduler.search.hybrid.annealing.kernels.wolf_arrays import Pack, beats, slot_for_find

# Moves per task in a sweep. Only a critical operation can shorten the makespan, and moves of the
# others mostly use up slack that a later move would need.
_TRIES_AT_TRIP = 5
_TRIES_IF_CRITICAL = 3
_TRIES_OTHERWISE = 0.2

# Chances.
_ROUTING_MOVE_AT_TRIP = 0.27
_ROUTING_MOVE_AT_OPERATION = 0.58
_MACHINE_SWAP = 0.3  # among routing moves
_EXCHANGE = 0.27  # among the other moves at a trip


@kernel
def anneal(shop: Shop, pack: Pack, sweep: Sweep, index: int, moves: int) -> None:
    """Gives one wolf a turn of so many moves."""
    wolf, state = pack.wolves[index], sweep.state[0]
    state.stream, state.temperature, state.margin = wolf.stream, wolf.temperature, wolf.margin
    state.makespan_weight, state.driving_weight = wolf.makespan_weight, wolf.driving_weight
    state.work_weight = wolf.work_weight
    state.behind, state.cursor = pack.scores[index].length, state.end
    for position in range(state.behind):
        copy_task(sweep.tasks[position], pack.lists[index, position])
    skipped, changed = min(wolf.cursor, state.behind - 1), True
    # Counted apart from the wolf, whose record shares a cache line with another thread's.
    evaluations = setbacks = 0
    heeds_makespan = wolf.heeds_makespan
    while moves > 0:
        if state.cursor == state.end:
            rewind(shop, sweep)
        tries = 0 if skipped > 0 else _tries(shop, sweep)
        skipped -= 1
        while tries > 0 and moves > 0 and state.cursor < state.end:
            tries -= 1
            moves -= 1
            before = state.makespan if heeds_makespan else state.driving
            if _propose(shop, sweep):
                evaluations += 1
                changed |= try_window(shop, sweep)
            if changed:
                after = state.makespan if heeds_makespan else state.driving
                setbacks += after > before and state.rise > 0
                _keep_if_best(pack, sweep, index)
                changed = False
        if state.cursor < state.end:
            advance(shop, sweep)
    store(sweep, pack.lists[index], pack.scores[index])
    wolf.stream, wolf.cursor = state.stream, state.behind if state.cursor < state.end else 0
    wolf.evaluations += evaluations
    wolf.setbacks = setbacks


@inner
def _keep_if_best(pack: Pack, sweep: Sweep, index: int) -> None:
    if beats(pack.makespan_first, sweep.state[0], pack.best_scores[index]):
        store(sweep, pack.best_lists[index], pack.best_scores[index])
    slot = slot_for_find(pack, index, sweep.state[0]) if len(pack.front) > 0 else -1
    if slot >= 0:
        store(sweep, pack.find_lists[index, slot], pack.find_scores[index, slot])


@inner
def _tries(shop: Shop, sweep: Sweep) -> int:
    state = sweep.state[0]
    task = sweep.tasks[state.cursor]
    if task.is_trip and not shop.relaxed:
        return _TRIES_AT_TRIP
    resource = sweep.lanes[task.resource]
    ready = resource.free + shop.changeover[resource.place, task.entry]
    if max(sweep.lanes[task.part].free, ready) + sweep.links[state.cursor].tail >= state.makespan:
        return _TRIES_IF_CRITICAL
    return int(uniform(state) < _TRIES_OTHERWISE)


@inner
def _propose(shop: Shop, sweep: Sweep) -> bool:
    """Draws the Metropolis threshold first, so that a hopeless move is dropped untimed."""
    state = sweep.state[0]
    state.allowance = state.temperature * exponential(state)
    is_trip = sweep.tasks[state.cursor].is_trip
    chance = _ROUTING_MOVE_AT_TRIP if is_trip else _ROUTING_MOVE_AT_OPERATION
    if (is_trip and shop.relaxed) or uniform(state) < chance:
        return (
            swap_machines(shop, sweep)
            if uniform(state) < _MACHINE_SWAP
            else change_routing(shop, sweep)
        )
    if is_trip and shop.robots > 1 and uniform(state) < _EXCHANGE:
        return exchange(shop, sweep)
    return postpone(shop, sweep) if uniform(state) < 0.5 else hasten(shop, sweep)
