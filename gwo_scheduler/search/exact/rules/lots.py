"""Each lot does one of its plans, a step at a time, and moves from station to station."""

from collections.abc import Iterator

from gwo_scheduler.model.part import Branch, Operation, Part
from gwo_scheduler.model.schedule import ScheduledOperation
from gwo_scheduler.search.exact.rules.variables import Frame, Step, Variable, Way

_Arc = tuple[Step | None, Step | None]


def add_lot(frame: Frame, lot: Part, turns: int) -> Variable:
    """Returns when it is finished. `turns` is 0 if all work and all trips take time."""
    model, cell = frame.model, frame.cell
    always = model.new_constant(1)
    present = dict(_presences(frame, lot.network, always))
    operations, predecessors = {each.name: each for each in lot.operations}, lot.predecessors()
    steps: dict[str | None, Step] = {}
    earlier: dict[Step, list[Step]] = {}
    for name, direct in predecessors.items():
        step = steps[name] = _new_step(frame, lot, name, present[name], len(steps), turns)
        _add_ways(frame, step, operations[name])
        earlier[step] = [steps[each] for each in direct]
    if cell.depot and cell.transport and cell.transport.return_to_depot:
        step = steps[None] = _new_step(frame, lot, None, always, len(steps), turns)
        step.at[cell.depot], earlier[step] = always, list(earlier)
        model.add(step.end == step.start)
        model.add(step.start == step.arrives)
    finish = frame.moment()
    model.add(frame.makespan >= finish)
    for step, others in earlier.items():
        model.add(finish >= step.end)
        for other in others:
            step.before |= other.before | 1 << other.index
            model.add(step.departs >= other.end)
            if turns:
                model.add(step.turn > other.turn)
    arcs = {pair: frame.choice() for pair in _neighbours(earlier, {None, *lot.network.operations})}
    _add_order(frame, list(earlier), arcs, finish, turns)
    if cell.transport or cell.places:
        _add_moves(frame, list(earlier), arcs)
    frame.steps += earlier
    frame.lot_arcs |= arcs
    return finish


def _presences(frame: Frame, branch: Branch, taken: Variable) -> Iterator[tuple[str, Variable]]:
    yield from ((name, taken) for name in branch.operations)
    for arms in branch.choices:
        chosen = [frame.choice() for _ in arms]
        frame.model.add(sum(chosen) == taken)
        for arm, on in zip(arms, chosen, strict=True):
            yield from _presences(frame, arm, on)


def _new_step(
    frame: Frame, lot: Part, name: str | None, present: Variable, index: int, turns: int
) -> Step:
    cell, release = frame.cell, frame.units.ticks(lot.release)
    start, end = frame.moment(release), frame.moment(release)
    arrives = frame.moment(release) if cell.transport or cell.places else start
    departs = frame.moment(release) if cell.transport else arrives
    turn, trip_turn = (frame.model.new_int_var(0, turns, "") for _ in range(2))
    leaves = frame.moment(release)
    return Step(lot, name, present, start, end, departs, arrives, leaves, turn, trip_turn, index)


def _add_ways(frame: Frame, step: Step, operation: Operation) -> None:
    model, cell = frame.model, frame.cell
    for option in sorted(operation.options, key=lambda option: option.time):
        for tad in option.tads or (None,):
            names = (step.lot.name, operation.name, option.machine, option.tool, tad)
            entry = ScheduledOperation(*names, 0.0, 0.0)
            if (kind := frame.kind_of(entry)) not in step.ways:
                time = frame.units.ticks(option.time)
                step.ways[kind] = Way(step, entry, frame.set_ups.way(entry), time, frame.choice())
    ways = step.ways.values()
    model.add(sum(way.chosen for way in ways) == step.present)
    for machine in dict.fromkeys(way.entry.machine for way in ways):
        step.at[machine] = frame.any_of([w.chosen for w in ways if w.entry.machine == machine])
    unpaused = step.start + sum(way.time * way.chosen for way in ways)
    if cell.pausing and any(machine in cell.calendars for machine in step.at):
        model.add(step.end >= unpaused)
        model.add(step.end == step.start).only_enforce_if(~step.present)
    else:
        model.add(step.end == unpaused)


def _neighbours(earlier: dict[Step, list[Step]], mandatory: set[str | None]) -> Iterator[_Arc]:
    """One step can come just before another unless it must follow it, or a third lies between."""
    steps = list(earlier)
    needed = sum(1 << step.index for step in steps if step.operation in mandatory)
    after, hidden = dict.fromkeys(steps, 0), dict.fromkeys(steps, 0)
    for step in reversed(steps):
        for other in earlier[step]:
            after[other] |= after[step] | 1 << step.index
    for step in steps:
        for other in earlier[step]:
            hidden[step] |= hidden[other] | (other.before if other.operation in mandatory else 0)
        possible = (1 << len(steps)) - 1 & ~(hidden[step] | after[step] | 1 << step.index)
        while possible:
            yield steps[(possible & -possible).bit_length() - 1], step
            possible &= possible - 1
        if not step.before & needed:
            yield None, step
        if not after[step] & needed:
            yield step, None


def _add_order(
    frame: Frame, steps: list[Step], arcs: dict[_Arc, Variable], finish: Variable, turns: int
) -> None:
    model = frame.model
    circuit = [(step.index + 1, step.index + 1, ~step.present) for step in steps]
    for (earlier, later), arc in arcs.items():
        circuit.append((earlier.index + 1 if earlier else 0, later.index + 1 if later else 0, arc))
        if earlier and later:
            model.add(later.departs == earlier.leaves).only_enforce_if(arc)
            if turns:
                model.add(later.turn > earlier.turn).only_enforce_if(arc)
                model.add(later.trip_turn > earlier.trip_turn).only_enforce_if(arc)
        elif earlier:
            model.add(earlier.leaves == earlier.end).only_enforce_if(arc)
            model.add(finish == earlier.end).only_enforce_if(arc)
    model.add_circuit(circuit)
    for step in steps:
        model.add(step.leaves >= step.end)
    if len(arcs) > len(steps) + 1:  # implied by the circuit, but it prunes sooner
        model.add_no_overlap(
            model.new_optional_fixed_size_interval_var(step.start, way.time, way.chosen, "")
            for step in steps
            for way in step.ways.values()
        )


def _add_moves(frame: Frame, steps: list[Step], arcs: dict[_Arc, Variable]) -> None:
    model, transport = frame.model, frame.cell.transport
    comes: dict[Step, dict[str | None, Variable]] = {step: {} for step in steps}
    for (earlier, later), arc in arcs.items():
        if later is None:
            continue
        for origin in list(earlier.at) if earlier else [frame.cell.depot]:
            if origin not in comes[later]:
                comes[later][origin] = frame.choice()
            was_there = [earlier.at[origin]] if earlier and origin else []
            model.add_bool_or([comes[later][origin]]).only_enforce_if([arc, *was_there])
    for step, origins in comes.items():
        legs = step.legs = {(origin, to): frame.choice() for origin in origins for to in step.at}
        for origin, on in origins.items():
            model.add(sum(legs[origin, to] for to in step.at) == on)
        for to, on in step.at.items():
            model.add(sum(legs[origin, to] for origin in origins) == on)
        moves = {(a, b): on for (a, b), on in legs.items() if a and a != b}
        step.moved = frame.any_of(list(moves.values()))
        model.add(step.arrives <= step.start)
        model.add(step.arrives == step.start).only_enforce_if(~step.moved)
        if transport:
            handling = transport.loading_time + transport.unloading_time
            times = [frame.units.ticks(transport.time(*leg) + handling) for leg in moves]
            step.trip_time = model.new_int_var(0, max(times, default=0), "")
            model.add(
                step.trip_time == sum(t * on for t, on in zip(times, moves.values(), strict=True))
            )
            model.add(step.arrives == step.departs + step.trip_time)
