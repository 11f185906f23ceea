"""A lot's steps, each as early as the steps made before it allow."""

from gwo_scheduler.search.arrays.compilation import Record, inner, signed
from gwo_scheduler.search.arrays.rules.board import Board
from gwo_scheduler.search.arrays.rules.machine_time import next_closed, set_up_time, work_span
from gwo_scheduler.search.arrays.rules.rule_arrays import Rules
from gwo_scheduler.search.arrays.shop import Shop
from gwo_scheduler.search.arrays.task_list import WORST


@inner
def destination(shop: Shop, board: Board, lot: Record) -> int:
    """Where its next step takes it, or 0 if that is no move."""
    gene = board.genes[lot.step >> 1]
    if lot.step & 1 or not gene.is_taken:
        return 0
    place = signed(shop.options[gene.option].station)
    return 0 if place == lot.place else place


@inner
def is_full(rules: Rules, board: Board, place: int) -> bool:
    return bool(rules.stations[place].is_limited and board.machines[place].room == 0)


@inner
def plan_move(shop: Shop, board: Board, lot: Record, place: int) -> None:
    """Sets the lot's robot, the time that its move takes, and the earliest that it can leave."""
    lot.leaves, lot.duration, lot.robot = lot.ready, 0, -1
    if shop.robots == 0 or lot.place == 0:
        return
    lot.duration = shop.changeover[lot.place, place] + shop.handling
    first, end = 0, shop.robots
    wanted = signed(board.genes[lot.step >> 1].robot)
    if wanted and not board.robots[wanted - 1].is_claimed:
        first, end = wanted - 1, wanted
    lot.leaves = least_empty = WORST
    for index in range(first, end):
        robot = board.robots[index]
        empty = shop.changeover[robot.place, lot.place]
        start = max(lot.ready, robot.free + empty)
        if not robot.is_claimed and (start, empty) < (lot.leaves, least_empty):
            lot.leaves, least_empty, lot.robot = start, empty, index


@inner
def free_slot(rules: Rules, board: Board, place: int, arrival: int) -> int:
    """The one that was freed last before the arrival, or else first after it. -1 if none."""
    best, least = -1, WORST
    for index in range(rules.stations[place].first_slot, rules.stations[place].end_slot):
        slot = board.slots[index]
        misfit = arrival - slot.free if slot.free <= arrival else WORST // 2 + slot.free
        if slot.lot < 0 and misfit < least:
            best, least = index, misfit
    return best


@inner
def leave(board: Board, lot: Record, time: int) -> None:
    if lot.slot >= 0:
        board.slots[lot.slot].free, board.slots[lot.slot].lot = time, -1
        board.machines[lot.place].room += 1
        lot.slot = -1


@inner
def enter(board: Board, number: int, place: int, slot: int) -> None:
    board.lots[number].place, board.lots[number].slot = place, slot
    if slot >= 0:
        board.slots[slot].lot = number
        board.machines[place].room -= 1


@inner
def finish_move(shop: Shop, rules: Rules, board: Board, number: int, slot: int) -> None:
    """Makes the planned move of a lot that has left its slot."""
    lot, totals = board.lots[number], board.totals[0]
    option = signed(board.genes[lot.step >> 1].option)
    place, end = signed(shop.options[option].station), lot.leaves + lot.duration
    if lot.robot >= 0:
        robot = board.robots[lot.robot]
        empty = shop.changeover[robot.place, lot.place]
        totals.driving += lot.duration - shop.handling + shop.count_empty * empty
        robot.free, robot.place, robot.is_claimed = end, place, 0
        _note_end(rules, board, number, end)
    _log(board, number, option, lot.leaves, end)
    enter(board, number, place, slot)


@inner
def stay(shop: Shop, rules: Rules, board: Board, number: int) -> None:
    """A step that is no move: the work, if there is any."""
    lot = board.lots[number]
    position, place = lot.step >> 1, lot.place
    option, start, end = -1, lot.ready, lot.ready
    if lot.step & 1 and board.genes[position].is_taken and place != shop.depot:
        option, machine = signed(board.genes[position].option), board.machines[place]
        set_up, time = set_up_time(shop, rules, machine, option), shop.options[option].time
        start, end = work_span(rules, place, machine, set_up, lot.ready, time)
        machine.free, machine.set_up = end, shop.options[option].set_up
        machine.work, machine.row = rules.ways[option].work, rules.ways[option].row
        if end >= machine.opens:
            machine.closes, machine.opens = next_closed(rules, place, end)
        board.totals[0].work += set_up + time
        _note_end(rules, board, number, end)
        if position == lot.last:
            leave(board, lot, end)
    _log(board, number, option, start, end)


@inner
def _note_end(rules: Rules, board: Board, number: int, end: int) -> None:
    order = rules.orders[number]
    board.finishes[order] = max(board.finishes[order], end)


@inner
def _log(board: Board, number: int, option: int, start: int, end: int) -> None:
    lot, entry = board.lots[number], board.log[board.totals[0].steps]
    entry.lot, entry.option, entry.start, entry.end = number, option, start, end
    entry.is_work, entry.origin, entry.robot = lot.step & 1, lot.place, lot.robot
    board.totals[0].steps += 1
    lot.ready = end
    lot.step += 1
