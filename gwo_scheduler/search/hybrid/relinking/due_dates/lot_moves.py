"""Lifts a few lots off their machines, and inserts them again one by one."""

from typing import NamedTuple

import numpy as np

from gwo_scheduler.search.arrays.compilation import Records, bundle, inner, signed
from gwo_scheduler.search.arrays.randomness import below, exponential, run_length
from gwo_scheduler.search.arrays.rules.rule_arrays import Rules
from gwo_scheduler.search.arrays.shop import record_type
from gwo_scheduler.search.arrays.task_list import WORST
from gwo_scheduler.search.hybrid.relinking.due_dates.insertion import Inserter, insert
from gwo_scheduler.search.hybrid.relinking.due_dates.ledger import Ledger, energy_of, time_anew
from gwo_scheduler.search.hybrid.relinking.graph.arrays import Graph
from gwo_scheduler.search.hybrid.relinking.graph.edits import join, put, set_kind

LIFTED = record_type(node=np.uint32, previous=np.uint32, kind=np.uint32)
LOT = record_type(part=np.int64, first=np.int64, start=np.int64)
_ONE_MORE = 0.4  # the chance of each lot beyond the third
_HEAD_START = 5  # task times: how much sooner than before a lot may begin, on average


@bundle
class Lifter(NamedTuple):
    lots: Records  # the lifted ones first
    lifted: Records  # in the order of their lifting
    head_start: float


def new_lifter(graph: Graph, task_time: float) -> Lifter:
    lots = np.zeros(len(graph.lasts), LOT)
    lots["part"] = np.arange(len(lots))
    return Lifter(lots, np.zeros(graph.size, LIFTED), _HEAD_START * task_time)


@inner
def reinsert_lots(
    graph: Graph, rules: Rules, ledger: Ledger, lifter: Lifter, inserter: Inserter, most: float
) -> float:
    """Returns the new energy. If that is over `most`, the graph is as it was."""
    state, nodes = graph.state[0], graph.nodes
    for position in range(np.uint64(graph.size)):
        before = ledger.before[position]
        before.node, before.end = graph.order[position], nodes[graph.order[position]].end
    count = _choose_lots(graph, lifter)
    lifted, low = _lift(graph, lifter, count)
    first, end, energy = 0, 0, np.inf
    for index in range(count + 1):
        time_anew(graph, rules, ledger, low, first, end)
        energy = energy_of(graph, rules, ledger)
        if index == count:
            break
        lot = lifter.lots[index]
        first, end = lot.first, signed(graph.lasts[lot.part]) + 1
        release = lot.start - signed(lifter.head_start * (exponential(state) - 0.1))
        low = insert(graph, rules, ledger, inserter, lot.part, first, release, most - energy)
        if low < 0:
            energy = np.inf
            break
    if energy > most:
        _put_back(graph, ledger, lifter, lifted)
    return energy


@inner
def _choose_lots(graph: Graph, lifter: Lifter) -> int:
    """Some that finish near each other."""
    state, lots = graph.state[0], lifter.lots
    count, centre = min(len(lots), 2 + run_length(state, _ONE_MORE)), 0
    for index in range(count):
        nearest, least = index, WORST
        for _ in range(2 if index else 1):
            other = index + below(state, len(lots) - index)
            distance = abs(graph.nodes[graph.lasts[lots[other].part]].end - centre)
            if distance < least:
                nearest, least = other, distance
        lots[index].part, lots[nearest].part = lots[nearest].part, lots[index].part
        centre = graph.nodes[graph.lasts[lots[0].part]].end
    return count


@inner
def _lift(graph: Graph, lifter: Lifter, count: int) -> tuple[int, int]:
    """Returns how many nodes it lifts, and the first position of any."""
    nodes, lifted, low = graph.nodes, 0, graph.size
    for index in range(count):
        lot = lifter.lots[index]
        lot.first = signed(graph.lasts[lot.part - 1]) + 1 if lot.part else 0
        lot.start = nodes[lot.first].end - nodes[lot.first].duration
        low = min(low, signed(nodes[lot.first].position))
        for number in range(lot.first, signed(graph.lasts[lot.part]) + 1):
            node, entry = nodes[number], lifter.lifted[lifted]
            entry.node, entry.previous, entry.kind = number, node.previous, node.kind
            lifted += 1
            _unlink(graph, number)
            # Until it is inserted, the lot must finish no later than any way would let it.
            if graph.first_robot == len(nodes):
                set_kind(graph, node, signed(graph.kinds[node.kind].first_way))
    return lifted, low


@inner
def _unlink(graph: Graph, number: int) -> None:
    node = graph.nodes[number]
    join(graph, signed(node.previous), signed(node.next))
    node.previous, node.next, node.set_up = graph.nowhere, graph.size, 0


@inner
def _put_back(graph: Graph, ledger: Ledger, lifter: Lifter, lifted: int) -> None:
    nodes = graph.nodes
    for index in range(lifted):
        _unlink(graph, signed(lifter.lifted[index].node))
    for index in range(lifted - 1, -1, -1):
        entry = lifter.lifted[index]
        node, following = nodes[entry.node], signed(nodes[entry.previous].next)
        set_kind(graph, node, signed(entry.kind))
        node.lane = nodes[entry.previous].lane
        join(graph, signed(entry.previous), signed(entry.node))
        join(graph, signed(entry.node), following)
    for position in range(graph.size):
        before = ledger.before[position]
        put(graph, position, before.node)
        nodes[before.node].end = before.end
