"""Moves that change the order of tasks on a machine or robot, or hand trips to another robot.

Each fills the sweep's window and returns whether it found something worth timing.
"""

from gwo_scheduler.search.arrays.compilation import inner, signed
from gwo_scheduler.search.arrays.randomness import below, exponential, run_length, uniform
from gwo_scheduler.search.arrays.shop import Shop
from gwo_scheduler.search.arrays.task_list import copy_task
from gwo_scheduler.search.hybrid.annealing.kernels.sweep import Sweep

# Chances.
_OTHER_ROBOT = 0.4
_LONGER_RUN = 0.3
_KEEP_LEVEL = 0.9  # that the run which lags behind is the one to grow
_KEEP_MACHINE_ORDER = 0.8
# How many tasks a move looks along, on average.
_REACH_OF_TRIPS = 6.0
_REACH_OF_OPERATIONS = 2.0
# A swap of all the rest is long, so it is tried with a chance of this over its length.
_TAIL_SWAPS = 2

_FREE, _MOVED, _PINNED = 0, 1, 2


@inner
def postpone(shop: Shop, sweep: Sweep) -> bool:
    """Moves a run of tasks from the cursor to a later place, on its own resource or a robot's."""
    state, tasks, links, change = sweep.state[0], sweep.tasks, sweep.links, shop.changeover
    first = last = state.cursor
    source = signed(tasks[first].resource)
    target = _partner(shop, sweep, source, _OTHER_ROBOT)
    parts = 1 << (tasks[first].part & 63)
    for _ in range(run_length(state, _LONGER_RUN) - 1):
        if links[last].next_on_resource < state.end:
            last = signed(links[last].next_on_resource)
            parts |= 1 << (tasks[last].part & 63)
    after = signed(links[last].next_on_resource)
    entry, leaving, place = tasks[first].entry, tasks[last].exit, sweep.lanes[source].place
    saved = (
        change[place, entry]
        + change[leaving, tasks[after].entry]
        - change[place, tasks[after].entry]
    )

    # Any of the gaps within reach that adds little enough driving is as likely as another.
    chosen, found = -1, 0
    limit = _driving_limit(sweep) + saved
    passed = after if target == source else signed(sweep.lanes[target].upcoming)
    for _ in range(_reach(sweep)):
        if passed == state.end or (parts >> (tasks[passed].part & 63)) & 1:
            break
        following = signed(links[passed].next_on_resource)
        place, ahead = tasks[passed].exit, tasks[following].entry
        if change[place, entry] + change[leaving, ahead] - change[place, ahead] <= limit:
            found += 1
            if below(state, found) == 0:
                chosen = passed
        passed = following
    if chosen < 0:
        return False
    _open_window(shop, sweep, max(chosen, last))
    _mark_run(sweep, first, last, target, _MOVED)
    sweep.marks[0, chosen - state.cursor] = _PINNED
    return _regroup(shop, sweep, False)


@inner
def hasten(shop: Shop, sweep: Sweep) -> bool:
    """Brings a later run of tasks, of this resource or another robot, in front of the cursor."""
    state, tasks, links, change = sweep.state[0], sweep.tasks, sweep.links, shop.changeover
    head = tasks[state.cursor]
    target = signed(head.resource)
    source = _partner(shop, sweep, target, _OTHER_ROBOT)
    length = run_length(state, _LONGER_RUN)
    here = sweep.lanes[target].place
    first, place = signed(sweep.lanes[source].upcoming), sweep.lanes[source].place
    passed_parts = 1 << (head.part & 63)
    if source == target:
        first, place = signed(links[first].next_on_resource), head.exit
    last = first
    for _ in range(length - 1):
        if last < state.end:
            last = signed(links[last].next_on_resource)

    chosen, chosen_last, found = -1, -1, 0
    limit = _driving_limit(sweep) + change[here, head.entry]
    for _ in range(_reach(sweep)):
        if last == state.end:
            break
        after = signed(links[last].next_on_resource)
        entry, leaving, ahead = tasks[first].entry, tasks[last].exit, tasks[after].entry
        added = change[here, entry] + change[leaving, head.entry] + change[place, ahead]
        blocked = (passed_parts >> (tasks[first].part & 63)) & 1
        if added - change[place, entry] - change[leaving, ahead] <= limit and not blocked:
            found += 1
            if below(state, found) == 0:
                chosen, chosen_last = first, last
        passed_parts |= 1 << (tasks[first].part & 63)
        place, first, last = tasks[first].exit, signed(links[first].next_on_resource), after
    if chosen < 0:
        return False
    _open_window(shop, sweep, chosen_last)
    _mark_run(sweep, chosen, chosen_last, target, _MOVED)
    if head.is_trip:
        # Operations come along with the trips that deliver them.
        for index in range(chosen, state.window_end):
            following = signed(links[index].next_of_part)
            moved = sweep.marks[0, index - state.cursor] == _MOVED
            if moved and following < state.window_end and not tasks[following].is_trip:
                sweep.marks[0, following - state.cursor] = _MOVED
    sweep.marks[0, 0] = _PINNED
    return _regroup(shop, sweep, True)


@inner
def exchange(shop: Shop, sweep: Sweep) -> bool:
    """Two robots swap their next few trips, or all the rest."""
    state, tasks, links = sweep.state[0], sweep.tasks, sweep.links
    one = signed(tasks[state.cursor].resource)
    other = _partner(shop, sweep, one, 1.0)
    first, other_first = state.cursor, signed(sweep.lanes[other].upcoming)
    limit = _driving_limit(sweep) - _crossing(
        shop, sweep, sweep.lanes[one].place, first, sweep.lanes[other].place, other_first
    )
    if other_first == state.end or below(state, state.end - state.cursor) < _TAIL_SWAPS:
        last = other_last = state.end - 1
        if limit < 0:
            return False
    else:
        # The two runs grow side by side, so that they take about as long as each other.
        last = other_last = -1
        found = 0
        mine, theirs = first, other_first
        for _ in range(_reach(sweep)):
            my_next = signed(links[mine].next_on_resource)
            their_next = signed(links[theirs].next_on_resource)
            if (
                _crossing(shop, sweep, tasks[mine].exit, my_next, tasks[theirs].exit, their_next)
                <= limit
            ):
                found += 1
                if below(state, found) == 0:
                    last, other_last = mine, theirs
            if min(my_next, their_next) == state.end:
                break
            is_even = max(my_next, their_next) == state.end or uniform(state) < _KEEP_LEVEL
            if (my_next < their_next) == is_even:
                mine = my_next
            else:
                theirs = their_next
        if last < 0:
            return False
    _open_window(shop, sweep, max(last, other_last))
    for index in range(state.cursor, state.window_end):
        if (tasks[index].resource == one and index > last) or (
            tasks[index].resource == other and index > other_last
        ):
            sweep.marks[0, index - state.cursor] = _MOVED
    _mark_run(sweep, first, last, other, _PINNED)
    _mark_run(sweep, other_first, other_last, one, _PINNED)
    return _regroup(shop, sweep, False)


@inner
def _crossing(shop: Shop, sweep: Sweep, place: int, task: int, other_place: int, other: int) -> int:
    """The driving added if two robots swap the trips that they go to next."""
    change, entry, other_entry = shop.changeover, sweep.tasks[task].entry, sweep.tasks[other].entry
    return int(
        change[place, other_entry]
        + change[other_place, entry]
        - change[place, entry]
        - change[other_place, other_entry]
    )


@inner
def _partner(shop: Shop, sweep: Sweep, resource: int, chance: float) -> int:
    """With the given chance another robot, if the resource is one of several robots."""
    if resource < shop.first_robot or shop.robots == 1 or uniform(sweep.state[0]) > chance:
        return resource
    other = shop.first_robot + below(sweep.state[0], shop.robots - 1)
    return other + (other >= resource)


@inner
def _reach(sweep: Sweep) -> int:
    state = sweep.state[0]
    mean = _REACH_OF_TRIPS if sweep.tasks[state.cursor].is_trip else _REACH_OF_OPERATIONS
    return 1 + int(mean * exponential(state))


@inner
def _driving_limit(sweep: Sweep) -> int:
    """Moves that add more empty driving than this are so rarely taken that they aren't timed."""
    state = sweep.state[0]
    if not sweep.tasks[state.cursor].is_trip:
        return 2**60
    room = state.allowance + (state.margin - 1) * state.temperature
    return int(min(2.0**60, room / (state.driving_weight + 1e-30)))


@inner
def _open_window(shop: Shop, sweep: Sweep, last: int) -> None:
    """Starts a window, unchanged, that takes in the operations which trail a last trip."""
    state = sweep.state[0]
    end = last + 1
    while sweep.tasks[last].is_trip and end < state.end and not sweep.tasks[end].is_trip:
        end += 1
    state.window_end, state.window_length = end, end - state.cursor
    for index in range(state.window_length):
        sweep.numbers[0, index] = state.cursor + index
        sweep.marks[0, index] = _FREE


@inner
def _mark_run(sweep: Sweep, first: int, last: int, resource: int, mark: int) -> None:
    """Marks the tasks of one resource from `first` to `last`, and gives them to `resource`."""
    state = sweep.state[0]
    index = first
    while index <= last:
        offset = index - state.cursor
        sweep.marks[0, offset] = mark
        if sweep.tasks[index].resource != resource:
            spare = sweep.numbers[0, offset] = state.end + 1 + offset
            copy_task(sweep.tasks[spare], sweep.tasks[index])
            sweep.tasks[spare].resource = resource
        index = signed(sweep.links[index].next_on_resource)


@inner
def _regroup(shop: Shop, sweep: Sweep, forward: bool) -> bool:
    """Sends the moved tasks to the window's end, or if `forward` to its front.

    They push along the tasks of their parts that are in the way, and those push the ones on their
    robots, and at random on their machines. Fails if that would push a pinned task.
    """
    state, marks, pushing, entries = (
        sweep.state[0],
        sweep.marks[0],
        sweep.marks[1],
        sweep.numbers[0],
    )
    length = state.window_length
    for lane in range(shop.lanes):
        pushing[lane] = 0
    keep_machine_order = uniform(state) < _KEEP_MACHINE_ORDER
    moved = 0
    for step in range(length):
        index = length - 1 - step if forward else step
        task = sweep.tasks[entries[index]]
        if marks[index] != _MOVED:
            if not pushing[task.part] | pushing[task.resource]:
                sweep.window[length - 1 - (step - moved) if forward else step - moved] = entries[
                    index
                ]
                continue
            if marks[index] == _PINNED:
                return False
            pushing[task.resource] = task.is_trip or keep_machine_order
        pushing[task.part] = 1
        sweep.numbers[1, moved] = entries[index]
        moved += 1
    for step in range(moved):
        sweep.window[moved - 1 - step if forward else length - moved + step] = sweep.numbers[
            1, step
        ]
    return True
