"""A plan as a graph: each node follows one of its part, and one on its machine or robot.

After the plan's nodes come one that ends all machines' and robots' work, one that ends each part's,
and one that begins each lane. A node that needs no machine or robot, such as a trip that isn't
made, follows the lane of *nowhere*.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gwo_scheduler.search.arrays.compilation import Record, Records, bundle, inner, signed
from gwo_scheduler.search.arrays.rules.machine_time import listed_changeover
from gwo_scheduler.search.arrays.shop import record_type
from gwo_scheduler.search.hybrid.relinking.plans import Nodes

NODE = record_type(
    end=np.int64,
    tail=np.int64,  # the longest chain from its start to the schedule's end
    duration=np.int64,
    set_up=np.int64,  # after the previous node; for a trip, the empty one before it
    earlier=np.uint32,  # of its part
    later=np.uint32,
    previous=np.uint32,  # on its machine or robot
    next=np.uint32,
    position=np.int32,  # in the order
    kind=np.uint32,
    lane=np.uint32,  # the node that begins it
    is_trip=np.uint16,
    mark=np.uint16,
)
# What a node does: the shop's options come first, then one for each node that has none.
KIND = record_type(
    time=np.int64,
    set_up=np.int64,  # unless the work before was the same
    lane=np.uint32,
    station=np.uint32,
    entry=np.uint32,  # places, as in a task
    exit=np.uint32,
    work=np.int32,
    family=np.int32,
    first_changeover=np.int32,  # the row of those that follow it
    end_changeover=np.int32,
    first_way=np.uint32,  # an operation's options, or a trip's robots' lanes
    end_way=np.uint32,
)
EDIT = record_type(node=np.uint32, previous=np.uint32)
STATE = record_type(
    stream=np.uint64,
    low=np.int64,  # the first and last position that edits have touched
    high=np.int64,
    edits=np.int64,
    moves=np.int64,
    makespan=np.int64,
    tardiness=np.float64,
    best_first=np.int64,  # the rank of the best plan since it was loaded
    best_second=np.int64,
)


@bundle
class Graph(NamedTuple):
    state: Records  # one record
    nodes: Records
    kinds: Records
    order: NDArray[np.uint32]
    lasts: NDArray[np.uint32]  # each part's last node
    edits: Records  # where the last move's nodes came from
    spare: NDArray[np.uint32]
    path: NDArray[np.uint32]  # critical nodes
    changeover: NDArray[np.int64]
    families: NDArray[np.int64]
    changeovers: NDArray[np.int64]
    size: int  # the plan's nodes, and so the number of the one that ends the lanes
    nowhere: int
    first_robot: int
    handling: int
    has_set_ups: bool


def new_graph(plan_nodes: Nodes) -> Graph:
    shop, rules, count = plan_nodes.encoding.shop, plan_nodes.encoding.rules, plan_nodes.count
    first_lane = count + 1 + len(shop.parts)
    numbers = np.arange(first_lane + shop.lanes)
    nodes = np.zeros(len(numbers), NODE)
    own, lanes = nodes[:count], nodes[first_lane:]
    nodes["kind"], nodes["lane"] = len(shop.options) + numbers, numbers
    own["earlier"] = np.where(
        plan_nodes.is_first, first_lane + plan_nodes.parts, numbers[:count] - 1
    )
    own["later"] = np.where(plan_nodes.is_last, count + 1 + plan_nodes.parts, numbers[:count] + 1)
    own["is_trip"] = plan_nodes.is_trip
    nodes["position"][count:], lanes["position"], lanes["end"] = count, -1, shop.starts["free"]
    nothing = np.zeros(0, np.int64)
    return Graph(
        state=np.zeros(1, STATE),
        nodes=nodes,
        kinds=_kinds(plan_nodes),
        order=np.zeros(count, np.uint32),
        lasts=np.flatnonzero(plan_nodes.is_last).astype(np.uint32),
        edits=np.zeros(3, EDIT),
        spare=np.zeros(count, np.uint32),
        path=np.zeros(count, np.uint32),
        changeover=shop.changeover,
        families=rules.families if rules else nothing,
        changeovers=rules.changeovers if rules else nothing,
        size=count,
        nowhere=first_lane + len(shop.parts),
        first_robot=first_lane + shop.first_robot,
        handling=shop.handling,
        has_set_ups=bool(shop.changeover.any() or plan_nodes.encoding.cell.has_set_ups),
    )


def _kinds(plan_nodes: Nodes) -> Records:
    shop, rules, count = plan_nodes.encoding.shop, plan_nodes.encoding.rules, plan_nodes.count
    first_lane, options = count + 1 + len(shop.parts), shop.options
    kinds = np.zeros(len(options) + first_lane + shop.lanes, KIND)
    kinds["work"] = kinds["family"] = -1
    ways, trips, lanes = kinds[: len(options)], kinds[len(options) :], kinds[-shop.lanes :]
    ways["time"], ways["station"] = options["time"], options["station"]
    ways["entry"] = ways["exit"] = options["set_up"]
    machine = np.where(options["station"] == shop.depot, 0, options["station"])
    ways["lane"] = first_lane + len(shop.parts) + machine
    operations = shop.operations[options["operation"]]
    ways["first_way"], ways["end_way"] = operations["first_option"], operations["end_option"]
    trips["first_way"], trips["end_way"] = first_lane + shop.first_robot, first_lane + shop.lanes
    lanes["station"] = lanes["exit"] = shop.starts["place"]
    if rules:
        machines = lanes[len(shop.parts) : shop.first_robot]
        for target, source in ((ways, rules.ways), (machines, rules.stations[: len(machines)])):
            target["work"], target["first_changeover"] = source["work"], rules.rows[source["row"]]
            target["end_changeover"] = rules.rows[source["row"] + 1]
        ways["set_up"], ways["family"] = rules.ways["set_up"], rules.ways["family"]
    return kinds


@inner
def set_up_between(graph: Graph, before: int, after: int) -> int:
    """Of two kinds."""
    if not graph.has_set_ups:
        return 0
    one, other = graph.kinds[before], graph.kinds[after]
    time = graph.changeover[one.exit, other.entry] + (other.set_up if one.work != other.work else 0)
    row = (signed(one.first_changeover), signed(one.end_changeover))
    return int(time + listed_changeover(graph.families, graph.changeovers, row, other.family))


@inner
def time_ends(graph: Graph, low: int) -> None:
    nodes = graph.nodes
    for position in range(np.uint64(low), np.uint64(graph.size)):
        node = nodes[graph.order[position]]
        ready = nodes[node.previous].end + node.set_up
        node.end = max(nodes[node.earlier].end, ready) + node.duration


@inner
def time_tails(graph: Graph, high: int) -> None:
    nodes = graph.nodes
    for position in range(high, -1, -1):
        node = nodes[graph.order[np.uint64(position)]]
        following = nodes[node.next]
        node.tail = max(nodes[node.later].tail, following.set_up + following.tail) + node.duration


@inner
def work_of(graph: Graph) -> int:
    """With all set-ups and driving."""
    work = 0
    for number in range(np.uint64(graph.size)):
        work += graph.nodes[number].duration + graph.nodes[number].set_up
    return work


@inner
def may_lead_to(one: Record, other: Record) -> bool:
    """False if it is sure that no chain leads from one node to the other. It needs the tails."""
    if one.position >= other.position:
        return bool(one.position == other.position)
    is_in_time = one.end <= other.end - other.duration
    return bool(is_in_time & (one.tail - one.duration >= other.tail))


@inner
def gap_at(graph: Graph, cursors: NDArray[np.uint32], lane: int, time: int) -> int:
    """The lane's last node that ends by then. To go before it could close a cycle."""
    nodes, previous = graph.nodes, signed(cursors[lane])
    while previous != lane and nodes[previous].end > time:
        previous = signed(nodes[previous].previous)
    while nodes[previous].next != graph.size and nodes[nodes[previous].next].end <= time:
        previous = signed(nodes[previous].next)
    cursors[lane] = previous
    return previous
