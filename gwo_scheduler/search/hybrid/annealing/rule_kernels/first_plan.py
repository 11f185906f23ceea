"""A wolf's first plan, by a greedy rule that never risks a deadlock."""

import numpy as np
from numpy.typing import NDArray

from gwo_scheduler.search.arrays.compilation import Record, Records, inner, kernel, signed
from gwo_scheduler.search.arrays.randomness import uniform
from gwo_scheduler.search.arrays.rules.board import Board
from gwo_scheduler.search.arrays.rules.deadlock import stays_safe
from gwo_scheduler.search.arrays.rules.decoder import clear, first_move, turns_as_played
from gwo_scheduler.search.arrays.rules.machine_time import set_up_time, work_span
from gwo_scheduler.search.arrays.rules.making_room import advance
from gwo_scheduler.search.arrays.rules.rule_arrays import Rules
from gwo_scheduler.search.arrays.rules.steps import free_slot, plan_move
from gwo_scheduler.search.arrays.shop import Shop

# How many lots, from the front of the queue, are weighed for each turn.
_CANDIDATES = 64


@kernel
def first_plan(
    shop: Shop,
    rules: Rules,
    board: Board,
    wolves: Records,
    queue: NDArray[np.int64],
    handicaps: NDArray[np.float64],
    keep_options: bool,
) -> None:
    """Sets the turns and options of `board.genes` for `wolves[0]`. The queue of lots is used up."""
    is_going, front = clear(shop, rules, board), 0
    while is_going and front < len(queue):
        least, chosen, option, end = np.inf, queue[front], -1, min(front + _CANDIDATES, len(queue))
        if shop.grip and board.lots[0].place == shop.grip:
            end = front + 1
        for row in range(front, end):
            number = queue[row]
            lot = board.lots[number]
            if lot.step > 2 * lot.last or lot.step & 1:
                chosen, option = number, -1
                queue[row], queue[front] = queue[front], number
                break
            first = signed(board.genes[first_move(board, lot) >> 1].option)
            operation, last = shop.operations[shop.options[first].operation], first + 1
            if not keep_options:
                first, last = signed(operation.first_option), signed(operation.end_option)
            for way in range(first, last):
                cost = handicaps[number] + _cost(shop, rules, board, wolves[0], lot, way, first)
                place = signed(shop.options[way].station)
                if cost < least and _is_safe(shop, rules, board, number, way, place):
                    least, chosen, option = cost, number, way
        lot = board.lots[chosen]
        if lot.step > 2 * lot.last + 1:
            goal, front = 2 * signed(shop.parts[chosen].end_operation), front + 1
        else:
            goal = (first_move(board, lot) | 1) + 1
            if option >= 0:
                board.genes[(goal >> 1) - 1].option = option
        is_going = advance(
            shop, rules, board, chosen, goal, lot.place != shop.grip or not shop.grip
        )
    if is_going:
        turns_as_played(rules, board)


@inner
def _is_safe(shop: Shop, rules: Rules, board: Board, number: int, option: int, place: int) -> bool:
    gene = board.genes[first_move(board, board.lots[number]) >> 1]
    before, gene.option = gene.option, option
    is_safe = stays_safe(shop, rules, board, number, place)
    gene.option = before
    return is_safe


@inner
def _cost(
    shop: Shop, rules: Rules, board: Board, wolf: Record, lot: Record, option: int, quickest: int
) -> float:
    """When the operation could start, plus the time that it would waste."""
    place, time = signed(shop.options[option].station), shop.options[option].time
    ready, driving, set_up = lot.ready, 0, 0
    if place != lot.place:
        plan_move(shop, board, lot, place)
        ready, driving = lot.leaves + lot.duration, lot.duration
        if lot.robot >= 0:
            driving += shop.changeover[board.robots[lot.robot].place, lot.place]
        slot = free_slot(rules, board, place, ready)
        if slot >= 0:
            ready = max(ready, board.slots[slot].free)
    if place != shop.depot:
        machine = board.machines[place]
        set_up = set_up_time(shop, rules, machine, option)
        ready = work_span(rules, place, machine, set_up, ready, time)[1] - time
    waste = 2 * (time - shop.options[quickest].time) + set_up + driving
    return float(
        wolf.makespan_weight * (ready + waste + 0.5 * time * uniform(wolf))
        + wolf.driving_weight * driving
    )
