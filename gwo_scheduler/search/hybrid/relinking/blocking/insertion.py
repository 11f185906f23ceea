"""Finds a lot a way through the machines that is free of deadlock, and that delays little.

A later gap for one of its operations can only make the others later. So one sweep, in which gaps
only advance, meets the earliest way within a limit, and then each better one.
"""

from gwo_scheduler.search.arrays.compilation import Record, inner, signed
from gwo_scheduler.search.arrays.task_list import WORST
from gwo_scheduler.search.hybrid.relinking.blocking.network import (
    Network,
    enlist,
    link,
    time_entry,
    wait_behind,
)


@inner
def insert(network: Network, lot: Record, release: int, limit: int) -> bool:
    """No chain through the lot is longer than `limit`, as far as starts and tails can tell.

    False if it has no way, and stays out.
    """
    nodes, gaps, left = network.nodes, network.stack, lot.tail
    for number in range(lot.end - 1, lot.first - 1, -1):
        node = nodes[number]
        left += node.duration
        node.tail, node.count = left, 0
        wait_behind(network, node, network.first_machine + node.machine)
    head = nodes[lot.first]
    while _upcoming(network, head).start < release and nodes[head.previous].next != network.size:
        wait_behind(network, head, signed(nodes[head.previous].next))
    is_found = False
    nodes[network.size].tail, nodes[network.size].count = -WORST, 2**15
    while _advance(network, lot, limit):
        is_found, longest = True, -WORST
        for number in range(lot.first, lot.end):
            node = nodes[number]
            gaps[number] = node.previous
            leaves = nodes[number + 1].start if node.holds else node.start + node.duration
            longest = max(longest, leaves + _upcoming(network, node).tail, node.start + node.tail)
        limit = longest - 1
    if is_found:
        # Backwards, as two of its operations may share a gap.
        for number in range(lot.end - 1, lot.first - 1, -1):
            link(network, number, signed(gaps[number]))
        enlist(network, lot)
    return is_found


@inner
def _upcoming(network: Network, node: Record) -> Record:
    return network.nodes[network.nodes[node.previous].next]


@inner
def _advance(network: Network, lot: Record, limit: int) -> bool:
    """Moves the lot's nodes to the first gaps, from where they are, in which all fit."""
    nodes, number = network.nodes, lot.first
    while number < lot.end:
        node = nodes[number]
        time_entry(network, number)
        if node.start + node.tail > limit:
            return False
        clock, earlier = number * network.width - 1, nodes[node.earlier]
        if earlier.holds:
            waiting = _upcoming(network, earlier)
            is_stuck = network.clocks[clock + earlier.machine] > waiting.count
            if is_stuck | (node.start + waiting.tail > limit):
                wait_behind(network, earlier, signed(nodes[earlier.previous].next))
                number -= 1
                continue
        passed, end = network.clocks[clock + node.machine], node.start + node.duration
        previous = signed(node.previous)
        while True:
            waiting = nodes[nodes[previous].next]
            if (passed < waiting.count) & (end + waiting.tail <= limit):
                break
            previous = signed(nodes[previous].next)
            end = max(end, waiting.start + waiting.duration + node.duration)
        number += previous == node.previous
        wait_behind(network, node, previous)
    return True
