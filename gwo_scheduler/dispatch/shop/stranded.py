"""Lots that have to wait, in a cell whose machines have few places.

The search takes a lot to leave when its planned work ends, and these don't. So they are planned
to go on to a station with no limit, or else they stay, and their places are taken from the cell.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.part import Operation, Option, Part
from gwo_scheduler.model.remaining_part import remaining_part

# A machine that stands for the refuge, and the step that takes a lot there. No name in a file can
# hold this character.
ASIDE = "\0aside"
_STEP = Operation(ASIDE, (Option(ASIDE, 0.01),))


def refuge_of(cell: Cell, blocked: Collection[str]) -> str | None:
    """A station that takes any number of lots: the depot, if it can be."""
    roomy = (name for name in reversed(cell.stations) if name not in cell.places)
    return next((name for name in roomy if name not in blocked), None)


def out_of_the_way(part: Part, place: str | None, limited: Collection[str]) -> Part:
    """With a last step to the refuge, if it could otherwise end on a `limited` machine."""
    ends = {way.machine for step in part.operations for way in step.options} or {place or ""}
    if not ends.intersection(limited):
        return part
    return replace(
        part,
        operations=(*part.operations, _STEP),
        network=replace(part.network, operations=(*part.network.operations, ASIDE)),
        precedences=(*part.precedences, *((step.name, ASIDE) for step in part.operations)),
    )


def with_refuge(cell: Cell, refuge: str) -> Cell:
    assert cell.transport
    transport, stations = cell.transport, {name: name for name in cell.stations} | {ASIDE: refuge}
    times = {
        origin: {name: transport.time(start, end) for name, end in stations.items()}
        for origin, start in stations.items()
    }
    return replace(
        cell, machines=(*cell.machines, ASIDE), transport=replace(transport, times=times)
    )


def without_places(cell: Cell, taken: Iterable[str]) -> Cell:
    """`taken` names a machine once for each lot that stays there. Raises Unfinishable."""
    counts: Mapping[str, int] = Counter(taken)
    places = {machine: count - counts[machine] for machine, count in cell.places.items()}
    full = {machine for machine, count in places.items() if count < 1}
    parts = tuple(remaining_part(part, (), full) for part in cell.parts) if full else cell.parts
    return replace(cell, parts=parts, places={m: n for m, n in places.items() if m not in full})
