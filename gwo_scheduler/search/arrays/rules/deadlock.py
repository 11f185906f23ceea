"""The banker's rule: a state is safe if its lots can, one after another, get out of the way.

A lot *escapes* if it can get to its end, or to a machine without a limit, while all others stand.
"""

from gwo_scheduler.search.arrays.compilation import Record, inner, signed
from gwo_scheduler.search.arrays.rules.board import Board
from gwo_scheduler.search.arrays.rules.rule_arrays import Rules
from gwo_scheduler.search.arrays.shop import Shop
from gwo_scheduler.search.arrays.task_list import WORST


@inner
def stays_safe(shop: Shop, rules: Rules, board: Board, number: int, place: int) -> bool:
    """Whether a safe state is still so, once the lot is at `place` for its next operation."""
    lot, machines = board.lots[number], board.machines
    left = machines[place].room - (place != lot.place)
    if not rules.stations[place].is_limited or left > 0:
        return True
    if left < 0:
        return False
    _begin_trial(board)
    machines[lot.place].spare += lot.slot >= 0
    machines[place].spare = 0
    # With this lot gone, the others are no worse off than they were.
    while not _escapes(shop, rules, board, lot, place):
        any_escaped = False
        for index in range(len(board.slots)):
            holder = board.slots[index].lot
            if holder >= 0 and holder != number and not board.lots[holder].has_escaped:
                other = board.lots[holder]
                if _escapes(shop, rules, board, other, other.place):
                    machines[other.place].spare += 1
                    other.has_escaped = any_escaped = True
        if not any_escaped:
            return False
    return True


@inner
def first_to_escape(shop: Shop, rules: Rules, board: Board, otherwise: int) -> int:
    """Of the lots in slots that can, the one that is ready first. Its next step is safe."""
    _begin_trial(board)
    best, earliest = otherwise, WORST
    for index in range(len(board.slots)):
        holder = board.slots[index].lot
        if holder >= 0:
            lot = board.lots[holder]
            if lot.ready < earliest and _escapes(shop, rules, board, lot, lot.place):
                best, earliest = holder, lot.ready
    return best


@inner
def _begin_trial(board: Board) -> None:
    for place in range(len(board.machines)):
        board.machines[place].spare = board.machines[place].room
    for index in range(len(board.slots)):
        if board.slots[index].lot >= 0:
            board.lots[board.slots[index].lot].has_escaped = 0


@inner
def _escapes(shop: Shop, rules: Rules, board: Board, lot: Record, own: int) -> bool:
    for position in range(lot.step >> 1, lot.last + 1):
        if board.genes[position].is_taken:
            place = signed(shop.options[board.genes[position].option].station)
            if not rules.stations[place].is_limited:
                return True
            if place != own and board.machines[place].spare == 0:
                return False
    return True
