"""Changes of a graph, which keep its order one that every chain follows."""

import numpy as np

from gwo_scheduler.search.arrays.compilation import Record, Records, inner, kernel, signed
from gwo_scheduler.search.arrays.task_list import WORST
from gwo_scheduler.search.hybrid.relinking.graph.arrays import Graph, set_up_between


@kernel
def load(graph: Graph, plan: Records) -> None:
    """Takes the plan's order and choices. A trip that it lacks goes to the robots in turn."""
    nodes, robots = graph.nodes, len(graph.nodes) - graph.first_robot
    for number in range(graph.nowhere, len(nodes)):
        nodes[number].previous, nodes[number].next = number, graph.size
    for number in range(graph.size):
        node = nodes[number]
        if not node.is_trip:
            node.kind = plan[number].choice
            node.duration, node.lane = graph.kinds[node.kind].time, graph.kinds[node.kind].lane
    for position in range(graph.size):
        number = signed(plan[position].node)
        node = nodes[number]
        graph.order[position], node.position, node.next = number, position, graph.size
        node.end = plan[number].start + node.duration
        if node.is_trip:
            robot = plan[number].choice if plan[number].choice >= 0 else position % robots
            node.lane = graph.first_robot + robot if shape_trip(graph, node) else graph.nowhere
        # While it is loaded, a lane's `previous` is its last node.
        join(graph, signed(nodes[node.lane].previous), number)
        if node.lane != graph.nowhere:
            nodes[node.lane].previous = number
    graph.state[0].best_first = graph.state[0].best_second = WORST


@inner
def keep_if_best(graph: Graph, plan: Records, first: int, second: int) -> None:
    state = graph.state[0]
    if (first, second) < (state.best_first, state.best_second):
        state.best_first, state.best_second = first, second
        for number in range(graph.size):
            node, entry = graph.nodes[number], plan[number]
            robot = max(signed(node.lane) - graph.first_robot, -1)
            entry.start, entry.node = node.end - node.duration, graph.order[number]
            entry.choice = robot if node.is_trip else signed(node.kind)


@inner
def sort_by_start(graph: Graph) -> None:
    """Neighbours in the order are then neighbours in time, so that an edit touches few of them."""
    nodes, order = graph.nodes, graph.order
    for position in range(1, graph.size):
        number, place = order[position], position
        start = nodes[number].end - nodes[number].duration
        while place and nodes[order[place - 1]].end - nodes[order[place - 1]].duration > start:
            put(graph, place, order[place - 1])
            place -= 1
        put(graph, place, number)


@inner
def move(graph: Graph, number: int, kind: int, previous: int) -> bool:
    """Makes the node of that kind, after `previous`. False for a cycle, which must be undone."""
    state, node = graph.state[0], graph.nodes[number]
    state.low, state.high, state.edits = graph.size, 0, 0
    is_carried = graph.first_robot < len(graph.nodes) and kind != node.kind
    set_kind(graph, node, kind)
    while True:
        edit = graph.edits[state.edits]
        edit.node, edit.previous = number, graph.nodes[number].previous
        state.edits += 1
        if not _relocate(graph, number, previous):
            return False
        number = signed(node.earlier if state.edits == 1 else node.later)
        if not is_carried or state.edits == 3 or number >= graph.size:
            return True
        trip = graph.nodes[number]
        previous = signed(trip.previous)
        if not shape_trip(graph, trip):
            previous = graph.nowhere
        elif trip.lane == graph.nowhere:
            previous = _first_robot_there(graph, trip)


@inner
def undo(graph: Graph, kind: int) -> None:
    """Takes back the last move, whose node was of that kind. The times are not restored."""
    set_kind(graph, graph.nodes[graph.edits[0].node], kind)
    for index in range(graph.state[0].edits - 1, -1, -1):
        edit = graph.edits[index]
        if index:
            shape_trip(graph, graph.nodes[edit.node])
        _relocate(graph, signed(edit.node), signed(edit.previous))


@inner
def set_kind(graph: Graph, node: Record, kind: int) -> None:
    if not node.is_trip:
        node.kind, node.duration = kind, graph.kinds[kind].time


@inner
def trip_time(graph: Graph, origin: int, station: int) -> int:
    if origin == 0 or origin == station:
        return 0
    return int(graph.changeover[origin, station] + graph.handling)


@inner
def station_of(graph: Graph, number: int) -> int:
    return signed(graph.kinds[graph.nodes[number].kind].station)


@inner
def shape_trip(graph: Graph, trip: Record) -> bool:
    """Fits the trip to the operations around it, and returns whether it is made."""
    origin, station = station_of(graph, trip.earlier), station_of(graph, trip.later)
    graph.kinds[trip.kind].entry, graph.kinds[trip.kind].exit = origin, station
    trip.duration = trip_time(graph, origin, station)
    return origin != 0 and origin != station


@inner
def _first_robot_there(graph: Graph, trip: Record) -> int:
    """Of the robots' last nodes before the trip in the order, the best one for it to follow."""
    nodes, best, earliest = graph.nodes, graph.first_robot, WORST
    for lane in range(graph.first_robot, len(nodes)):
        last = lane
        while nodes[nodes[last].next].position < trip.position:
            last = signed(nodes[last].next)
        empty = graph.changeover[graph.kinds[nodes[last].kind].exit, graph.kinds[trip.kind].entry]
        if nodes[last].end + empty < earliest:
            best, earliest = last, nodes[last].end + empty
    return best


@inner
def join(graph: Graph, before: int, after: int) -> None:
    nodes = graph.nodes
    nodes[before].next, nodes[after].previous = after, before
    nodes[after].set_up = set_up_between(graph, nodes[before].kind, nodes[after].kind)
    nodes[graph.nowhere].next = graph.size


@inner
def _relocate(graph: Graph, number: int, previous: int) -> bool:
    nodes, node, state = graph.nodes, graph.nodes[number], graph.state[0]
    join(graph, signed(node.previous), signed(node.next))
    following, at = signed(nodes[previous].next), signed(node.position)
    low, high = min(at, signed(nodes[following].position)), max(at, nodes[previous].position)
    is_acyclic = low == high or _make_way(graph, at, high if high > at else low)
    state.low, state.high = min(state.low, low), max(state.high, high)
    node.lane = nodes[previous].lane
    join(graph, previous, number)
    join(graph, number, following)
    return is_acyclic


@inner
def _make_way(graph: Graph, at: int, goal: int) -> bool:
    """Takes the node at one position past that at another, along with all that must come too."""
    nodes, order, spare = graph.nodes, graph.order, graph.spare
    step, passed = 1 if goal > at else -1, nodes[order[goal]]
    spare[0], taken, place = order[at], 1, at
    nodes[spare[0]].mark = 1
    for position in range(at + step, goal + step, step):
        number = order[np.uint64(position)]
        node = nodes[number]
        of_part = node.earlier if step > 0 else node.later
        of_lane = node.previous if step > 0 else node.next
        # Both lists get it, and one keeps it: a branch here would often be mispredicted.
        node.mark = is_taken = nodes[of_part].mark | nodes[of_lane].mark
        spare[np.uint64(taken)] = number
        put(graph, place, number)
        taken += signed(is_taken)
        place += step - step * signed(is_taken)
    is_acyclic = passed.mark == 0
    for index in range(taken):
        put(graph, place + step * index, spare[index])
        nodes[spare[index]].mark = 0
    return bool(is_acyclic)


@inner
def put(graph: Graph, position: int, number: int) -> None:
    graph.order[np.uint64(position)], graph.nodes[number].position = number, position
