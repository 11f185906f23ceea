"""The paper's five strings, held in one real vector, and their decoder.

The vector has a process plan's number for each part. Then, for each operation, it has a key for
the scheduling plan, a machine's number, a tool's and a TAD's, string after string.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gwo_scheduler.search.compiled import Record, Records, inner
from gwo_scheduler.search.shop import Shop, precedes
from gwo_scheduler.search.tasks import LANE, TASK, append_operation, begin_list, task_capacity

Vector = NDArray[np.float64]


class Decoder(NamedTuple):
    """One thread's working memory."""

    plan_numbers: NDArray[np.int64]  # per branch: the plan within it, or -1 if it is not taken
    routes: NDArray[np.int32]  # each part's operations in order, from its first_operation on
    steps: NDArray[np.int32]  # per part: its next index into routes
    slots: NDArray[np.int32]
    sorted_slots: NDArray[np.int32]
    lanes: Records
    tasks: Records


def new_decoder(shop: Shop) -> Decoder:
    count = len(shop.operations)
    return Decoder(
        plan_numbers=np.zeros(len(shop.branches), np.int64),
        routes=np.zeros(count, np.int32),
        steps=np.zeros(len(shop.parts), np.int32),
        slots=np.zeros(count, np.int32),
        sorted_slots=np.zeros(count, np.int32),
        lanes=np.zeros(shop.lanes, LANE),
        tasks=np.zeros(task_capacity(shop), TASK),
    )


def string_limits(shop: Shop) -> tuple[Vector, Vector]:
    """Each component's range. Whole numbers get half a step more, so all are equally likely."""
    count, firsts = len(shop.operations), shop.operations["first_option"]
    lower = [np.full(len(shop.parts), 0.5), np.zeros(count)]
    upper = [shop.branches["plans"][shop.parts["root"]] + 0.5, np.ones(count)]
    for field in ("station", "tool", "tad"):
        lower.append(np.minimum.reduceat(shop.options[field], firsts) - 0.5)
        upper.append(np.maximum.reduceat(shop.options[field], firsts) + 0.5)
    return np.concatenate(lower), np.concatenate(upper)


@inner
def decode(shop: Shop, decoder: Decoder, position: Vector, score: Record) -> None:
    """Fills `decoder.tasks` and the score. The position stays as it is."""
    keys = position[len(shop.parts) :]
    count = 0
    for index in range(len(shop.parts)):
        part = shop.parts[index]
        _take_branches(shop, decoder.plan_numbers, part, position[index])
        decoder.steps[index] = end = np.int64(part.first_operation)
        for operation in range(part.first_operation, part.end_operation):
            if decoder.plan_numbers[shop.operations[operation].branch] < 0:
                continue
            decoder.slots[count] = operation
            count += 1
            # Steps that may come in any order follow their keys.
            place = end
            while part.reorderable and place > part.first_operation:
                other = np.int64(decoder.routes[place - 1])
                if keys[other] <= keys[operation] or precedes(shop, other, operation):
                    break
                decoder.routes[place] = other
                place -= 1
            decoder.routes[place] = operation
            end += 1
    # Sorted keys give the scheduling plan: a part's k-th occurrence is its k-th operation.
    slots = sort_by_key(decoder.slots, decoder.sorted_slots, count, keys)
    begin_list(shop, decoder.lanes, score)
    for slot in range(count):
        owner = shop.operations[slots[slot]].part
        operation = np.int64(decoder.routes[decoder.steps[owner]])
        decoder.steps[owner] += 1
        option = nearest_option(shop, position, operation)
        append_operation(shop, decoder.lanes, decoder.tasks, score, option)


@inner
def nearest_option(shop: Shop, position: Vector, operation: int) -> int:
    """The nearest allowed machine, then the nearest tool on it, then the nearest TAD."""
    count = len(shop.operations)
    at = len(shop.parts) + count + operation
    machine, tool, tad = position[at], position[at + count], position[at + 2 * count]
    best, least = 0, np.inf
    for index in range(
        shop.operations[operation].first_option, shop.operations[operation].end_option
    ):
        option = shop.options[index]
        # One number orders the three distances. The offsets settle a tie for the lower number.
        distance = (
            abs(option.station - machine + 1e-3) * 1e9
            + abs(option.tool - tool + 1e-3) * 1e2
            + abs(option.tad - tad) * 1e-3
        )
        if distance < least:
            best, least = index, distance
    return best


@inner
def round_options(shop: Shop, position: Vector) -> None:
    """Rounds the machine, tool and TAD strings to the nearest allowed options."""
    count = len(shop.operations)
    for operation in range(count):
        option = shop.options[nearest_option(shop, position, operation)]
        at = len(shop.parts) + count + operation
        position[at] = option.station
        position[at + count] = option.tool
        position[at + 2 * count] = option.tad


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
def sort_by_key(
    items: NDArray[np.int32], spare: NDArray[np.int32], count: int, keys: Vector
) -> NDArray[np.int32]:
    """A stable merge sort, as NumPy's sorts allocate. Returns the array that holds the result."""
    width = 8
    for index in range(count):
        item, place = items[index], index
        while place % width and keys[items[place - 1]] > keys[item]:
            items[place] = items[place - 1]
            place -= 1
        items[place] = item
    while width < count:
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
        items, spare = spare, items
        width *= 2
    return items
