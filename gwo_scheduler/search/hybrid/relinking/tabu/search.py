"""Tabu search: always the best move on a critical path that undoes no recent one."""

import numpy as np

from gwo_scheduler.search.arrays.compilation import Records, inner, kernel, signed
from gwo_scheduler.search.arrays.randomness import below
from gwo_scheduler.search.hybrid.relinking.graph.arrays import Graph, time_ends, time_tails, work_of
from gwo_scheduler.search.hybrid.relinking.graph.edits import keep_if_best, move, sort_by_start
from gwo_scheduler.search.hybrid.relinking.tabu.offers import (
    ALLOWED,
    FORBIDDEN,
    Tabu,
    offer_shifts,
    offer_transfers,
    pair,
)

_SHORTEST_BAN, _BAN_SPREAD = 4, 7  # in moves


@kernel
def tabu_search(graph: Graph, tabu: Tabu, best: Records, moves: int, is_flexible: bool) -> None:
    """Goes on from where the graph is. `best` is the best plan since it was loaded."""
    state, nodes, path = graph.state[0], graph.nodes, graph.path
    state.low, state.high = 0, graph.size - 1
    for done in range(moves + 1):
        time_ends(graph, state.low)
        if done == 0:
            sort_by_start(graph)
        time_tails(graph, state.high)
        first = begin = _trace_critical_path(graph)
        if state.makespan <= state.best_first:
            keep_if_best(graph, best, state.makespan, work_of(graph) if is_flexible else 0)
        if done == moves:
            return
        state.moves += 1
        tabu.offers[ALLOWED].cost = np.inf
        tabu.offers[ALLOWED].equals = tabu.offers[FORBIDDEN].equals = 0
        for last in range(begin, graph.size):
            if last + 1 == graph.size or nodes[path[last]].next != path[last + 1]:
                if first < last:
                    offer_shifts(graph, tabu, first, last)
                first = last + 1
        if is_flexible:
            for lane in range(graph.nowhere, len(nodes)):
                tabu.cursors[lane] = lane
            for index in range(begin, graph.size):
                offer_transfers(graph, tabu, signed(path[index]))
        offer = tabu.offers[ALLOWED if tabu.offers[ALLOWED].equals else FORBIDDEN]
        if offer.equals:
            _ban_return(graph, tabu, offer.node, offer.previous)
            move(graph, offer.node, offer.kind, offer.previous)


@inner
def _trace_critical_path(graph: Graph) -> int:
    """Sets the makespan, and the end of `path` to any critical one. Returns where it begins."""
    state, nodes = graph.state[0], graph.nodes
    state.makespan, number, equals = -1, 0, 0
    for part in range(len(graph.lasts)):
        state.makespan = max(state.makespan, nodes[graph.lasts[part]].end)
    for part in range(len(graph.lasts)):
        if nodes[graph.lasts[part]].end == state.makespan:
            equals += 1
            if equals == 1 or below(state, equals) == 0:
                number = signed(graph.lasts[part])
    index, coins = graph.size, below(state, 2**31)
    while number < graph.size:
        index -= 1
        graph.path[np.uint64(index)] = number
        node = nodes[np.uint64(number)]
        lead = nodes[node.previous].end + node.set_up - nodes[node.earlier].end
        is_lane = (lead + ((coins >> (index & 15)) & 1) > 0) & (node.lane != graph.nowhere)
        number = signed(node.previous if is_lane else node.earlier)
    return index


@inner
def _ban_return(graph: Graph, tabu: Tabu, number: int, previous: int) -> None:
    """For a while, the node may not go back to its lane, or back past those that it passes."""
    state, nodes, node = graph.state[0], graph.nodes, graph.nodes[number]
    if nodes[previous].lane != node.lane or previous == node.previous:
        ban = tabu.lane_ban + below(state, tabu.lane_ban + 10)
        tabu.expiries[pair(number, node.lane)] = state.moves + ban
        return
    expiry = state.moves + _SHORTEST_BAN + below(state, _BAN_SPREAD)
    if nodes[previous].position > node.position:
        passed = number
        while passed != previous:
            passed = signed(nodes[passed].next)
            tabu.expiries[pair(number, passed)] = expiry
    else:
        passed = signed(nodes[previous].next)
        while passed != number:
            tabu.expiries[pair(passed, number)] = expiry
            passed = signed(nodes[passed].next)
