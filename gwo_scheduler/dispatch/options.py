"""How a run is carried out, and the incidents to rehearse in it."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from gwo_scheduler.dispatch.shop.orders import as_orders, read_order
from gwo_scheduler.documents.errors import InputError, suggest
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.limits import MAX_TIME
from gwo_scheduler.model.orders import Order


@dataclass(frozen=True, order=True)
class Incident:
    time: float
    kind: str  # breakdown, repair or order
    name: str
    order: Order | None = field(default=None, compare=False)  # if it is more than a part's name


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
    """From words such as M6@12, M6@12+30, P2@20 and P2@20,quantity=5,due=90. Raises InputError."""
    incidents = [each for word in breakdowns for each in _breakdown(word, cell.machines)]
    return tuple(sorted([*incidents, *(_order(word, cell) for word in orders)]))


def _order(word: str, cell: Cell) -> Incident:
    form = "PART@SECONDS, such as P2@20, or P2@20,quantity=5,lot=2,due=90,weight=3"
    parts = list(dict.fromkeys([*cell.catalogue, *(part.name for part in cell.parts)]))
    name, rest = _split("order", word, form, "part", parts)
    text, *terms = rest.split(",")
    time = _seconds("order", word, text)
    fields = {key.strip(): value for key, _, value in (term.partition("=") for term in terms)}
    if len(fields) < len(terms) or not all("=" in term for term in terms):
        raise InputError(f"order {word!r}: expected {form}, with each key once")
    try:
        (order,) = as_orders(cell, [read_order(cell, name, fields, time)])
    except InputError as cause:
        raise InputError(f"order {word!r}: {cause}") from None
    return Incident(time, "order", name, order)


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
