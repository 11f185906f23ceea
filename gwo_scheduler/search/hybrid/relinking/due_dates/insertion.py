"""Finds a lifted lot the way through the machines that adds the least tardiness.

Each node has a *row* of tails, one for each of 16 groups of orders, and counted to when that group
would begin to be later than it is. So a row tells what a delay of the node costs. The lot's nodes
are placed one after another, and each gap keeps the cheapest *label*: one way of getting there.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gwo_scheduler.search.arrays.compilation import Records, bundle, inner, signed
from gwo_scheduler.search.arrays.rules.rule_arrays import Rules
from gwo_scheduler.search.arrays.shop import record_type
from gwo_scheduler.search.compiler.vectors import WIDTH, longer_row, weighed_row
from gwo_scheduler.search.hybrid.relinking.due_dates.ledger import Ledger, end_after
from gwo_scheduler.search.hybrid.relinking.graph.arrays import Graph, gap_at, set_up_between
from gwo_scheduler.search.hybrid.relinking.graph.edits import join, set_kind

LABEL = record_type(
    end=np.int64,
    work=np.int64,
    cost=np.float64,
    parent=np.uint32,
    previous=np.uint32,
    kind=np.uint32,
)
_MOST_LABELS = 48  # for a node
_REACH = 6  # gaps tried after each label, and twice as many for a lot's first node
_HASTE = 0.001  # of equally cheap ways, the earliest is taken
_NEVER = -1e30
_OWN, _MAKESPAN = WIDTH - 2, WIDTH - 1  # groups


@bundle
class Inserter(NamedTuple):
    # One per node, the groups' weights, one of delays per label, and a trial's.
    rows: NDArray[np.float32]
    labels: Records  # the first stands for the way's beginning
    label_of_gap: NDArray[np.uint32]  # per node: the last label for the gap after it
    cursors: NDArray[np.uint32]  # per lane: where it was last looked at
    ranking: NDArray[np.int64]  # the orders, by their finishes
    groups: NDArray[np.int64]  # per order


def new_inserter(graph: Graph, ledger: Ledger) -> Inserter:
    labels = 1 + _MOST_LABELS * int(np.diff(graph.lasts.astype(int), prepend=-1).max())
    rows = np.full((len(graph.nodes) + 2 + labels, WIDTH), _NEVER, np.float32)
    rows[len(graph.nodes) + 1] = 0
    return Inserter(
        rows=rows.ravel(),
        labels=np.zeros(labels, LABEL),
        label_of_gap=np.zeros(len(graph.nodes), np.uint32),
        cursors=np.zeros(len(graph.nodes), np.uint32),
        ranking=np.arange(len(ledger.finishes)),
        groups=np.full(len(ledger.finishes), -1),
    )


@inner
def insert(
    graph: Graph,
    rules: Rules,
    ledger: Ledger,
    inserter: Inserter,
    part: int,
    first: int,  # of its nodes
    release: int,
    most: float,
) -> int:
    """Puts the lot back, if that seems to add no more energy than `most`.

    Returns the first position that it changes, or -1. The lot doesn't begin much before `release`.
    """
    nodes, labels = graph.nodes, inserter.labels
    last, order = signed(graph.lasts[part]), rules.orders[part]
    labels[0].end = nodes[nodes[first].earlier].end
    _group_orders(graph, rules, ledger, inserter, order, max(release, labels[0].end))
    _time_rows(graph, inserter)
    for lane in range(graph.nowhere, len(nodes)):
        inserter.cursors[lane] = lane
    low, high = 0, 1
    for number in range(first, last + 1):
        reach = 2 * _REACH if number == first else _REACH
        low, high = (
            high,
            _extend(graph, rules, ledger, inserter, number, (low, high), release, reach, most),
        )
        if low == high:
            return -1
    best = low
    for index in range(low + 1, high):
        if labels[index].cost < labels[best].cost:
            best = index
    changed = signed(nodes[first].position)
    # Backwards, as two of its nodes may share a gap.
    for number in range(last, first - 1, -1):
        label = labels[best]
        following, best = signed(nodes[label.previous].next), signed(label.parent)
        changed = min(changed, signed(nodes[following].position))
        set_kind(graph, nodes[number], signed(label.kind))
        nodes[number].lane = nodes[label.previous].lane
        join(graph, signed(label.previous), number)
        join(graph, number, following)
    return changed


@inner
def _group_orders(
    graph: Graph, rules: Rules, ledger: Ledger, inserter: Inserter, own: int, begin: int
) -> None:
    """Sets the rows that end the parts. Orders that finish soon after `begin` share the least.

    The lot's `own` order has a group to itself, and so has the makespan.
    """
    ranking, finishes, rows = inserter.ranking, ledger.finishes, inserter.rows
    for index in range(1, len(ranking)):
        order, place = ranking[index], index
        while place and finishes[ranking[place - 1]] > finishes[order]:
            ranking[place] = ranking[place - 1]
            place -= 1
        ranking[place] = order
    weights, done = len(graph.nodes) * WIDTH, 0
    for group in range(WIDTH):
        rows[weights + group] = 0
    rows[weights + _MAKESPAN] = ledger.makespan_weight
    for index in range(len(rules.dues)):
        order = ranking[index]
        rank, count = index - done, len(ranking) - done
        done += finishes[order] <= begin or order == own
        inserter.groups[order] = -1
        if (finishes[order] > begin or order == own) and rules.dues[order].weight > 0:
            group = _OWN if order == own else min(rank, int(_OWN * np.sqrt(rank / count)))
            inserter.groups[order] = group
            rows[weights + group] += rules.dues[order].weight * ledger.tardiness_weight
    for part in range(len(graph.lasts)):
        row, order = (graph.size + 1 + part) * WIDTH, rules.orders[part]
        longer_row(rows, row, graph.size * WIDTH, 0, graph.size * WIDTH, 0)
        rows[row + _MAKESPAN] = -graph.state[0].makespan
        if inserter.groups[order] >= 0:
            rows[row + inserter.groups[order]] = -max(rules.dues[order].time, finishes[order])


@inner
def _time_rows(graph: Graph, inserter: Inserter) -> None:
    nodes = graph.nodes
    for position in range(graph.size - 1, -1, -1):
        number = graph.order[np.uint64(position)]
        node = nodes[number]
        onward = node.duration + nodes[node.next].set_up
        row, later, following = number * WIDTH, node.later * WIDTH, node.next * WIDTH
        longer_row(inserter.rows, row, later, node.duration, following, onward)


@inner
def _extend(
    graph: Graph,
    rules: Rules,
    ledger: Ledger,
    inserter: Inserter,
    number: int,
    parents: tuple[int, int],
    release: int,
    reach: int,
    most: float,
) -> int:
    """Adds the node's labels after the range of their parents, and returns where they end."""
    nodes, node, labels, rows = graph.nodes, graph.nodes[number], inserter.labels, inserter.rows
    low, high = parents
    weights, own, count = len(nodes) * WIDTH, graph.kinds[node.kind], high
    first_way, end_way = signed(own.first_way), signed(own.end_way)
    # With robots, another machine would change the trips too.
    if node.lane == graph.nowhere or (graph.first_robot < len(nodes) and not node.is_trip):
        first_way, end_way = signed(node.kind), signed(node.kind) + 1
    trial = weights + WIDTH * (1 + len(labels))
    for way in range(first_way, end_way):
        kind, lane, time = signed(node.kind), way, node.duration
        if node.lane == graph.nowhere:
            lane = graph.nowhere
        elif not node.is_trip:
            kind, lane, time = way, signed(graph.kinds[way].lane), graph.kinds[way].time
        for parent in range(low, high):
            ready, delays = labels[parent].end, weights + (1 + parent) * WIDTH
            previous = gap_at(graph, inserter.cursors, lane, max(ready, release))
            for _ in range(reach):
                before = nodes[np.uint64(previous)]
                set_up = set_up_between(graph, before.kind, kind)
                end = end_after(graph, rules, ledger, before, set_up, ready, time)
                following = nodes[before.next]
                onward = set_up_between(graph, kind, following.kind)
                work = labels[parent].work + time - node.duration
                work += set_up + onward - following.set_up
                longer_row(rows, trial, node.later * WIDTH, end, before.next * WIDTH, end + onward)
                cost = weighed_row(rows, weights, delays, trial) + ledger.work_weight * work
                if cost <= most:
                    cost += _HASTE * end
                    index = signed(inserter.label_of_gap[np.uint64(previous)])
                    is_new = not (high <= index < count and labels[index].previous == previous)
                    if count < high + _MOST_LABELS if is_new else cost < labels[index].cost:
                        index = inserter.label_of_gap[previous] = count if is_new else index
                        count += is_new
                        label = labels[np.uint64(index)]
                        label.end, label.cost, label.parent = end, cost, parent
                        label.previous, label.kind, label.work = previous, kind, work
                        target = weights + (1 + index) * WIDTH
                        longer_row(rows, target, delays, 0, trial, 0)
                if before.next == graph.size:
                    break
                previous = signed(before.next)
    return count
