"""A move in which two operations of different parts swap their machines.

Between busy machines neither could move alone. Both keep their places in the list.
"""

from gwo_scheduler.search.arrays.compilation import inner, signed
from gwo_scheduler.search.arrays.randomness import below, run_length
from gwo_scheduler.search.arrays.shop import Shop
from gwo_scheduler.search.arrays.task_list import needs_trip, set_operation, set_trip
from gwo_scheduler.search.hybrid.annealing.kernels.routing_moves import option_on
from gwo_scheduler.search.hybrid.annealing.kernels.sweep import Sweep

_LATER_PARTNER = 0.4  # the chance of passing over one that would do
_CANDIDATES = 8


@inner
def swap_machines(shop: Shop, sweep: Sweep) -> bool:
    """Fills the sweep's window, and returns whether it found something worth timing."""
    state, tasks, links = sweep.state[0], sweep.tasks, sweep.links
    one = _next_operation(sweep, state.cursor)
    if _is_delivered(sweep, one):
        one = _next_operation(sweep, signed(links[one].next_of_part))
    if one == state.end:
        return False
    old = shop.options[tasks[one].option]
    facts = shop.operations[old.operation]
    option = facts.first_option + below(state, facts.end_option - facts.first_option)
    station = shop.options[option].station
    if station == old.station:
        return False

    other, other_option = state.end, -1
    candidate = signed(sweep.lanes[len(shop.parts) + station].upcoming)
    wanted = run_length(state, _LATER_PARTNER)
    for _ in range(_CANDIDATES):
        if candidate == state.end or wanted == 0:
            break
        operation = signed(shop.options[tasks[candidate].option].operation)
        counterpart = option_on(shop, operation, signed(old.station), -1)
        is_free = tasks[candidate].part != tasks[one].part and not _is_delivered(sweep, candidate)
        if counterpart >= 0 and is_free:
            other, other_option, wanted = candidate, counterpart, wanted - 1
        candidate = signed(links[candidate].next_on_resource)
    if other == state.end:
        return False
    _rewrite(shop, sweep, (one, other), (option, other_option))
    return True


@inner
def _next_operation(sweep: Sweep, index: int) -> int:
    return signed(sweep.links[index].next_of_part) if sweep.tasks[index].is_trip else index


@inner
def _is_delivered(sweep: Sweep, index: int) -> bool:
    """Whether the operation's trip is behind the cursor, where it can't change."""
    part = sweep.tasks[index].part
    latest = sweep.latest[part]
    return bool(sweep.lanes[part].upcoming == index and latest >= 0 and sweep.tasks[latest].is_trip)


@inner
def _rewrite(shop: Shop, sweep: Sweep, indices: tuple[int, int], options: tuple[int, int]) -> None:
    """Gives two operations new options, and mends their parts' trips within the window."""
    state, tasks, places = sweep.state[0], sweep.tasks, sweep.numbers[1]
    last = max(indices)
    for index in indices:
        part, following = tasks[index].part, signed(sweep.links[index].next_of_part)
        latest = sweep.latest[part]
        places[part] = shop.starts[part].place
        if latest >= 0:
            places[part] = shop.options[tasks[latest].option].station
        if shop.robots > 0 and following < state.end:
            last = max(last, following)
    state.window_end, state.window_length = last + 1, 0
    spare = state.end + 1
    for index in range(state.cursor, state.window_end):
        task, entry = tasks[index], index
        if task.part == tasks[indices[0]].part or task.part == tasks[indices[1]].part:
            option, operation = signed(task.option), _next_operation(sweep, index)
            if operation == indices[0] or operation == indices[1]:
                option = options[0] if operation == indices[0] else options[1]
            if needs_trip(shop, places[task.part], option):
                set_trip(shop, tasks[spare], places[task.part], option)
                robot = shop.first_robot + below(state, shop.robots)
                robot = signed(task.part) if shop.relaxed else robot
                tasks[spare].resource = task.resource if task.is_trip else robot
                sweep.window[state.window_length] = spare
                state.window_length += 1
                spare += 1
            places[task.part] = shop.options[option].station
            if task.is_trip:
                continue
            set_operation(shop, tasks[spare], option)
            entry, spare = spare, spare + 1
        sweep.window[state.window_length] = entry
        state.window_length += 1
