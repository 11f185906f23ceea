"""The paper's five strings, held in one real vector, and their decoder.

The vector has a process plan's number for each part. Then, for each operation, it has a key for
the scheduling plan, a machine's number, a tool's and a TAD's, string after string.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gwo_scheduler.search.arrays.compilation import Record, Records, bundle, inner, signed
from gwo_scheduler.search.arrays.rules.board import Board, new_board
from gwo_scheduler.search.arrays.rules.decoder import decode as decode_genes
from gwo_scheduler.search.arrays.rules.rule_arrays import Rules
from gwo_scheduler.search.arrays.shop import Shop, precedes
from gwo_scheduler.search.arrays.task_list import (
    LANE,
    TASK,
    append_operation,
    begin_list,
    task_capacity,
)
from gwo_scheduler.search.paper.rounding import STRINGS, Rounding, nearest_row

Vector = NDArray[np.float32]


@bundle
class Decoder(NamedTuple):
    """One thread's working memory."""

    rounding: Rounding
    nearest: NDArray[np.uint32]  # per operation: a row of `rounding`
    plan_numbers: NDArray[np.int64]  # per branch: the plan within it, or -1 if it is not taken
    routings: NDArray[np.int32]  # each part's operations in order, from its first_operation on
    steps: NDArray[np.int32]  # per part: its next index into routings
    slots: NDArray[np.int32]
    spare_slots: NDArray[np.int32]
    lanes: Records
    tasks: Records
    rules: Rules | None
    board: Board | None  # with rules, it gets genes in place of the tasks


def new_decoder(shop: Shop, rounding: Rounding, rules: Rules | None = None) -> Decoder:
    count = len(shop.operations)
    return Decoder(
        rounding=rounding,
        nearest=np.zeros(count, np.uint32),
        plan_numbers=np.zeros(len(shop.branches), np.int64),
        routings=np.zeros(count, np.int32),
        steps=np.zeros(len(shop.parts), np.int32),
        slots=np.zeros(count, np.int32),
        spare_slots=np.zeros(count, np.int32),
        lanes=np.zeros(shop.lanes, LANE),
        tasks=np.zeros(task_capacity(shop), TASK),
        rules=rules,
        board=rules and new_board(shop, rules),
    )


def string_limits(shop: Shop) -> tuple[Vector, Vector]:
    """Each component's range. Whole numbers get half a step more, so all are equally likely."""
    count, firsts = len(shop.operations), shop.operations["first_option"]
    lower = [np.full(len(shop.parts), 0.5), np.zeros(count)]
    upper = [shop.branches["plans"][shop.parts["root"]] + 0.5, np.ones(count)]
    for field in STRINGS:
        lower.append(np.minimum.reduceat(shop.options[field], firsts) - 0.5)
        upper.append(np.maximum.reduceat(shop.options[field], firsts) + 0.5)
    return np.concatenate(lower, dtype=np.float32), np.concatenate(upper, dtype=np.float32)


@inner
def decode(shop: Shop, decoder: Decoder, position: Vector, score: Record) -> None:
    """Fills `decoder.tasks` and the score. The position stays as it is."""
    for each in range(np.uint32(len(shop.operations))):
        decoder.nearest[each] = nearest_row(shop, decoder.rounding, position, each)
    keys = position[len(shop.parts) :]
    count = 0
    for index in range(len(shop.parts)):
        part = shop.parts[index]
        _take_branches(shop, decoder.plan_numbers, part, position[index])
        decoder.steps[index] = end = signed(part.first_operation)
        for operation in range(part.first_operation, part.end_operation):
            if decoder.plan_numbers[shop.operations[operation].branch] < 0:
                continue
            decoder.slots[count] = operation
            count += 1
            # Steps that may come in any order follow their keys.
            place = end
            while part.reorderable and place > part.first_operation:
                other = signed(decoder.routings[place - 1])
                if keys[other] <= keys[operation] or precedes(shop, other, operation):
                    break
                decoder.routings[place] = other
                place -= 1
            decoder.routings[place] = operation
            end += 1
    # Sorted keys give the scheduling plan: a part's k-th occurrence is its k-th operation.
    _sort_by_key(decoder.slots, decoder.spare_slots, count, keys)
    _schedule(shop, decoder.rules, decoder, count, score)


@inner
def _schedule(shop: Shop, rules: Rules | None, decoder: Decoder, count: int, score: Record) -> None:
    """Numba compiles only the branch that the type of `rules` leads to."""
    if rules is None:
        _list_tasks(shop, decoder, count, score)
    else:
        _play(shop, rules, decoder.board, decoder, count, score)  # type: ignore[arg-type]


@inner
def _play(
    shop: Shop, rules: Rules, board: Board, decoder: Decoder, count: int, score: Record
) -> None:
    """The operations that are left out come last, both in a part's positions and in the turns."""
    genes = board.genes
    for position in range(len(shop.operations)):
        genes[position].is_taken = False
    for slot in range(count):
        owner = shop.operations[decoder.slots[slot]].part
        position = signed(decoder.steps[owner])
        decoder.steps[owner] += 1
        row = decoder.nearest[decoder.routings[position]]
        genes[position].option = decoder.rounding.numbers[row].option
        genes[position].is_taken = True
        genes[rules.turns * slot].lot = genes[rules.turns * (slot + 1) - 1].lot = owner
    for position in range(len(shop.operations)):
        if not genes[position].is_taken:
            owner = shop.operations[position].part
            genes[rules.turns * count].lot = genes[rules.turns * (count + 1) - 1].lot = owner
            count += 1
    decode_genes(shop, rules, board, score, 2)


@inner
def _list_tasks(shop: Shop, decoder: Decoder, count: int, score: Record) -> None:
    begin_list(shop, decoder.lanes, score)
    for slot in range(count):
        owner = shop.operations[decoder.slots[slot]].part
        operation = signed(decoder.routings[decoder.steps[owner]])
        decoder.steps[owner] += 1
        option = signed(decoder.rounding.numbers[decoder.nearest[operation]].option)
        append_operation(shop, decoder.lanes, decoder.tasks, score, option)


@inner
def round_options(shop: Shop, decoder: Decoder, position: Vector) -> None:
    """Sets the machine, tool and TAD strings to the options that `decode` took them for."""
    count = np.uint32(len(shop.operations))
    for operation in range(count):
        numbers = decoder.rounding.numbers[decoder.nearest[operation]]
        at = np.uint32(len(shop.parts) + count + operation)
        position[at] = numbers.station
        position[at + count] = numbers.tool
        position[at + count + count] = numbers.tad


@inner
def _take_branches(shop: Shop, numbers: NDArray[np.int64], part: Record, plan: float) -> None:
    """Reads the plan's number digit by digit, a digit for each choice. No plan is ever listed."""
    root = shop.branches[part.root]
    numbers[part.root] = min(max(int(plan - 0.5), 0), root.plans - 1)
    for index in range(part.first_choice, part.end_choice):
        choice = shop.choices[index]
        digit = -1
        if numbers[choice.parent] >= 0:
            digit = numbers[choice.parent] % choice.plans
            numbers[choice.parent] //= choice.plans
        branch = choice.first_branch
        while branch < choice.end_branch:
            numbers[branch] = digit if digit < shop.branches[branch].plans else -1
            digit = max(digit - shop.branches[branch].plans, -1)
            branch = shop.branches[branch].end


@inner
def _sort_by_key(
    items: NDArray[np.int32], spare: NDArray[np.int32], count: int, keys: Vector
) -> None:
    """A stable merge sort, as NumPy's sorts allocate. Short runs are sorted by counting."""
    width = 32
    for start in range(0, count, width):
        end = min(start + width, count)
        for index in range(np.uint64(start), np.uint64(end)):
            key, place = keys[np.uint32(items[index])], start
            for other in range(np.uint64(start), index):
                place += keys[np.uint32(items[other])] <= key
            for other in range(index + np.uint64(1), np.uint64(end)):
                place += keys[np.uint32(items[other])] < key
            spare[place] = items[index]
    while True:
        for index in range(count):
            items[index] = spare[index]
        if width >= count:
            return
        for start in range(0, count, 2 * width):
            middle, end = min(start + width, count), min(start + 2 * width, count)
            left, right = start, middle
            for place in range(start, end):
                if right == end or (left < middle and keys[items[left]] <= keys[items[right]]):
                    spare[place] = items[left]
                    left += 1
                else:
                    spare[place] = items[right]
                    right += 1
        width *= 2
