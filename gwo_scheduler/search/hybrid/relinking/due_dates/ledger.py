"""What the annealing keeps beside the graph, and how it times and scores that."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gwo_scheduler.search.arrays.compilation import Record, Records, bundle, inner, signed
from gwo_scheduler.search.arrays.rules.machine_time import next_closed, open_span
from gwo_scheduler.search.arrays.rules.rule_arrays import Rules
from gwo_scheduler.search.arrays.shop import record_type
from gwo_scheduler.search.hybrid.relinking.graph.arrays import Graph, work_of
from gwo_scheduler.search.hybrid.relinking.graph.edits import put

_WORK_WEIGHT = 0.25

# The graph before the move that is being tried.
BEFORE = record_type(end=np.int64, node=np.uint32)
# A machine's next closed period, for any time from `since` until it opens.
CLOSED = record_type(since=np.int64, closes=np.int64, opens=np.int64)


@bundle
class Ledger(NamedTuple):
    before: Records  # per position
    finishes: NDArray[np.int64]  # per order
    closed: Records  # per place
    stack: NDArray[np.uint32]
    tardiness_weight: float
    makespan_weight: float
    work_weight: float  # of all work, set-ups and driving, which guide where moves change nothing
    is_flexible: bool


def new_ledger(graph: Graph, rules: Rules, is_flexible: bool) -> Ledger:
    """Tardiness counts as if the mean weight were 1. Without due dates, the makespan counts."""
    weights = rules.dues["weight"][rules.dues["weight"] > 0]
    return Ledger(
        before=np.zeros(graph.size, BEFORE),
        finishes=np.zeros(rules.orders.max() + 1, np.int64),
        closed=np.zeros(len(rules.stations), CLOSED),
        stack=np.zeros(graph.size, np.uint32),
        tardiness_weight=1 / float(weights.mean()) if len(weights) else 0.0,
        makespan_weight=0.0 if len(weights) else 1.0,
        work_weight=_WORK_WEIGHT * (is_flexible or graph.has_set_ups),
        is_flexible=is_flexible,
    )


@inner
def end_after(
    graph: Graph, rules: Rules, ledger: Ledger, before: Record, set_up: int, ready: int, time: int
) -> int:
    """Of work that follows that node in its lane."""
    if len(rules.periods) == 0 or before.lane >= graph.first_robot:
        return int(max(ready, before.end + set_up) + time)
    place = signed(before.lane) - graph.nowhere
    known = ledger.closed[place]
    if not known.since <= before.end < known.opens:
        known.since = before.end
        known.closes, known.opens = next_closed(rules, place, before.end)
    closed = (known.closes, known.opens)
    return open_span(rules, place, before.end, closed, set_up, ready, time)[1]


@inner
def time_in_order(graph: Graph, rules: Rules, ledger: Ledger, low: int) -> None:
    """From that position on. The old ends are kept in `before`."""
    nodes = graph.nodes
    for position in range(np.uint64(low), np.uint64(graph.size)):
        node = nodes[graph.order[position]]
        ledger.before[position].end = node.end
        ready, before = nodes[node.earlier].end, nodes[node.previous]
        node.end = end_after(graph, rules, ledger, before, node.set_up, ready, node.duration)


@inner
def time_anew(graph: Graph, rules: Rules, ledger: Ledger, low: int, first: int, end: int) -> None:
    """Also mends the order, in which the nodes from `first` to `end` may be anywhere."""
    nodes, hints, listed = graph.nodes, graph.spare, low
    for position in range(np.uint64(low), np.uint64(graph.size)):
        number = hints[np.uint64(listed)] = graph.order[position]
        nodes[number].mark = 1
        listed += (number < first) | (number >= end)
    for number in range(first, end):
        hints[listed + number - first] = number
    done = low
    for position in range(np.uint64(low), np.uint64(graph.size)):
        waiting, depth = hints[position], 0
        while nodes[waiting].mark:
            node = nodes[waiting]
            earlier, before = nodes[node.earlier], nodes[node.previous]
            if earlier.mark | before.mark:
                ledger.stack[depth] = waiting
                depth += 1
                waiting = node.earlier if earlier.mark else node.previous
                continue
            node.end = end_after(
                graph, rules, ledger, before, node.set_up, earlier.end, node.duration
            )
            node.mark = 0
            put(graph, done, waiting)
            done += 1
            if depth == 0:
                break
            depth -= 1
            waiting = ledger.stack[depth]


@inner
def energy_of(graph: Graph, rules: Rules, ledger: Ledger) -> float:
    """Sets the finishes, the makespan and the tardiness too."""
    state, finishes = graph.state[0], ledger.finishes
    makespan, tardiness, lots = 0, 0.0, len(graph.lasts)
    for order in range(len(finishes) if len(finishes) < lots else 0):
        finishes[order] = 0
    for part in range(lots):
        end, own = graph.nodes[graph.lasts[part]].end, np.uint64(rules.orders[part])
        makespan = max(makespan, end)
        finishes[own] = max(finishes[own], end) if len(finishes) < lots else end
    for index in range(len(rules.dues)):
        tardiness += rules.dues[index].weight * max(0, finishes[index] - rules.dues[index].time)
    state.makespan, state.tardiness = makespan, tardiness
    work = work_of(graph) if ledger.work_weight else 0
    objective = ledger.tardiness_weight * tardiness + ledger.makespan_weight * makespan
    return float(objective + ledger.work_weight * work)
