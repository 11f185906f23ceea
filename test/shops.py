"""Random cells for property tests, and their optimum by brute force."""

import contextlib
import itertools
import math
from dataclasses import replace

from hypothesis import strategies as st

from benchmarks.plans import plans
from gwo_scheduler.model.calendar import WEEK, Calendar, make_calendar
from gwo_scheduler.model.cell import Cell, Start, Transport
from gwo_scheduler.model.orders import Order
from gwo_scheduler.model.part import Branch, Operation, Option, Part
from gwo_scheduler.model.remaining_part import Unfinishable, remaining_part

TIMES = st.sampled_from([0, 0.5, 1, 1.1, 2, 3, 5, 8])
FAMILIES = st.sampled_from([None, "A", "B"])
PERIODS = st.lists(st.tuples(st.integers(0, 40), TIMES).map(lambda p: (p[0], sum(p))), max_size=4)


@st.composite
def branches(draw, names):
    own = draw(st.integers(0, len(names)))
    rest = names[own:]
    if not rest or len(names) == 1:
        return Branch(tuple(names))
    cut = draw(st.integers(1, max(1, len(rest) - 1)))
    arms = (draw(branches(rest[:cut])), draw(branches(rest[cut:])))
    return Branch(tuple(names[:own]), (arms,))


@st.composite
def parts(draw, name, machines, size):
    names = [str(number) for number in range(1, size + 1)]
    option = st.builds(
        Option,
        st.sampled_from(machines),
        TIMES,
        st.sampled_from([None, "T1", "T2"]),
        st.sampled_from([(), ("+z",), ("-z",), ("+z", "-z")]),
    )
    options = st.lists(option, min_size=1, max_size=2, unique_by=lambda o: (o.machine, o.tool))
    operations = tuple(Operation(each, tuple(draw(options))) for each in names)
    network = draw(branches(names).filter(lambda branch: not branch.can_be_empty()))
    order = draw(st.permutations(names))
    pairs = [pair for pair in itertools.combinations(order, 2) if draw(st.integers(0, 2))]
    return Part(name, operations, network, tuple(pairs), draw(st.sampled_from([0, 0, 2.5])))


@st.composite
def cells(draw, operations=14, changeovers=True):
    machines = tuple(f"M{number}" for number in range(1, draw(st.integers(2, 4)) + 1))
    count = draw(st.integers(1, min(4, operations // 2)))
    sizes = [draw(st.integers(1, operations // count)) for _ in range(count)]
    transport = None
    if draw(st.integers(0, 4)):
        depot = draw(st.sampled_from([None, "LU"]))
        stations = (*machines, depot) if depot else machines
        transport = Transport(
            {a: {b: draw(TIMES) for b in stations if a != b} for a in stations},
            robots=draw(st.integers(1, 2 if operations < 8 else 3)),
            depot=depot,
            loading_time=draw(st.sampled_from([0, 0, 0.5])),
            unloading_time=draw(st.sampled_from([0, 0, 1])),
            return_to_depot=bool(depot) and draw(st.booleans()),
        )
    change = st.sampled_from([0, 0, 1.5] if changeovers else [0])
    return Cell(
        "random",
        machines,
        tuple(draw(parts(f"P{n}", machines, size)) for n, size in enumerate(sizes, 1)),
        transport,
        draw(st.sampled_from(["makespan", "travel", "loaded"])) if transport else "makespan",
        tool_change_time=draw(change),
        setup_time=draw(change),
    )


@st.composite
def with_rules(draw, cell):
    def ruled(operation):
        ways = [replace(o, setup=draw(TIMES), family=draw(FAMILIES)) for o in operation.options]
        return replace(operation, options=tuple(ways))

    def calendar():
        # Open for the week's first 20 s, but for some breaks, and for its last 20 s.
        weekly = make_calendar([*draw(PERIODS), (20, WEEK - 20)]).closed
        return Calendar(make_calendar(draw(PERIODS)).closed, weekly * draw(st.booleans()))

    parts = tuple(replace(p, operations=tuple(map(ruled, p.operations))) for p in cell.parts)
    dues, weights = st.sampled_from([-1, 3, 7.5, 20]), st.sampled_from([1, 0.5, 1 / 3, 0])
    orders = [
        Order(p.name, quantity=draw(st.integers(1, 3)), lot=2, due=draw(dues), weight=draw(weights))
        for p in parts
    ]
    machines, row = st.sampled_from(cell.machines), st.dictionaries(st.sampled_from("AB"), TIMES)
    table = st.dictionaries(st.sampled_from(["start", "A", "B"]), row)
    return replace(
        replace(cell, parts=parts).with_orders(orders),
        objective=draw(st.sampled_from([cell.objective, "tardiness"])),
        changeovers=draw(st.dictionaries(machines, table)),
        places={name: draw(st.sampled_from([1, 1, 2, 99])) for name in cell.machines},
        calendars={name: calendar() for name in draw(st.sets(machines))},
        pausing=draw(st.booleans()),
        exchanges=draw(st.booleans()),
    )


@st.composite
def started(draw, cell, schedule):
    """The cell with each part some way through the schedule, and maybe a machine down."""
    machines, transport = (*cell.machines, "here"), cell.transport
    stations = (*machines, cell.depot) if cell.depot else machines
    times = {a: {**transport.times.get(a, {})} for a in stations}
    for other in cell.stations:
        times["here"][other], times[other]["here"] = draw(TIMES), draw(TIMES)
    down, left = draw(st.sets(st.sampled_from(cell.machines), max_size=1)), []
    for part in cell.parts:
        order = [entry.operation for entry in schedule.operations if entry.part == part.name]
        begun = order[: draw(st.integers(0, len(order)))]
        with contextlib.suppress(Unfinishable):
            left.append(replace(remaining_part(part, begun, down), release=draw(TIMES)))
    portable = [part.name for part in left if part.operations or cell.depot]
    place, machine = st.sampled_from(stations), st.sampled_from(cell.machines)
    set_up = st.tuples(st.sampled_from([None, "T1", "T3"]), st.sampled_from([None, "+z", "-z"]))
    start = Start(
        robot_place=draw(place),
        robot_free=draw(TIMES),
        carried=draw(st.sampled_from([*portable, None])),
        part_places={part.name: draw(place) for part in left if draw(st.integers(0, 3))},
        machine_free=draw(st.dictionaries(machine, st.sampled_from([0.25, 4, 40]))),
        set_ups=draw(st.dictionaries(machine, set_up)),
    )
    transport = replace(transport, times=times, robots=1)
    return replace(cell, machines=machines, parts=tuple(left), transport=transport, start=start)


def orders(part):
    """Each sequence of operations that completes the part."""
    before = set(part.precedences)
    for middle in (operation.name for operation in part.operations):
        before |= {(a, d) for a, b in before for c, d in before if b == middle == c}
    return [
        order
        for plan in plans(part.network)
        for order in itertools.permutations(sorted(plan))
        if not any((b, a) in before for a, b in itertools.combinations(order, 2))
    ]


def routings(cell, part):
    """Each way through the part, as a list of (machine, time, tool, TAD)."""
    ways = {
        operation.name: [
            (option.machine, option.time, option.tool, tad)
            for option in operation.options
            for tad in (option.tads if cell.setup_time and option.tads else [None])
        ]
        for operation in part.operations
    }
    returns = cell.depot and cell.transport.return_to_depot
    if not part.operations:
        returns = part.name == cell.carried or (returns and cell.place_of(part.name) != cell.depot)
    home = [(cell.depot, 0, None, None)] if returns else []
    return [
        [*routing, *home]
        for order in orders(part)
        for routing in itertools.product(*(ways[name] for name in order))
    ]


def brute_force(cell):
    """The best (objective, makespan), over every routing, order and choice of robots."""
    transport, best, seen = cell.transport, (math.inf, math.inf), set()

    def changed(items, index, item):
        return (*items[:index], item, *items[index + 1 :])

    def search(parts, machines, robots, loaded, empty):
        nonlocal best
        makespan = max((free for _, _, free in parts), default=0)
        value = {"makespan": makespan, "loaded": loaded, "travel": loaded + empty}[cell.objective]
        rank, state = (round(value, 6), round(makespan, 6)), (parts, machines, robots, value)
        if rank >= best or state in seen:
            return
        seen.add(state)
        if not any(routing for routing, _, _ in parts):
            best = rank
        for index, (routing, place, free) in enumerate(parts):
            if not routing:
                continue
            machine, time, tool, tad = routing[0]
            if transport and place not in (None, machine):
                leg = transport.time(place, machine)
                for robot, (at, since) in enumerate(robots):
                    fetch = transport.time(at or place, place)
                    end = max(free, since + fetch) + leg
                    end += transport.loading_time + transport.unloading_time
                    moved = changed(parts, index, (routing, machine, end))
                    driven = changed(robots, robot, (machine, end))
                    search(moved, machines, driven, loaded + leg, empty + fetch)
                continue
            slot = cell.stations.index(machine)
            ready, old_tool, old_tad = machines[slot]
            ready += cell.tool_change_time * bool(tool and old_tool and tool != old_tool)
            ready += cell.setup_time * bool(tad and old_tad and tad != old_tad)
            end = max(free, ready) + time
            done = changed(parts, index, (routing[1:], machine, end))
            search(done, changed(machines, slot, (end, tool, tad)), robots, loaded, empty)

    start = cell.start or Start(cell.depot)
    machines = tuple(
        (start.machine_free.get(station, 0), *start.set_ups.get(station, (None, None)))
        for station in cell.stations
    )
    for chosen in itertools.product(*(routings(cell, part) for part in cell.parts)):
        parts, robot, loaded = [], (start.robot_place, start.robot_free), 0
        for routing, part in zip(chosen, cell.parts, strict=True):
            place, free = cell.place_of(part.name), part.release
            if part.name == start.carried:
                loaded, place = transport.time(place, routing[0][0]), routing[0][0]
                free = max(free, start.robot_free) + loaded + transport.unloading_time
                robot = (place, free)
            if routing:
                parts.append((tuple(routing), place, free))
        search(tuple(parts), machines, (robot,) * (transport.robots if transport else 0), loaded, 0)
    return best
