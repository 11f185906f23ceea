"""Plays a plan's turns, and scores it.

A plan that ends in a deadlock can be played again *carefully*, when no lot takes a step that could
lead to one.
"""

import numpy as np

from gwo_scheduler.search.arrays.compilation import Record, Records, inner, kernel, signed
from gwo_scheduler.search.arrays.rules.board import Board
from gwo_scheduler.search.arrays.rules.machine_time import next_closed
from gwo_scheduler.search.arrays.rules.making_room import advance
from gwo_scheduler.search.arrays.rules.rule_arrays import Rules
from gwo_scheduler.search.arrays.rules.steps import (
    enter,
    free_slot,
)
from gwo_scheduler.search.arrays.shop import Shop
from gwo_scheduler.search.arrays.task_list import SCORE, WORST


def played(shop: Shop, rules: Rules, board: Board, genes: Records) -> Record:
    """The plan's score. Its steps are left in the board's log."""
    board.genes[:], scores = genes, np.zeros(1, SCORE)
    _play(shop, rules, board, scores)
    return scores[0]


@kernel
def _play(shop: Shop, rules: Rules, board: Board, scores: Records) -> None:
    decode(shop, rules, board, scores[0], 2)


@inner
def decode(shop: Shop, rules: Rules, board: Board, score: Record, tries: int) -> None:
    """Scores `board.genes`. Only the second try is careful, and a deadlock scores the worst.

    Where the objective is tardiness, the score has that as its `driving`.
    """
    score.makespan = score.driving = score.work = WORST
    score.length = len(board.genes)
    for attempt in range(tries):
        is_going = clear(shop, rules, board)
        turn = -1 if shop.grip else 0
        while is_going and turn < rules.turns * len(shop.operations):
            number = 0 if turn < 0 else signed(board.genes[turn].lot)
            lot = board.lots[number]
            if turn >= 0:
                lot.called += 3 - rules.turns
            goal = lot.called if turn >= 0 else first_move(board, lot) + 1
            is_going = advance(shop, rules, board, number, goal, attempt > 0 and turn >= 0)
            turn += 1
        if is_going:
            _total(rules, board, score)
            return


@inner
def first_move(board: Board, lot: Record) -> int:
    """The step that begins the next operation of its plan, which must have one left."""
    step = lot.step
    while not board.genes[step >> 1].is_taken:
        step += 1
    return int(step)


@inner
def clear(shop: Shop, rules: Rules, board: Board) -> bool:
    """Sets the board as it is at time 0. False if the plan has no use for the carried lot."""
    totals = board.totals[0]
    totals.driving = totals.work = totals.steps = totals.out_of_turn = 0
    for place in range(1, shop.first_robot - len(shop.parts)):
        machine, station = board.machines[place], rules.stations[place]
        start = shop.starts[len(shop.parts) + place]
        machine.free, machine.set_up = start.free, start.place
        machine.work, machine.row = station.work, station.row
        machine.room = station.end_slot - station.first_slot
        machine.closes, machine.opens = next_closed(rules, place, machine.free)
    for index in range(len(board.slots)):
        board.slots[index].free, board.slots[index].lot = rules.slots[index], -1
    for index in range(shop.robots):
        robot, start = board.robots[index], shop.starts[shop.first_robot + index]
        robot.free, robot.place, robot.is_claimed = start.free, start.place, 0
    for number in range(len(shop.parts)):
        lot, part, start = board.lots[number], shop.parts[number], shop.starts[number]
        lot.ready, lot.depth, lot.robot, board.finishes[number] = start.free, 0, -1, -1
        lot.step = lot.called = 2 * signed(part.first_operation)
        lot.last = part.end_operation - 1
        while lot.last >= part.first_operation and not board.genes[lot.last].is_taken:
            lot.last -= 1
        has_work = lot.last >= part.first_operation
        if shop.grip and number == 0 and not has_work:
            return False
        slot = free_slot(rules, board, start.place, 0) if has_work else -1
        enter(board, number, start.place, slot)
    return True


@inner
def _total(rules: Rules, board: Board, score: Record) -> None:
    score.makespan, score.driving, score.work = 0, board.totals[0].driving, board.totals[0].work
    for order in range(len(board.finishes)):
        score.makespan = max(score.makespan, board.finishes[order])
    if len(rules.dues):
        tardiness = 0.0
        for order in range(len(rules.dues)):
            if board.finishes[order] >= 0:
                due = rules.dues[order]
                tardiness += due.weight * max(0, board.finishes[order] - due.time)
        score.driving = signed(np.ceil(tardiness))


@inner
def copy_genes(target: Records, source: Records) -> None:
    for index in range(np.uint64(len(source))):
        gene, other = target[index], source[index]
        gene.lot, gene.option, gene.is_taken = other.lot, other.option, other.is_taken
        gene.robot, gene.arm = other.robot, other.arm


@inner
def turns_as_played(rules: Rules, board: Board) -> None:
    """Orders the turns as the last decoding made their steps."""
    turn = 0
    for index in range(len(board.log)):
        if rules.turns == 2 or board.log[index].is_work:
            board.genes[turn].lot = board.log[index].lot
            turn += 1
