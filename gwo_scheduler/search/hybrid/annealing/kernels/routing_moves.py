"""Moves that change a part's routing: its machines, the order of its steps, or a branch.

A routing is the list of options that a part still has ahead of the cursor. A move edits a copy, and
`reinsert` then finds places for the tasks that differ.
"""

import numpy as np
from numpy.typing import NDArray

from gwo_scheduler.search.arrays.compilation import inner, signed
from gwo_scheduler.search.arrays.randomness import below, run_length, uniform
from gwo_scheduler.search.arrays.shop import Shop, precedes
from gwo_scheduler.search.hybrid.annealing.kernels.reinsertion import reinsert
from gwo_scheduler.search.hybrid.annealing.kernels.sweep import Sweep

# Chances.
_OTHER_PART = 0.4  # than the one at the cursor
_REORDER = 0.4
_FURTHER = 0.55  # that a reordered step passes one more
_SWITCH_BRANCH = 0.2
_NEXT_TOO = 0.25  # that the following operation is reassigned as well
_NEIGHBOURS_MACHINE = 0.55
_MOVE_TOGETHER = 0.7

_LOOK_AHEAD = 6  # operations that a reassignment may touch

Routing = NDArray[np.int64]


@inner
def change_routing(shop: Shop, sweep: Sweep) -> bool:
    """Fills the sweep's window, and returns whether it found something worth timing."""
    state, tasks = sweep.state[0], sweep.tasks
    ahead = (
        below(state, min(state.end - state.cursor, len(shop.parts)))
        if uniform(state) < _OTHER_PART
        else 0
    )
    part = signed(tasks[state.cursor + ahead].part)
    facts = shop.parts[part]
    reordering = facts.reorderable and uniform(state) < _REORDER
    branching = facts.end_choice > facts.first_choice and uniform(state) < _SWITCH_BRANCH
    wanted = len(shop.operations) if reordering or branching else _LOOK_AHEAD

    positions, routing = sweep.numbers[1], sweep.numbers[2]
    count, index = 0, signed(sweep.lanes[part].upcoming)
    while index < state.end and count < wanted:
        if not tasks[index].is_trip:
            positions[count], routing[count] = index, tasks[index].option
            count += 1
        index = signed(sweep.links[index].next_of_part)
    positions[count] = index
    # An operation whose trip is behind the cursor has to stay.
    origin, fixed = shop.starts[part].place, 0
    if sweep.latest[part] >= 0:
        latest = tasks[sweep.latest[part]]
        origin, fixed = signed(shop.options[latest.option].station), signed(latest.is_trip)
    if count == fixed and not branching:
        return False

    new_count, first, kept = count, fixed, 0
    if branching:
        new_count = _switch_branch(shop, sweep, part, routing, count, fixed, origin)
    elif reordering:
        _reorder(shop, sweep, routing, count, fixed)
    else:
        kept = count - _reassign(shop, sweep, routing, count - (index < state.end), fixed, origin)
    if new_count < 0:
        return False
    if branching or reordering:
        shared = min(count, new_count)
        while first < shared and routing[first] == tasks[positions[first]].option:
            first += 1
        while (
            kept < shared - first
            and routing[new_count - 1 - kept] == tasks[positions[count - 1 - kept]].option
        ):
            kept += 1
    if first + kept >= max(count, new_count):
        return False
    return reinsert(shop, sweep, part, origin, first, count - kept, new_count - kept, count)


@inner
def _reassign(
    shop: Shop, sweep: Sweep, routing: Routing, count: int, first: int, origin: int
) -> int:
    """Picks other options from `first` on, and returns where the change ends.

    Operations that shared a machine tend to move together. An option may also stay, which leaves
    it to be put in a better place.
    """
    state = sweep.state[0]
    end = min(count, first + run_length(state, _NEXT_TOO))
    index = first
    place = origin if first == 0 else signed(shop.options[routing[0]].station)
    while index < end:
        old = shop.options[routing[index]]
        operation = shop.operations[old.operation]
        option = operation.first_option + below(
            state, operation.end_option - operation.first_option
        )
        if shop.robots > 0 and uniform(state) < _NEIGHBOURS_MACHINE:
            neighbour = place
            if index + 1 < count and uniform(state) < 0.5:
                neighbour = signed(shop.options[routing[index + 1]].station)
            option = option_on(shop, signed(old.operation), neighbour, option)
        routing[index] = option
        place = signed(shop.options[option].station)
        index += 1
        together = shop.robots > 0 and place != old.station and uniform(state) < _MOVE_TOGETHER
        while together and index < count and shop.options[routing[index]].station == old.station:
            follower = signed(shop.options[routing[index]].operation)
            routing[index] = option_on(shop, follower, place, routing[index])
            index += 1
    return index


@inner
def option_on(shop: Shop, operation: int, station: int, otherwise: int) -> int:
    """The operation's fastest option on a machine."""
    for option in range(
        shop.operations[operation].first_option, shop.operations[operation].end_option
    ):
        if shop.options[option].station == station:
            return option
    return otherwise


@inner
def _reorder(shop: Shop, sweep: Sweep, routing: Routing, count: int, first: int) -> None:
    """Moves the first step later, or a later one to the front, as far as precedences allow."""
    state = sweep.state[0]
    last = min(count - 1, first + run_length(state, _FURTHER))
    later = uniform(state) < 0.5
    index, step = (first, 1) if later else (last, -1)
    length = 1  # a step that can't be passed joins the run that moves
    for _ in range(last - first):
        passed = index + step * length
        option = routing[passed]
        operation = signed(shop.options[option].operation)
        blocked = False
        for member in range(index, passed, step):
            moving = signed(shop.options[routing[member]].operation)
            blocked |= (
                precedes(shop, moving, operation) if later else precedes(shop, operation, moving)
            )
        if blocked:
            length += 1
        else:
            for member in range(passed, index, -step):
                routing[member] = routing[member - step]
            routing[index] = option
            index += step


@inner
def _switch_branch(
    shop: Shop, sweep: Sweep, part: int, routing: Routing, count: int, fixed: int, origin: int
) -> int:
    """Decides one choice anew, with all below it. Returns the routing's length, or -1."""
    state, facts, taken = sweep.state[0], shop.parts[part], sweep.marks[1]
    chosen = facts.first_choice + below(state, facts.end_choice - facts.first_choice)
    choice = shop.choices[chosen]
    low, high = choice.first_branch, choice.end_branch
    parent_end = shop.branches[choice.parent].end
    is_open = choice.parent == facts.root
    for operation in range(facts.first_operation, facts.end_operation):
        if sweep.done[operation]:
            branch = shop.operations[operation].branch
            if low <= branch < high:
                return -1
            is_open |= choice.parent <= branch < parent_end
    length, place = 0, -1
    for index in range(count):
        branch = shop.operations[shop.options[routing[index]].operation].branch
        is_open |= choice.parent <= branch < parent_end
        if not low <= branch < high:
            routing[length] = routing[index]
            length += 1
        elif index < fixed:
            return -1
        elif place < 0:
            place = index
    if not is_open:
        return -1

    taken[choice.parent] = 1
    for index in range(chosen, facts.end_choice):
        inner_choice = shop.choices[index]
        if inner_choice.first_branch >= high:
            break
        arm = below(state, signed(inner_choice.arms)) if taken[inner_choice.parent] else -1
        branch = inner_choice.first_branch
        while branch < inner_choice.end_branch:
            taken[branch] = arm == 0
            arm -= 1
            branch = shop.branches[branch].end

    for operation in range(facts.first_operation, facts.end_operation):
        branch = shop.operations[operation].branch
        if not (low <= branch < high and taken[branch]):
            continue
        for other in range(operation + 1, facts.end_operation):
            if sweep.done[other] and precedes(shop, operation, other):
                return -1
        earliest, latest = fixed, length
        for index in range(length):
            other = signed(shop.options[routing[index]].operation)
            if precedes(shop, other, operation):
                earliest = index + 1
            elif index < latest and precedes(shop, operation, other):
                latest = index
        if latest < earliest:
            return -1
        place = min(max(place, earliest), latest)
        for index in range(length, place, -1):
            routing[index] = routing[index - 1]
        previous = signed(shop.options[routing[place - 1]].station) if place else origin
        routing[place] = _promising_option(shop, sweep, operation, previous)
        length += 1
        place += 1
    return length


@inner
def _promising_option(shop: Shop, sweep: Sweep, operation: int, origin: int) -> int:
    """Mostly a quick option near the part's last machine."""
    state = sweep.state[0]
    best, least = 0, np.inf
    for index in range(
        shop.operations[operation].first_option, shop.operations[operation].end_option
    ):
        option = shop.options[index]
        travel = shop.changeover[origin, option.station]
        cost = state.makespan_weight * (option.time + travel) + state.driving_weight * travel
        cost *= 0.5 + uniform(state)
        if cost < least:
            best, least = index, cost
    return best
