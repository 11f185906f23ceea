"""How a run is carried out, and the incidents to rehearse in it."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from gwo_scheduler.documents.errors import InputError, suggest
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.limits import MAX_TIME


@dataclass(frozen=True, order=True)
class Incident:
    time: float
    kind: str  # breakdown, repair or order
    name: str


@dataclass(frozen=True)
class Options:
    """The scheduler's parameters of the same names. Times are seconds of the cell's clock."""

    commanded: bool = False
    driver_timeout: float = 10.0  # in real seconds
    standstill_timeout: float = 20.0  # and of real time, if that is longer
    replan_margin: float = 20.0
    machine_timeout: float = 120.0
    repair_timeout: float = 60.0
    incidents: tuple[Incident, ...] = ()


def read_incidents(
    cell: Cell, breakdowns: Iterable[str], orders: Iterable[str]
) -> tuple[Incident, ...]:
    """From words such as M6@12, M6@12+30 and P2@20. Raises InputError."""
    parts = [part.name for part in cell.parts]
    incidents = [each for word in breakdowns for each in _breakdown(word, cell.machines)]
    for word in orders:
        name, time = _split("order", word, "PART@SECONDS, such as P2@20", "part", parts)
        incidents.append(Incident(_seconds("order", word, time), "order", name))
    return tuple(sorted(incidents))


def _breakdown(word: str, machines: Iterable[str]) -> Iterator[Incident]:
    form = "MACHINE@SECONDS, such as M6@12, or M6@12+30 for one that lasts 30 s"
    name, times = _split("breakdown", word, form, "machine", list(machines))
    if "-" in times[1:]:
        raise InputError(f"breakdown {word!r}: expected {form}")
    start, plus, length = times.partition("+")
    time = _seconds("breakdown", word, start)
    yield Incident(time, "breakdown", name)
    if plus:
        yield Incident(time + _seconds("breakdown", word, length), "repair", name)


def _split(kind: str, word: str, form: str, what: str, known: list[str]) -> tuple[str, str]:
    name, at, times = word.rpartition("@")
    if not at:
        raise InputError(f"{kind} {word!r}: expected {form}")
    if name not in known:
        raise InputError(f"{kind} {word!r}: unknown {what} {name!r}; {suggest(name, known)}")
    return name, times


def _seconds(kind: str, word: str, text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not 0 <= seconds <= MAX_TIME:
        raise InputError(f"{kind} {word!r}: {text!r} is not a time from 0 to {MAX_TIME:,} s")
    return seconds
