"""A plan in which a lot holds its machine until it enters the next: who waits for whom.

A node is a lot's entry to a machine. It waits for its lot's earlier work, and for its *gate*: the
entry by which the machine's previous lot leaves. Lots that change places wait for each other in a
ring of gates, and enter at one instant. Any other cycle is a deadlock.

A node's *clock* tells, for each machine, how many entries it waits for, directly or not: twice that
number, and one more if some work lies between the last of them and itself.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gwo_scheduler.search.arrays.compilation import Record, Records, bundle, inner, signed
from gwo_scheduler.search.arrays.shop import record_type
from gwo_scheduler.search.arrays.task_list import WORST
from gwo_scheduler.search.compiler.vectors import WIDTH, merge_rows
from gwo_scheduler.search.hybrid.relinking.plans import Nodes

MOST_NODES = 16_000  # a clock's numbers have 15 bits

ENTRY = record_type(
    start=np.int64,
    tail=np.int64,
    duration=np.int64,
    lag=np.int64,  # after its gate's start
    timed=np.int64,  # the last timing that reached it; WORST if it needs none
    earlier=np.uint16,
    gate=np.uint16,
    previous=np.uint16,
    next=np.uint16,
    machine=np.uint16,
    count=np.uint16,  # twice its place on the machine, from 1
    holds=np.uint16,  # 1 if its lot leaves by its next entry, and 0 if when the work ends
    follows_work=np.uint16,  # 1 unless the previous node holds
    option=np.uint32,
)
LOT = record_type(first=np.int64, end=np.int64, finish=np.int64, tail=np.int64)
STATE = record_type(
    stream=np.uint64,
    timing=np.int64,
    listed=np.int64,
    moves=np.int64,
    best_first=np.int64,
    best_second=np.int64,
)


@bundle
class Network(NamedTuple):
    """After the plan's nodes come one that ends all lanes, and one that begins each."""

    state: Records  # one record
    nodes: Records
    lots: Records
    options: Records
    is_limited: NDArray[np.int32]  # per machine
    clocks: NDArray[np.int16]  # a row of `width` per node
    order: NDArray[np.uint16]  # as last timed, with each ring twice
    hints: NDArray[np.uint16]
    stack: NDArray[np.uint16]
    size: int
    first_machine: int  # the node that begins the lane of place 0
    width: int


def new_network(plan_nodes: Nodes) -> Network:
    shop, rules, count = plan_nodes.encoding.shop, plan_nodes.encoding.rules, plan_nodes.count
    assert rules
    nodes, lots = np.zeros(count + 1 + shop.lanes, ENTRY), np.zeros(len(shop.parts), LOT)
    own = nodes[:count]
    own["earlier"] = np.where(
        plan_nodes.is_first, count + 1 + plan_nodes.parts, np.arange(count) - 1
    )
    nodes["timed"][count:], nodes["start"][count + 1 :] = WORST, shop.starts["free"]
    lots["first"] = np.flatnonzero(plan_nodes.is_first)
    lots["end"] = np.flatnonzero(plan_nodes.is_last) + 1
    width = -(-len(rules.stations[:-2]) // WIDTH) * WIDTH
    return Network(
        state=np.zeros(1, STATE),
        nodes=nodes,
        lots=lots,
        options=shop.options,
        is_limited=rules.stations["is_limited"].copy(),
        clocks=np.zeros(len(nodes) * width, np.int16),
        order=np.zeros(4 * count, np.uint16),
        hints=np.zeros(4 * count, np.uint16),
        stack=np.zeros(count, np.uint16),
        size=count,
        first_machine=count + 1 + len(shop.parts),
        width=width,
    )


@inner
def take_options(network: Network, lot: Record) -> None:
    """Sets what follows from the options of a lot that is on no machine."""
    is_next_limited = 0
    for number in range(lot.end - 1, lot.first - 1, -1):
        node = network.nodes[number]
        option = network.options[node.option]
        node.duration, node.machine = option.time, option.station
        node.holds = network.is_limited[option.station] & is_next_limited
        is_next_limited = network.is_limited[option.station]


@inner
def wait_behind(network: Network, node: Record, previous: int) -> None:
    before = network.nodes[previous]
    node.previous, node.gate = previous, previous + before.holds
    node.lag, node.follows_work = 0 if before.holds else before.duration, 1 - before.holds


@inner
def link(network: Network, number: int, previous: int) -> None:
    nodes = network.nodes
    node = nodes[number]
    node.next, node.timed = nodes[previous].next, 0
    nodes[previous].next = number
    wait_behind(network, node, previous)
    wait_behind(network, nodes[node.next], number)


@inner
def unlink(network: Network, number: int) -> None:
    nodes, node = network.nodes, network.nodes[number]
    nodes[node.previous].next, node.timed = node.next, WORST
    wait_behind(network, nodes[node.next], signed(node.previous))


@inner
def enlist(network: Network, lot: Record) -> None:
    """Has the next timing reach a lot that was put in since the last."""
    state = network.state[0]
    for number in range(lot.first, lot.end):
        network.order[state.listed] = number
        state.listed += 1


@inner
def time_entry(network: Network, number: int) -> None:
    """Sets its start and its clock."""
    nodes, node, width = network.nodes, network.nodes[np.uint64(number)], network.width
    earlier = nodes[node.earlier]
    node.start = max(earlier.start + earlier.duration, nodes[node.gate].start + node.lag)
    for lane in range(0, width, WIDTH):
        rows = (number * width + lane, node.earlier * width + lane, node.gate * width + lane)
        own = signed(node.machine) - 1 - lane
        merge_rows(network.clocks, rows[0], rows[1], rows[2], node.follows_work, own, node.count)


@inner
def time_starts(network: Network) -> None:
    """Goes by the last order, and first times whatever a node still waits for."""
    nodes, state, stack = network.nodes, network.state[0], network.stack
    state.timing += 2
    done, listed = state.timing, 0
    for index in range(np.uint64(state.listed)):
        network.hints[index] = network.order[index]
    for index in range(np.uint64(state.listed)):
        number, depth = network.hints[index], 0
        while nodes[number].timed < done:
            node = nodes[number]
            if min(nodes[node.earlier].timed, nodes[node.gate].timed) < done:
                is_early = nodes[node.earlier].timed < done
                node.timed, stack[depth] = done - 1, number
                depth += 1
                if is_early or nodes[node.gate].timed < done - 1:
                    number = node.earlier if is_early else node.gate
                    continue
                listed, depth = _time_ring(network, listed, depth, node.gate)
            else:
                _finish(network, signed(number), listed)
                listed += 1
            if depth == 0:
                break
            depth -= 1
            number = stack[depth]
    state.listed = listed


@inner
def _finish(network: Network, number: int, position: int) -> None:
    node = network.nodes[np.uint64(number)]
    node.count = network.nodes[node.previous].count + 2
    time_entry(network, number)
    node.tail, node.timed = -WORST, network.state[0].timing
    network.order[np.uint64(position)] = number


@inner
def _time_ring(network: Network, listed: int, depth: int, first: int) -> tuple[int, int]:
    """The top of the stack, down to `first`. Twice round carries each time to all its nodes."""
    network.nodes[first].start = 0
    for lane in range(network.width):
        network.clocks[first * network.width + lane] = 0
    bottom = depth - 1
    while network.stack[bottom] != first:
        bottom -= 1
    for _ in range(2):
        for index in range(depth - 1, bottom - 1, -1):
            _finish(network, signed(network.stack[index]), listed)
            listed += 1
    return listed, bottom


@inner
def time_tails(network: Network) -> None:
    """After the starts. A lot's own `tail` counts from its end."""
    nodes = network.nodes
    for index in range(len(network.lots)):
        last = nodes[network.lots[index].end - 1]
        last.tail = last.duration + network.lots[index].tail
    for position in range(network.state[0].listed - 1, -1, -1):
        node = nodes[network.order[np.uint64(position)]]
        earlier, gate = nodes[node.earlier], nodes[node.gate]
        earlier.tail = max(earlier.tail, earlier.duration + node.tail)
        gate.tail = max(gate.tail, node.lag + node.tail)
