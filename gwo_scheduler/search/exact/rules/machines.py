"""Each machine does one thing at a time, with its set-ups, while it is open.

A machine that closes has a clock of its own, which runs only while it is open. On that clock,
set-ups that are split and work that pauses are plain intervals.
"""

from collections import Counter
from typing import NamedTuple

from gwo_scheduler.search.exact.rules.variables import Frame, Variable, Way


class _Span(NamedTuple):
    first: int
    last: int
    clock: int  # what the machine's clock shows at `first`
    is_open: bool


def add_machine(frame: Frame, machine: str, ways: list[Way], known: int, turns: int) -> None:
    """After the time `known`, the machine counts as open."""
    model, spans = frame.model, _spans(frame, machine, known)
    closes = not all(span.is_open for span in spans)
    clocks = {way: _add_clock(frame, way, spans) if closes else way.step.start for way in ways}
    if not closes and frame.cell.pausing:
        for way in ways:
            model.add(way.step.end == way.step.start + way.time).only_enforce_if(way.chosen)
    if _order_matters(frame, machine, ways):
        least = _add_sequence(frame, ways, clocks if closes else {}, turns)
    else:
        least = {way: frame.units.ticks(way.option.setup) for way in ways}
    interval = model.new_optional_fixed_size_interval_var
    for way in ways:
        model.add(clocks[way] >= least[way]).only_enforce_if(way.chosen)
    model.add_no_overlap(
        interval(clocks[way] - least[way], least[way] + way.time, way.chosen, "") for way in ways
    )
    if closes:  # implied, but it prunes before the open periods are chosen
        model.add_no_overlap(interval(way.step.start, way.time, way.chosen, "") for way in ways)


def _spans(frame: Frame, machine: str, known: int) -> list[_Span]:
    """Open and closed in turn, up to the horizon."""
    units, spans, now, clock = frame.units, [], 0, 0
    periods = []
    for period in frame.cell.calendar(machine).open_between(0, units.time(known)):
        periods.append((units.ticks(period[0]), units.ticks(period[1])))
        frame.require_room(len(periods))
    opens = periods.pop()[0] if periods and periods[-1][1] == known else known
    for first, last in [*periods, (opens, frame.horizon)]:
        if first > now:
            spans.append(_Span(now, first, clock, False))
        spans.append(_Span(first, last, clock, True))
        now, clock = last, clock + last - first
    return spans


def _add_clock(frame: Frame, way: Way, spans: list[_Span]) -> Variable:
    """Returns the work's start on the machine's clock."""
    step, clock = way.step, frame.moment()
    release = frame.units.ticks(step.lot.release)
    spans = [span for span in spans if span.last >= release and (span.is_open or not way.time)]
    pauses = frame.cell.pausing and way.time > 0
    room = 1 if pauses else way.time
    _tie(frame, way, step.start, clock, [s._replace(last=s.last - room) for s in spans])
    if pauses:
        ends = [s._replace(first=s.first + 1, clock=s.clock + 1) for s in spans]
        _tie(frame, way, step.end, clock + way.time, ends)
    else:
        frame.model.add(step.end == step.start + way.time).only_enforce_if(way.chosen)
    return clock


def _tie(frame: Frame, way: Way, time: Variable, clock: Variable, spans: list[_Span]) -> None:
    """If the way is chosen, the time lies in one of the spans, and the clock shows it."""
    model, inside, lags = frame.model, [], []
    for first, last, shown, is_open in spans:
        if first <= last:
            inside.append(frame.choice())
            model.add_linear_constraint(time, first, last).only_enforce_if(inside[-1])
            running = time - first if is_open else 0
            model.add(clock == shown + running).only_enforce_if(inside[-1])
            lags.append((first - shown) * inside[-1])
    model.add(sum(inside) == way.chosen)
    model.add(time >= clock + sum(lags)).only_enforce_if(way.chosen)


def _order_matters(frame: Frame, machine: str, ways: list[Way]) -> bool:
    """Whether the time before some work depends on what the machine did last."""
    cell = frame.cell
    lots_by_work = Counter(work for work, _ in {(_work(way), way.step) for way in ways})
    tools, tads = {way.entry.tool for way in ways}, {way.entry.tad for way in ways}
    any_instant = not all(way.time for way in ways)
    return bool(
        (cell.changeovers.get(machine) and any(way.option.family for way in ways))
        or (cell.tool_change_time and len(tools - {None}) > 1)
        or (cell.setup_time and len(tads - {None}) > 1)
        or any(w.option.setup and (any_instant or lots_by_work[_work(w)] > 1) for w in ways)
    )


def _work(way: Way) -> tuple[str, str]:
    return way.step.lot.product, way.entry.operation


def _add_sequence(
    frame: Frame, ways: list[Way], clocks: dict[Way, Variable], turns: int
) -> dict[Way, int]:
    """A circuit through the machine's work. Returns the least set-up that each way can have."""
    frame.require_room(len(ways) ** 2)
    model, arcs, least = frame.model, frame.machine_arcs, {}
    circuit, busy = [(0, 0, frame.choice())], []
    for node, way in enumerate(ways, 1):
        step, set_ups = way.step, []
        arcs[way, None] = frame.choice()
        circuit += [(node, 0, arcs[way, None]), (node, node, ~way.chosen)]
        model.add_implication(way.chosen, ~circuit[0][2])
        for origin, last in enumerate([None, *ways]):
            if last and (last.step is step or step.must_precede(last.step)):
                continue
            arc = arcs[last, way] = frame.choice()
            circuit.append((origin, node, arc))
            set_up = frame.units.ticks(frame.set_ups.time(last.entry if last else None, way.entry))
            set_ups.append(set_up)
            busy.append((set_up + way.time) * arc)
            model.add(step.start >= (last.step.end if last else 0) + set_up).only_enforce_if(arc)
            if clocks:
                free = clocks[last] + last.time if last else 0
                model.add(clocks[way] >= free + set_up).only_enforce_if(arc)
            if turns and last and not (last.time or way.time):
                model.add(step.turn > last.step.turn).only_enforce_if(arc)
        least[way] = min(set_ups)
    model.add_circuit(circuit)
    model.add(sum(busy) <= frame.makespan)
    return least
