"""One turn of the annealing. Every move that is taken has been timed exactly."""

import numpy as np

from gwo_scheduler.search.arrays.compilation import Records, inner, kernel, signed
from gwo_scheduler.search.arrays.randomness import exponential, uniform
from gwo_scheduler.search.arrays.rules.rule_arrays import Rules
from gwo_scheduler.search.hybrid.relinking.due_dates.insertion import Inserter
from gwo_scheduler.search.hybrid.relinking.due_dates.ledger import Ledger, energy_of, time_in_order
from gwo_scheduler.search.hybrid.relinking.due_dates.lot_moves import Lifter, reinsert_lots
from gwo_scheduler.search.hybrid.relinking.due_dates.node_moves import list_critical, propose
from gwo_scheduler.search.hybrid.relinking.graph.arrays import Graph
from gwo_scheduler.search.hybrid.relinking.graph.edits import (
    keep_if_best,
    move,
    sort_by_start,
    undo,
)

_LOT_MOVE_COST = 25  # in moves of a node, roughly
_LOT_CHANCES = (0.5, 0.04)  # the second with a choice of machines, or with robots


@kernel
def anneal_graph(
    graph: Graph,
    rules: Rules,
    ledger: Ledger,
    lifter: Lifter,
    inserter: Inserter,
    best: Records,
    moves: int,
    temperature: float,
) -> None:
    """Goes on from where the graph is. `best` is the best plan since it was loaded."""
    state, energy, critical = graph.state[0], np.inf, 0
    has_robots = graph.first_robot < len(graph.nodes)
    done, lot_chance = 0, _LOT_CHANCES[1 if ledger.is_flexible or has_robots else 0]
    while done <= moves:
        most = energy + temperature * exponential(state)
        state.moves += 1
        if done and uniform(state) < lot_chance:
            trial = reinsert_lots(graph, rules, ledger, lifter, inserter, most)
            done += _LOT_MOVE_COST - 1
        else:
            trial = _move_node(graph, rules, ledger, critical if done else -1, most)
        if trial <= most:
            if done == 0:
                sort_by_start(graph)
            energy, critical = trial, list_critical(graph, rules, ledger)
            first = signed(np.ceil(state.tardiness)) if len(rules.dues) else state.makespan
            keep_if_best(graph, best, first, state.makespan)
        done += 1


@inner
def _move_node(graph: Graph, rules: Rules, ledger: Ledger, critical: int, most: float) -> float:
    """Returns the new energy. If that is over `most`, the graph is as it was.

    With no list of critical nodes yet, it only times the graph.
    """
    state, energy, old_kind, is_acyclic = graph.state[0], np.inf, 0, True
    state.low = 0
    if critical >= 0:
        number, kind, previous = propose(graph, critical)
        if previous < 0:
            return energy
        old_kind = signed(graph.nodes[number].kind)
        is_acyclic = move(graph, number, kind, previous)
    if is_acyclic:
        time_in_order(graph, rules, ledger, state.low)
        energy = energy_of(graph, rules, ledger)
        if energy <= most:
            return energy
        for position in range(np.uint64(state.low), np.uint64(graph.size)):
            graph.nodes[graph.order[position]].end = ledger.before[position].end
    undo(graph, old_kind)
    return energy
