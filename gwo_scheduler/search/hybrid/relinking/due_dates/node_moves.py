"""Moves of one node, mostly of one that holds up a late order."""

import numpy as np

from gwo_scheduler.search.arrays.compilation import Record, inner, signed
from gwo_scheduler.search.arrays.randomness import below, run_length, uniform
from gwo_scheduler.search.arrays.rules.rule_arrays import Rules
from gwo_scheduler.search.hybrid.relinking.due_dates.ledger import Ledger
from gwo_scheduler.search.hybrid.relinking.graph.arrays import Graph

# Chances.
_ANY_NODE = 0.05
_TRANSFER = 0.4
_FURTHER = 0.3  # that a node passes one more


@inner
def list_critical(graph: Graph, rules: Rules, ledger: Ledger) -> int:
    """Fills `path` with the nodes that can move, of the chains to late orders or the makespan."""
    nodes, seen, count = graph.nodes, 0, 0
    for part in range(len(graph.lasts)):
        number, order = signed(graph.lasts[part]), rules.orders[part]
        end = nodes[number].end
        is_late = len(rules.dues) > 0 and end == ledger.finishes[order]
        is_late = is_late and end > rules.dues[order].time and rules.dues[order].weight > 0
        if not (is_late or (ledger.makespan_weight > 0 and end == graph.state[0].makespan)):
            continue
        while number < graph.size and not nodes[np.uint64(number)].mark:
            node = nodes[np.uint64(number)]
            node.mark, graph.spare[seen], graph.path[count] = 1, number, number
            waits = _waits_for_lane(graph, node)
            seen += 1
            count += (waits & (node.previous < graph.size)) | ledger.is_flexible
            number = signed(node.previous if waits else node.earlier)
    for index in range(seen):
        nodes[graph.spare[index]].mark = 0
    return count


@inner
def _waits_for_lane(graph: Graph, node: Record) -> bool:
    free = graph.nodes[node.previous].end + node.set_up
    return bool((free > graph.nodes[node.earlier].end) & (node.lane != graph.nowhere))


@inner
def propose(graph: Graph, critical: int) -> tuple[int, int, int]:
    """A node, its new kind and the node for it to follow, which is -1 if the draw gave no move."""
    state, nodes = graph.state[0], graph.nodes
    number = below(state, graph.size)
    if critical and uniform(state) > _ANY_NODE:
        number = signed(graph.path[below(state, critical)])
    node = nodes[number]
    kind = graph.kinds[node.kind]
    ways = signed(kind.end_way) - signed(kind.first_way)
    if node.lane == graph.nowhere:
        return number, 0, -1
    if ways > 1 and (uniform(state) < _TRANSFER or not _waits_for_lane(graph, node)):
        return _transfer(graph, number, signed(kind.first_way) + below(state, ways))
    if node.previous >= graph.size:
        return number, 0, -1
    steps = run_length(state, _FURTHER)
    if steps == 1 or uniform(state) < 0.5:
        return number, signed(node.kind), _back(graph, signed(node.previous), steps)
    postponed = signed(node.previous)
    if uniform(state) < 0.5:
        for _ in range(steps - 1):
            number = signed(nodes[number].next) if nodes[number].next < graph.size else number
    else:
        postponed = _back(graph, postponed, steps - 1)
    return postponed, signed(nodes[postponed].kind), number if postponed < graph.size else -1


@inner
def _back(graph: Graph, number: int, steps: int) -> int:
    while steps and number < graph.size:
        number, steps = signed(graph.nodes[number].previous), steps - 1
    return number


@inner
def _transfer(graph: Graph, number: int, way: int) -> tuple[int, int, int]:
    """To a gap between when its part is ready, and when it now ends."""
    nodes, node = graph.nodes, graph.nodes[number]
    kind = signed(node.kind) if node.is_trip else way
    previous = way if node.is_trip else signed(graph.kinds[way].lane)
    if previous == node.lane:
        return number, kind, signed(node.previous) if kind != node.kind else -1
    ready = nodes[node.earlier].end
    goal = ready + signed((node.end - ready) * uniform(graph.state[0]))
    while nodes[previous].next < graph.size and nodes[nodes[previous].next].end <= goal:
        previous = signed(nodes[previous].next)
    return number, kind, previous
