"""No machine holds more lots than it has places."""

from gwo_scheduler.search.exact.rules.variables import Frame, Step, Variable, Way


def add_places(frame: Frame, ways_on: dict[str, list[Way]]) -> None:
    model = frame.model
    since: dict[Step, Variable] = {}
    for machine, ways in ways_on.items():
        steps = list(dict.fromkeys(way.step for way in ways))
        lots = len({step.lot.name for step in steps})
        if (places := frame.cell.places.get(machine, lots)) >= lots:
            continue
        holds = []
        for step in steps:
            held = frame.moment()
            times = (way.time * way.chosen for way in step.ways.values())
            model.add(held >= sum(times))
            holds.append(
                model.new_optional_interval_var(
                    step.arrives, held, step.leaves, step.at[machine], ""
                )
            )
        if places == 1:
            model.add_no_overlap(holds)
        else:
            model.add_cumulative(holds, [1] * len(holds), places)
        for way in ways:
            if not way.time:
                since = since or _first_arrivals(frame)
                _add_passage(frame, way, steps, since, places)


def _first_arrivals(frame: Frame) -> dict[Step, Variable]:
    """Since when each step's lot has been at its station, through any earlier steps there."""
    model, since = frame.model, {step: frame.moment() for step in frame.steps}
    for (earlier, later), arc in frame.lot_arcs.items():
        if earlier and later:
            model.add(since[later] == since[earlier]).only_enforce_if([arc, ~later.moved])
            model.add(since[later] == later.arrives).only_enforce_if([arc, later.moved])
        elif later:
            model.add(since[later] == later.arrives).only_enforce_if(arc)
    return since


def _add_passage(
    frame: Frame, way: Way, steps: list[Step], since: dict[Step, Variable], places: int
) -> None:
    """A lot may come and go at one instant, which no interval shows. It needs a place even so."""
    model, instant = frame.model, way.step.arrives
    others = [step for step in steps if step.lot is not way.step.lot]
    stays = {name: frame.choice() for name in dict.fromkeys(step.lot.name for step in others)}
    for step in others:
        comes_later, has_left = frame.choice(), frame.choice()
        model.add(since[step] >= instant).only_enforce_if(comes_later)
        model.add(step.leaves <= instant).only_enforce_if(has_left)
        elsewhere = ~step.at[way.entry.machine]
        model.add_bool_or([elsewhere, comes_later, has_left, stays[step.lot.name]])
    model.add(sum(stays.values()) < places).only_enforce_if(way.chosen)
