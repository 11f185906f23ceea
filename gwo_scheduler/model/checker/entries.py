"""What the checker's rules share: comparing times, and naming a schedule's entries."""

from collections import defaultdict
from collections.abc import Iterable
from typing import TypeVar

from gwo_scheduler.model.schedule import ScheduledOperation, Trip

_Entry = TypeVar("_Entry", ScheduledOperation, Trip)


def before(time: float, other: float) -> bool:
    """Earlier by more than rounding."""
    return time < other - 2e-6 - 1e-12 * abs(time)


def differs(time: float, other: float) -> bool:
    return before(time, other) or before(other, time)


def grouped(entries: Iterable[_Entry], by: str) -> defaultdict[str, list[_Entry]]:
    groups = defaultdict(list)
    for entry in sorted(entries, key=lambda entry: (entry.start, entry.end)):
        groups[getattr(entry, by)].append(entry)
    return groups


def name_of(entry: ScheduledOperation | Trip) -> str:
    if isinstance(entry, ScheduledOperation):
        return f"{entry.part}'s operation {entry.operation}"
    load = "empty trip" if entry.part is None else f"trip with {entry.part}"
    return (
        f"{entry.robot}'s {load} from {entry.origin} to {entry.destination} at {entry.start:.10g}"
    )
