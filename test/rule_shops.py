"""Tiny seeded cells with every rule, and their optimum by trying each move at each instant."""

import heapq
import itertools
import operator
import random
from collections import Counter
from dataclasses import replace

from gwo_scheduler.model.calendar import make_calendar
from gwo_scheduler.model.cell import Cell, Transport
from gwo_scheduler.model.orders import Order, Product, lots_of
from gwo_scheduler.model.part import Branch, Operation, Option, Part
from shops import orders

MACHINES = ("A", "B")


def tiny_cell(seed, least=1):
    """Its times are whole. With `least` 0, work and trips may take none."""
    chance = random.Random(seed)

    def some(*values):
        return chance.choice(values)

    def way(machine):
        tool, tads = some(None, "T1", "T2"), some((), ("+z",), ("-z",))
        return Option(
            machine, chance.randint(least, 3), tool, tads, some(0, 1, 2), some(None, *"fg")
        )

    def product(name, size):
        ways = (tuple(map(way, chance.sample(MACHINES, some(1, 1, 2)))) for _ in range(size))
        part = Part.chain(name, tuple(map(Operation, "xyz", ways)))
        if size == 3:
            choice = (Branch(("y",)), some(Branch(("z",)), Branch()))
            kept = part.operations[: 2 + len(choice[1].operations)]
            network, precedences = Branch(("x",), (choice,)), tuple(("x", o.name) for o in kept[1:])
            return Product(Part(name, kept, network, some(precedences, ())))
        return Product(replace(part, precedences=some(part.precedences, part.precedences, ())))

    products = {"P": product("P", some(1, 2, 2)), "Q": product("Q", some(1, 2, 3))}
    wanted = [
        Order(name, None, quantity, 1, some(0, 0, 2), chance.randint(-1, 9), some(1, 2, 0.5, 0))
        for name, quantity in (("P", some(1, 2)), ("Q", 1))
    ]
    depot, transport = some(None, "D"), None
    if some(True, False):
        stations = (*MACHINES, depot) if depot else MACHINES
        times = {a: {b: chance.randint(least, 2) for b in stations if a != b} for a in stations}
        returns = bool(depot) and some(True, False)
        transport = Transport(times, some(1, 1, 2), depot, some(0, 0, 1), 0, returns)
    closes = {machine: chance.sample(range(12), some(0, 1, 2)) for machine in MACHINES}
    return Cell(
        f"tiny-{seed}",
        MACHINES,
        lots_of(wanted, products),
        transport,
        some("makespan", "tardiness", "tardiness", *["travel", "loaded"] * bool(transport)),
        tool_change_time=some(0, 1),
        setup_time=some(0, 2),
        changeovers=some({}, {"A": {"start": {"f": 1}, "f": {"g": 3, "f": 1}, "g": {"f": 2}}}),
        places=some({}, {"A": 1}, {"A": 1, "B": 1}, {"A": 1, "B": 1}, {"A": 2, "B": 1}),
        calendars={
            machine: make_calendar([(time, time + some(1, 3)) for time in times])
            for machine, times in closes.items()
            if times
        },
        pausing=some(True, False),
    )


def best_by_trying(cell):
    """The best (objective, makespan). All work and trips must take time.

    Time passes in steps of 1. Within an instant lots may do anything, and the places are counted
    after it. A machine banks its idle open time, and pays its next set-up from that.
    """
    transport, lots = cell.transport, cell.parts
    home = cell.depot if transport and transport.return_to_depot else None
    plans = [orders(lot) for lot in lots]
    ways = [{each.name: each.options for each in lot.operations} for lot in lots]
    regular = max([0, *(c.closed[-1][1] for c in cell.calendars.values()), 2])
    dues = {lot.order: (lot.due, lot.weight) for lot in lots}

    def put(items, index, item):
        return (*items[:index], item, *items[index + 1 :])

    def is_open(machine, time):
        return not any(a <= time < b for a, b in cell.calendar(machine).closed)

    def set_up(machine, last, work, way, tad):
        done, family, tool, old_tad = last or (None, "start", None, None)
        time = cell.changeovers.get(machine, {}).get(family, {}).get(way.family, 0)
        time += cell.tool_change_time * bool(tool and way.tool and tool != way.tool)
        time += cell.setup_time * bool(tad and old_tad and tad != old_tad)
        return time + way.setup * (done != work)

    # A lot is (its operations so far, its station, its state, the time that this still takes).
    # A machine is (its last work, its banked time), and a robot (its station, its idle time).
    def moves(now, state):
        parts, machines, robots = state
        for index, (done, place, doing, _) in enumerate(parts):
            if doing not in ("ready", "brought") or now < lots[index].release:
                continue
            names = {p[len(done)] for p in plans[index] if p[: len(done)] == done != p}
            nexts = [(name, way) for name in names for way in ways[index][name]]
            targets = {way.machine for _, way in nexts} - {place}
            if done in plans[index] and doing == "ready" and home:
                targets.add(home)
            for name, way in nexts:
                slot, end = cell.machines.index(way.machine), now + int(way.time)
                times = [now] if cell.pausing else range(now, end)
                if place not in (None, way.machine) or not all(
                    is_open(way.machine, t) for t in times
                ):
                    continue
                work, tad = (lots[index].product, name), (*way.tads, None)[0]
                last, banked = machines[slot]
                in_use = any(part[1:3] == (way.machine, "working") for part in parts)
                if not in_use and banked >= set_up(way.machine, last, work, way, tad):
                    lot = ((*done, name), way.machine, "working", way.time)
                    machine = ((work, way.family, way.tool, tad), 0)
                    yield 0, (put(parts, index, lot), put(machines, slot, machine), robots)
            for target in targets if place and doing == "ready" else ():
                if not transport:
                    yield 0, (put(parts, index, (done, target, "brought", 0)), machines, robots)
                for number, (at, idle) in enumerate(robots):
                    fetch, leg = transport.time(at or place, place), transport.time(place, target)
                    if idle >= fetch:
                        time = leg + transport.loading_time
                        moved = put(parts, index, (done, target, "carried", time))
                        driven = tuple(sorted(put(robots, number, (target, -time)), key=str))
                        cost = {"loaded": leg, "travel": leg + fetch}.get(cell.objective, 0)
                        yield cost, (moved, machines, driven)

    def lot_after(now, index, lot):
        done, place, doing, left = lot
        left -= doing == "carried" or (doing == "working" and is_open(place, now))
        if left or doing not in ("carried", "working"):
            return [(done, place, doing, left)]
        gone = [((), None, "gone", 0)]
        if doing == "carried":
            return gone if place == home else [(done, place, "brought", 0)]
        return [(done, place, "ready", 0), *gone * (done in plans[index] and not home)]

    def ticked(now, state):
        parts, machines, robots = state
        held = Counter(place for _, place, doing, _ in parts if doing != "carried")
        if any(held[machine] > places for machine, places in cell.places.items()):
            return
        busy = {place for _, place, doing, _ in parts if doing == "working"}
        machines = tuple(
            (last, min(8, banked + (name not in busy and is_open(name, now))))
            for name, (last, banked) in zip(cell.machines, machines, strict=True)
        )
        robots = tuple((at, min(2, idle + 1)) for at, idle in robots)
        unfinished = {lot.order for lot, part in zip(lots, parts, strict=True) if part[2] != "gone"}
        late = sum(dues[order][1] for order in unfinished if now >= dues[order][0])
        cost = {"makespan": 1, "tardiness": late}.get(cell.objective, 0)
        for after in itertools.product(*(lot_after(now, *each) for each in enumerate(parts))):
            yield cost, (after, machines, robots)

    def banked(state):
        return sum(time for _, time in (*state[1], *state[2]))

    overdue = sum(weight * max(0, -due) for due, weight in dues.values())
    first = (
        tuple(((), cell.depot, "ready", 0) for _ in lots),
        ((None, 0),) * len(cell.machines),
        ((cell.depot, 0),) * (transport.robots if transport else 0),
    )
    regular = max(regular, *(due for due, _ in dues.values()))
    numbers, seen = itertools.count(), {}
    queue = [(overdue * (cell.objective == "tardiness"), 0, 0, -1, first)]
    while True:
        value, now, *_, state = heapq.heappop(queue)
        if all(part[2] == "gone" for part in state[0]):
            return value, now
        lasts, banks = zip(*state[1], *state[2], strict=True)
        rivals = seen.setdefault((min(now, regular), state[0], lasts), [])
        if not any(all(map(operator.ge, rival, banks)) for rival in rivals):
            rivals.append(banks)
            for passed, steps in enumerate((moves(now, state), ticked(now, state))):
                for cost, after in steps:
                    heapq.heappush(
                        queue, (value + cost, now + passed, -banked(after), next(numbers), after)
                    )
