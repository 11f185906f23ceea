"""Annealing by whole lots. Moving one operation would nearly always give a deadlock."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gwo_scheduler.search.arrays.compilation import Records, bundle, inner, kernel, signed
from gwo_scheduler.search.arrays.randomness import below, exponential, run_length, uniform
from gwo_scheduler.search.arrays.task_list import WORST
from gwo_scheduler.search.hybrid.relinking.blocking.insertion import insert
from gwo_scheduler.search.hybrid.relinking.blocking.network import (
    Network,
    enlist,
    link,
    take_options,
    time_starts,
    time_tails,
    unlink,
)

_ONE_MORE = 0.4  # the chance of each lot beyond the third
_LATE_START = 0.1  # the chance that a lot must begin after some time, drawn at random


@bundle
class Lifter(NamedTuple):
    queue: NDArray[np.int64]  # the lots, with the lifted ones first
    old_previous: NDArray[np.uint16]  # per node
    old_options: NDArray[np.uint32]
    operations: Records


@kernel
def load_network(network: Network, plan: Records) -> None:
    nodes, state = network.nodes, network.state[0]
    for number in range(network.first_machine, len(nodes)):
        nodes[number].previous, nodes[number].next = number, network.size
    for number in range(network.size):
        nodes[number].option, network.order[number] = plan[number].choice, plan[number].node
    for index in range(len(network.lots)):
        take_options(network, network.lots[index])
    for position in range(network.size - 1, -1, -1):
        number = signed(plan[position].node)
        link(network, number, network.first_machine + nodes[number].machine)
    state.listed, state.best_first, state.best_second = network.size, WORST, WORST


@kernel
def anneal_lots(
    network: Network, lifter: Lifter, best: Records, moves: int, temperature: float
) -> None:
    """Goes on from where the network is. `best` is the best plan since it was loaded."""
    state, lots = network.state[0], network.lots
    makespan = WORST
    for done in range(moves + 1):
        lifted = _lift(network, lifter) if done else 0
        limit = makespan + signed(temperature * exponential(state))
        inserted = 0
        while True:
            time_starts(network)
            if inserted == lifted:
                break
            time_tails(network)
            release = signed(makespan * uniform(state)) if uniform(state) < _LATE_START else 0
            if not insert(network, lots[lifter.queue[inserted]], release, limit):
                break
            inserted += 1
        state.moves += 1
        trial = 0
        for index in range(len(lots)):
            trial = max(trial, _finish(network, index))
        if inserted < lifted or trial > limit:
            _put_back(network, lifter, lifted, inserted)
            continue
        makespan = trial
        for index in range(len(lots)):
            lots[index].finish = _finish(network, index)
        if makespan < state.best_first:
            state.best_first, state.best_second = makespan, 0
            _store(network, best)


@inner
def _finish(network: Network, lot: int) -> int:
    last = network.nodes[network.lots[lot].end - 1]
    return int(last.start + last.duration)


@inner
def _lift(network: Network, lifter: Lifter) -> int:
    """Takes out a few lots that finish near each other, and returns how many."""
    state, lots, queue = network.state[0], network.lots, lifter.queue
    count = min(len(lots), 2 + run_length(state, _ONE_MORE))
    for index in range(count):
        nearest, least = index, WORST
        for _ in range(3 if index else 1):
            other = index + below(state, len(lots) - index)
            distance = abs(lots[queue[other]].finish - lots[queue[0]].finish)
            if distance < least:
                nearest, least = other, distance
        queue[index], queue[nearest] = queue[nearest], queue[index]
        lot = lots[queue[index]]
        for number in range(lot.first, lot.end):
            node = network.nodes[number]
            lifter.old_previous[number], lifter.old_options[number] = node.previous, node.option
            unlink(network, number)
            operation = lifter.operations[network.options[node.option].operation]
            ways = operation.end_option - operation.first_option
            if ways > 1 and uniform(state) * (lot.end - lot.first) < 1:
                node.option = operation.first_option + below(state, signed(ways))
        take_options(network, lot)
    return count


@inner
def _put_back(network: Network, lifter: Lifter, lifted: int, inserted: int) -> None:
    for index in range(inserted):
        lot = network.lots[lifter.queue[index]]
        for number in range(lot.first, lot.end):
            unlink(network, number)
    for index in range(lifted - 1, -1, -1):
        lot = network.lots[lifter.queue[index]]
        for number in range(lot.first, lot.end):
            network.nodes[number].option = lifter.old_options[number]
        take_options(network, lot)
        for number in range(lot.end - 1, lot.first - 1, -1):
            link(network, number, signed(lifter.old_previous[number]))
        if index >= inserted:
            enlist(network, lot)


@inner
def _store(network: Network, plan: Records) -> None:
    nodes, position = network.nodes, 0
    for index in range(network.state[0].listed):
        number = network.order[index]
        if nodes[number].timed:  # not yet stored, as a ring is listed twice
            plan[number].start, plan[number].choice = nodes[number].start, nodes[number].option
            plan[position].node, nodes[number].timed = number, 0
            position += 1
