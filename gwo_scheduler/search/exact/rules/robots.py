"""The robots' routes through the loaded trips, with an empty trip before each."""

from gwo_scheduler.model.cell import Transport
from gwo_scheduler.search.exact.rules.variables import Frame, Step, Variable


def add_robots(frame: Frame, transport: Transport, turns: int) -> tuple[Variable, Variable]:
    """Returns the time of the loaded driving, and of the empty."""
    model, arcs, ticks = frame.model, frame.robot_arcs, frame.units.ticks
    steps = [step for step in frame.steps if _moves(step)]
    frame.require_room(len(steps) ** 2)
    places = list(dict.fromkeys([transport.depot, *(to for step in steps for to in step.at)]))
    # CP-SAT wants at least one route, so a spare node always has one to itself.
    spare, always = len(steps) + 1, model.new_constant(1)
    circuit, empties = [(0, spare, always), (spare, 0, always)], []
    for node, step in enumerate(steps, 1):
        comes_from, empty = _add_fetch(frame, transport, step, places)
        empties.append(empty)
        first, last = arcs[None, step], arcs[step, None] = frame.choice(), frame.choice()
        circuit += [(0, node, first), (node, 0, last), (node, node, ~step.moved)]
        model.add_implication(first, comes_from[transport.depot])
        model.add(step.departs >= empty)
        pick_ups = {origin for origin, _ in _moves(step)}
        nearest = {at: min(ticks(transport.time(at, to)) for to in pick_ups) for at in places if at}
        for origin, other in enumerate(steps, 1):
            if other is step or step.must_precede(other):
                continue
            arc = arcs[other, step] = frame.choice()
            circuit.append((origin, node, arc))
            for station, there in other.at.items():
                model.add_bool_or([~arc, ~there, comes_from[station]])
            least = min(nearest[station] for station in other.at)
            model.add(step.departs >= other.arrives + least).only_enforce_if(arc)
            if len(other.at) > 1 or len(pick_ups) > 1:
                model.add(step.departs >= other.arrives + empty).only_enforce_if(arc)
            if turns:
                model.add(step.trip_turn > other.trip_turn).only_enforce_if(arc)
    model.add_multiple_circuit(circuit)
    model.add(sum(arcs[None, step] for step in steps) <= transport.robots)
    # Implied by the routes, but they prune much sooner.
    trips = [
        model.new_optional_interval_var(step.departs, step.trip_time, step.arrives, step.moved, "")
        for step in steps
    ]
    model.add_cumulative(trips, [1] * len(trips), transport.robots)
    busy = sum(step.trip_time for step in steps) + sum(empties)
    model.add(busy <= transport.robots * frame.makespan)
    legs = (each for step in steps for each in _moves(step).items())
    return sum(ticks(transport.time(*leg)) * on for leg, on in legs), sum(empties)


def _moves(step: Step) -> dict[tuple[str, str], Variable]:
    return {(origin, to): on for (origin, to), on in step.legs.items() if origin and origin != to}


def _add_fetch(
    frame: Frame, transport: Transport, step: Step, places: list[str | None]
) -> tuple[dict[str | None, Variable], Variable]:
    """Returns where the robot comes from, and how long that takes. From None, it takes nothing."""
    model, moves = frame.model, _moves(step)
    origins = list(dict.fromkeys(origin for origin, _ in moves))
    fetches = {(at, origin): frame.choice() for at in places for origin in origins}
    for origin in origins:
        leaving = sum(on for leg, on in moves.items() if leg[0] == origin)
        model.add(sum(fetches[at, origin] for at in places) == leaving)
    times = {(at, to): frame.units.ticks(transport.time(at or to, to)) for at, to in fetches}
    empty = model.new_int_var(0, max(times.values()), "")
    model.add(empty == sum(times[leg] * on for leg, on in fetches.items()))
    return {at: frame.any_of([fetches[at, to] for to in origins]) for at in places}, empty
