"""The moves of critical nodes, each judged by the longest chain through what it changes.

Those chains are read from the present ends and tails, so a judgement is only an estimate.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gwo_scheduler.search.arrays.compilation import Record, Records, bundle, inner, signed
from gwo_scheduler.search.arrays.randomness import below
from gwo_scheduler.search.arrays.shop import record_type
from gwo_scheduler.search.hybrid.relinking.graph.arrays import (
    Graph,
    gap_at,
    may_lead_to,
    set_up_between,
)
from gwo_scheduler.search.hybrid.relinking.graph.edits import station_of, trip_time

OFFER = record_type(
    cost=np.float64, equals=np.int64, node=np.int64, kind=np.int64, previous=np.int64
)
ALLOWED, FORBIDDEN = 0, 1

_PAIR_BITS = 12
# How many nodes a move may pass: to or from an end of its block, and with set-ups anywhere.
_REACH = 32
_REACH_WITH_SET_UPS = 6
_GUIDE = 0.3  # this share of the set-ups and driving that a move adds counts against it


@bundle
class Tabu(NamedTuple):
    offers: Records  # the best allowed move so far, and any one of the forbidden
    expiries: NDArray[np.int64]  # of bans, by a hash of their pairs
    cursors: NDArray[np.uint32]  # per lane: where it was last looked at
    work_weight: float  # the share of the work that a move adds which counts against it
    lane_ban: int  # the least number of moves for which a node stays out of a lane that it left


def new_tabu(graph: Graph) -> Tabu:
    cursors = np.zeros(len(graph.nodes), np.uint32)
    return Tabu(np.zeros(2, OFFER), np.zeros(2**_PAIR_BITS, np.int64), cursors, 0.0, 0)


@inner
def pair(one: int, other: int) -> np.uint64:
    """Stands for one node ahead of another, or for a node in a lane."""
    mixed = np.uint32(signed(one) * 0x9E3779B1 + signed(other) * 0x85EBCA77)
    return np.uint64(mixed >> np.uint32(32 - _PAIR_BITS))


@inner
def _offer(
    graph: Graph, tabu: Tabu, what: tuple[int, int, int], chain: int, guide: float, is_banned: bool
) -> None:
    state = graph.state[0]
    offer, cost = tabu.offers[ALLOWED], chain + guide
    if cost > offer.cost:
        return
    if is_banned and chain >= state.best_first:
        offer = tabu.offers[FORBIDDEN]
    elif cost < offer.cost:
        offer.cost, offer.equals = cost, 0
    offer.equals += 1
    if offer.equals == 1 or below(state, offer.equals) == 0:
        offer.node, offer.kind, offer.previous = what


@inner
def _set_up_saved(graph: Graph, node: Record) -> int:
    """By taking the node out of its lane."""
    before, following = graph.nodes[node.previous], graph.nodes[node.next]
    return int(node.set_up + following.set_up - set_up_between(graph, before.kind, following.kind))


@inner
def offer_shifts(graph: Graph, tabu: Tabu, first: int, last: int) -> None:
    """Within a block of the path. Without set-ups, only a change of its ends can shorten it."""
    head, foot = graph.nodes[graph.path[first]], graph.nodes[graph.path[last]]
    has_front = head.end - head.duration > graph.nodes[head.lane].end
    has_back = foot.tail > foot.duration
    anywhere = _REACH_WITH_SET_UPS if graph.has_set_ups else 0
    for index in range(first, last):
        free = _REACH if index == first and has_front else anywhere
        reach = _REACH if has_back and last - index <= _REACH else free
        _offer_later(graph, tabu, index, min(last, index + reach), index + free, last)
    for index in range(first + 1, last + 1):
        free = _REACH if index == last and has_back else anywhere
        reach = _REACH if has_front and index - first <= _REACH else free
        _offer_earlier(graph, tabu, index, max(first, index - reach), index - free, first)


@inner
def _offer_later(graph: Graph, tabu: Tabu, index: int, far: int, free: int, last: int) -> None:
    """Puts a node of the path behind each one up to `free`, and behind the `last`."""
    nodes, number, now = graph.nodes, signed(graph.path[index]), graph.state[0].moves
    node = nodes[number]
    later, ready = nodes[node.later], nodes[node.earlier].end
    end, kind = nodes[node.previous].end, nodes[node.previous].kind
    longest, is_banned, saved = 0, False, _set_up_saved(graph, node)
    for step in range(index + 1, far + 1):
        other = graph.path[np.uint64(step)]
        passed = nodes[other]
        end = max(nodes[passed.earlier].end, end + set_up_between(graph, kind, passed.kind))
        end, kind = end + passed.duration, passed.kind
        longest = max(longest, end + nodes[passed.later].tail)
        if longest > tabu.offers[ALLOWED].cost or may_lead_to(later, passed):
            return
        is_banned |= tabu.expiries[pair(other, number)] > now
        if step <= free or step == last:
            following = nodes[passed.next]
            into = set_up_between(graph, kind, node.kind)
            onward = set_up_between(graph, node.kind, following.kind)
            own = max(ready, end + into) + node.duration
            chain = max(longest, own + max(later.tail, onward + following.tail))
            guide = _GUIDE * (into + onward - following.set_up - saved)
            _offer(graph, tabu, (number, signed(node.kind), signed(other)), chain, guide, is_banned)


@inner
def _offer_earlier(graph: Graph, tabu: Tabu, index: int, far: int, free: int, first: int) -> None:
    """The mirror image, but for the swap of two neighbours, which is offered as a move later."""
    nodes, number, now = graph.nodes, signed(graph.path[index]), graph.state[0].moves
    node = nodes[number]
    earlier, after = nodes[node.earlier], nodes[node.later].tail
    tail, kind = nodes[node.next].tail, nodes[node.next].kind
    longest, is_banned, saved = 0, False, _set_up_saved(graph, node)
    for step in range(index - 1, far - 1, -1):
        other = graph.path[np.uint64(step)]
        passed = nodes[other]
        tail = max(nodes[passed.later].tail, tail + set_up_between(graph, passed.kind, kind))
        tail, kind = tail + passed.duration, passed.kind
        longest = max(longest, tail + nodes[passed.earlier].end)
        if longest > tabu.offers[ALLOWED].cost or may_lead_to(passed, earlier):
            return
        is_banned |= tabu.expiries[pair(number, other)] > now
        if step < index - 1 and (step >= free or step == first):
            before = nodes[passed.previous]
            into = set_up_between(graph, before.kind, node.kind)
            onward = set_up_between(graph, node.kind, kind)
            own = max(after, tail + onward) + node.duration
            chain = max(longest, own + max(earlier.end, before.end + into))
            guide = _GUIDE * (into + onward - passed.set_up - saved)
            what = (number, signed(node.kind), signed(passed.previous))
            _offer(graph, tabu, what, chain, guide, is_banned)


@inner
def offer_transfers(graph: Graph, tabu: Tabu, number: int) -> None:
    """To the operation's other options, or the trip's other robots."""
    node = graph.nodes[number]
    own = graph.kinds[node.kind]
    if own.end_way - own.first_way < 2 or node.lane == graph.nowhere:
        return
    saved = _set_up_saved(graph, node)
    for way in range(signed(own.first_way), signed(own.end_way)):
        kind = signed(node.kind) if node.is_trip else way
        lane = way if node.is_trip else signed(graph.kinds[way].lane)
        if kind != node.kind or lane != node.lane:
            _offer_gaps(graph, tabu, number, kind, lane, saved)


@inner
def _offer_gaps(graph: Graph, tabu: Tabu, number: int, kind: int, lane: int, saved: int) -> None:
    """From the last gap that doesn't delay it, to the first where it delays only its part."""
    nodes, node = graph.nodes, graph.nodes[number]
    earlier, later = nodes[node.earlier], nodes[node.later]
    time = node.duration if node.is_trip else graph.kinds[kind].time
    ready, after = _leeway(graph, node, kind)
    guide = tabu.work_weight * (time - node.duration)
    guide += _GUIDE * (ready - earlier.end + after - later.tail) - _GUIDE * saved
    if ready + time + after + guide > tabu.offers[ALLOWED].cost:
        return
    previous = gap_at(graph, tabu.cursors, lane, earlier.end)
    is_banned = tabu.expiries[pair(number, lane)] > graph.state[0].moves
    while previous != graph.size and not may_lead_to(later, nodes[previous]):
        before = nodes[previous]
        following = nodes[node.next if before.next == number else before.next]
        into = set_up_between(graph, before.kind, kind)
        onward = set_up_between(graph, kind, following.kind)
        chain = max(ready, before.end + into) + time + max(after, onward + following.tail)
        if previous != number:
            added = _GUIDE * (into + onward - following.set_up)
            _offer(graph, tabu, (number, kind, previous), chain, guide + added, is_banned)
        is_hopeless = before.end + time + after + guide > tabu.offers[ALLOWED].cost
        if is_hopeless or onward + following.tail <= after:
            return
        previous = signed(before.next)


@inner
def _leeway(graph: Graph, node: Record, kind: int) -> tuple[int, int]:
    """When its part would be ready for a node of that kind, and the part's tail after it."""
    earlier, later = graph.nodes[node.earlier], graph.nodes[node.later]
    ready, after, station = earlier.end, later.tail, signed(graph.kinds[kind].station)
    if earlier.is_trip:
        ready += trip_time(graph, station_of(graph, earlier.earlier), station) - earlier.duration
    if later.is_trip:
        after += trip_time(graph, station, station_of(graph, later.later)) - later.duration
    return ready, after
