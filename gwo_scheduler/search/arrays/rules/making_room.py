"""Advances a lot. One that finds its machine full first has another make room there.

That one may have to do likewise. If the chain closes to a ring, and robots are too few to carry all
of it at once and may not exchange lots, the plan is a deadlock.
"""

from gwo_scheduler.search.arrays.compilation import inner
from gwo_scheduler.search.arrays.rules.board import Board
from gwo_scheduler.search.arrays.rules.deadlock import first_to_escape, stays_safe
from gwo_scheduler.search.arrays.rules.rule_arrays import Rules
from gwo_scheduler.search.arrays.rules.steps import (
    destination,
    finish_move,
    free_slot,
    is_full,
    leave,
    plan_move,
    stay,
)
from gwo_scheduler.search.arrays.shop import Shop
from gwo_scheduler.search.arrays.task_list import WORST


@inner
def advance(shop: Shop, rules: Rules, board: Board, number: int, goal: int, careful: bool) -> bool:
    """Has the lot make its steps before `goal`. False for a deadlock."""
    lots, depth = board.lots, 0
    while lots[number].step < goal:
        mover = board.chain[depth - 1] if depth else number
        place = destination(shop, board, lots[mover])
        if careful and place and not depth and not stays_safe(shop, rules, board, mover, place):
            mover = first_to_escape(shop, rules, board, mover)
            place = destination(shop, board, lots[mover])
        lot = lots[mover]
        board.totals[0].out_of_turn += mover != number
        if place == 0:
            stay(shop, rules, board, mover)
            lot.depth, depth = 0, max(depth - 1, 0)
            continue
        if not depth:
            board.chain[0], lot.depth, depth = mover, 1, 1
        first, is_ring = depth - 1, is_full(rules, board, place)
        if is_ring:
            other = _next_to_leave(shop, rules, board, place)
            if other < 0:
                return False
            if lots[other].depth == 0:
                board.chain[depth] = other
                lots[other].depth = depth = depth + 1
                continue
            first = lots[other].depth - 1
        elif rules.exchanges:
            first = min(first, int(lots[board.chain[0]].place == 0))
        if shop.grip and mover and lots[0].place == shop.grip:
            return False
        if is_ring and _is_swap(shop, rules, board, first, depth):
            _swap(shop, rules, board, first, depth)
        elif rules.exchanges or not is_ring:
            _relay(shop, rules, board, first, depth, place)
        else:
            return False
        depth = first
    return True


@inner
def _is_swap(shop: Shop, rules: Rules, board: Board, first: int, end: int) -> bool:
    """Whether each lot of the ring can have a robot, and its genes don't ask for one for all."""
    if shop.robots == 0:
        return True
    one = board.genes[board.lots[board.chain[first]].step >> 1].robot
    other = board.genes[board.lots[board.chain[end - 1]].step >> 1].robot
    return end - first <= shop.robots and not (rules.exchanges and one and one == other)


@inner
def _relay(shop: Shop, rules: Rules, board: Board, first: int, end: int, place: int) -> None:
    """One robot exchanges each lot in that part of the chain for the next. Mostly it is one lot."""
    lots, chain = board.lots, board.chain
    head = lots[chain[first]]
    plan_move(shop, board, head, destination(shop, board, head))
    start, span, robot = head.leaves, head.duration, head.robot
    for index in range(first + 1, end):
        lot = lots[chain[index]]
        lot.duration = shop.changeover[lot.place, destination(shop, board, lot)] + shop.handling
        start = max(start, lot.ready - span)
        span += lot.duration
    last_slot = free_slot(rules, board, place, start + span)
    if last_slot >= 0:
        start = max(start, board.slots[last_slot].free - span)
    elif rules.stations[place].is_limited:
        last_slot = head.slot
    leave(board, head, start)
    for index in range(first, end):
        lot, slot = lots[chain[index]], last_slot
        lot.leaves, lot.robot, lot.depth = start, robot, 0
        start += lot.duration
        if index + 1 < end:
            slot = lots[chain[index + 1]].slot
            leave(board, lots[chain[index + 1]], start)
        finish_move(shop, rules, board, chain[index], slot)


@inner
def _next_to_leave(shop: Shop, rules: Rules, board: Board, place: int) -> int:
    """The lot there that is least trouble to move on, or -1 if the machine has none."""
    best, least = -1, (WORST, WORST)
    for index in range(rules.stations[place].first_slot, rules.stations[place].end_slot):
        number = board.slots[index].lot
        lot = board.lots[number]
        onward = destination(shop, board, lot)
        hindrance = 2 * is_full(rules, board, onward) if onward else 1
        trouble = (3, -lot.depth) if lot.depth else (hindrance, lot.ready)
        if trouble < least:
            best, least = number, trouble
    return best


@inner
def _swap(shop: Shop, rules: Rules, board: Board, first: int, end: int) -> None:
    """Each lot in that part of the chain takes the slot of the next, and the last the first's."""
    lots, chain, count = board.lots, board.chain, end - first
    for index in range(first, end):
        lot = lots[chain[index]]
        plan_move(shop, board, lot, destination(shop, board, lot))
        if lot.robot >= 0:
            board.robots[lot.robot].is_claimed = 1
    # Twice round, as a delay may pass through the whole ring.
    for back in range(2 * count, 0, -1):
        lot, ahead = lots[chain[first + (back - 1) % count]], lots[chain[first + back % count]]
        lot.leaves = max(lot.leaves, ahead.leaves - lot.duration)
    first_slot = lots[chain[first]].slot
    for index in range(first, end):
        lot = lots[chain[index]]
        board.machines[lot.place].room += 1
        slot = lots[chain[index + 1]].slot if index + 1 < end else first_slot
        finish_move(shop, rules, board, chain[index], slot)
        lot.depth = 0
