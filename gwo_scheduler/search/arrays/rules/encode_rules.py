"""From a cell's rules to their arrays."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np

from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.model.calendar import WEEK, Calendar
from gwo_scheduler.model.cell import FIRST, Cell
from gwo_scheduler.model.part import Option, Part
from gwo_scheduler.search.arrays.compilation import Records
from gwo_scheduler.search.arrays.rules.rule_arrays import DUE, PERIOD, STATION, WAY, Rules
from gwo_scheduler.search.arrays.shop import Shop

Ticks = Callable[[float], int]

_MOST_TICKS = 2**60


def has_rules(cell: Cell, objective: str) -> bool:
    """Whether it needs more than a task list can say. Quantities and orders alone do not."""
    return objective == "tardiness" or cell.has_set_ups or bool(cell.places or cell.calendars)


def rule_times(cell: Cell) -> Iterator[float]:
    for part in cell.parts:
        yield abs(part.due or 0.0)
        yield from (way.setup for operation in part.operations for way in operation.options)
    for table in {id(table): table for table in cell.changeovers.values()}.values():
        for row in table.values():
            yield from row.values()
    for calendar in {id(calendar): calendar for calendar in cell.calendars.values()}.values():
        yield WEEK if calendar.weekly else 0.0
        for period in (*calendar.closed, *calendar.weekly):
            yield from period
    for times in cell.start.places_held.values() if cell.start else ():
        yield from filter(math.isfinite, times)


def encode_rules(
    cell: Cell,
    objective: str,
    shop: Shop,
    parts: Sequence[Part],
    ways: Sequence[tuple[str | None, Option]],
    ticks: Ticks,
) -> Rules:
    """`ways` has each option's operation and way."""
    works: dict[tuple[str, str | None], int] = {}
    changeovers = _Changeovers(cell, ticks)
    owners = shop.operations["part"][shop.options["operation"]].tolist()
    way_rows = [
        (
            ticks(way.setup),
            works.setdefault((parts[owner].product, name), len(works)),
            changeovers.number(way.family),
            changeovers.row(way.machine, way.family),
        )
        for owner, (name, way) in zip(owners, ways, strict=True)
    ]
    present = Counter(cell.place_of(part.name) for part in parts if part.name != cell.carried)
    last_work = cell.start.last_work if cell.start else {}
    stations, periods = np.zeros(len(cell.stations) + 2, STATION), _Periods(ticks)
    slots: list[int] = []
    for place, machine in enumerate(cell.machines, 1):
        own = _slots(cell, machine, len(parts), present[machine], ticks)
        product, operation, family = last_work.get(machine, ("", "", FIRST))
        stations[place] = (
            own is not None,
            len(slots),
            len(slots) + len(own or ()),
            *periods.ranges(cell.calendar(machine)),
            works.get((product, operation), -1),
            changeovers.row(machine, family),
        )
        slots += own or ()
    numbers: dict[str, int] = {}
    orders = [numbers.setdefault(part.order, len(numbers)) for part in parts]
    rules = Rules(
        ways=np.array(way_rows, WAY),
        stations=stations,
        slots=np.array(slots, np.int64),
        periods=np.array(periods.all, PERIOD),
        rows=np.array(changeovers.starts, np.int64),
        families=np.array(changeovers.families, np.int64),
        changeovers=np.array(changeovers.times, np.int64),
        orders=np.array(orders, np.int64),
        dues=np.zeros(0, DUE),
        week=ticks(WEEK),
        pausing=cell.pausing,
        exchanges=bool(shop.robots and cell.exchanges and not cell.start),
        turns=2 if shop.robots or stations["is_limited"].any() else 1,
        weight_scale=1.0,
    )
    horizon = _horizon(cell, shop, rules)
    if objective != "tardiness":
        return rules
    dues, scale = _dues(list({part.order: part for part in parts}.values()), horizon, ticks)
    return rules._replace(dues=dues, weight_scale=scale)


def _slots(cell: Cell, machine: str, lots: int, present: int, ticks: Ticks) -> list[int] | None:
    """When each is first free. None if the machine can never be full."""
    held = [t for t in cell.start.places_held.get(machine, ()) if t > 0] if cell.start else []
    places = cell.places.get(machine)
    if places is None or places >= lots + len(held):
        return None
    if present + len(held) > places:
        raise InputError(f"{machine} has {places} places, but holds {present + len(held)} lots")
    return [0] * (places - len(held)) + [ticks(until) for until in held if math.isfinite(until)]


class _Changeovers:
    """Only the listed pairs are kept, and machines that have one table share its rows."""

    def __init__(self, cell: Cell, ticks: Ticks) -> None:
        self._tables, self._ticks = cell.changeovers, ticks
        self._numbers: dict[str | None, int] = {}
        self._rows: dict[int, int] = {}
        self.starts = [0, 0]  # row 0 is empty
        self.families: list[int] = []
        self.times: list[int] = []

    def number(self, family: str | None) -> int:
        return self._numbers.setdefault(family, len(self._numbers))

    def row(self, machine: str, family: str | None) -> int:
        row: Mapping[str, float] | None = self._tables.get(machine, {}).get(family or "")
        if not row:
            return 0
        if id(row) not in self._rows:
            self._rows[id(row)] = len(self.starts) - 1
            for number, time in sorted((self.number(to), time) for to, time in row.items()):
                self.families.append(number)
                self.times.append(self._ticks(time))
            self.starts.append(len(self.times))
        return self._rows[id(row)]


class _Periods:
    def __init__(self, ticks: Ticks) -> None:
        self._ticks = ticks
        self._ranges: dict[Calendar, tuple[int, int, int]] = {}
        self.all: list[tuple[int, int]] = []

    def ranges(self, calendar: Calendar) -> tuple[int, int, int]:
        first = len(self.all)
        middle, end = first + len(calendar.closed), first + len(calendar.closed + calendar.weekly)
        ranges = self._ranges.setdefault(calendar, (first, middle, end))
        if ranges == (first, middle, end):
            ticks = self._ticks
            self.all += [(ticks(a), ticks(b)) for a, b in calendar.closed + calendar.weekly]
        return ranges


def _horizon(cell: Cell, shop: Shop, rules: Rules) -> float:
    """No schedule ends later. Raises InputError if the decoder could not count that far."""
    times = shop.options["time"].astype(float)
    spans = times + rules.ways["set_up"] + float(rules.changeovers.max(initial=0))
    stations = len(cell.stations) + 1
    spans += 3.0 * shop.changeover[shop.changeover < _MOST_TICKS].max() + shop.handling
    open_time, longest = np.full(stations, np.inf), np.full(stations, np.inf)
    for place, station in enumerate(rules.stations[:stations]):
        weekly = rules.periods[station["end_closed"] : station["end_weekly"]]
        if len(weekly):
            openings = np.r_[weekly["closes"][1:], weekly["closes"][0] + rules.week]
            openings -= weekly["opens"]
            open_time[place], longest[place] = max(1, openings.sum()), openings.max()
    at = shop.options["station"]
    if not cell.pausing and (too_long := at[times > longest[at]]).size:
        raise InputError(f"an operation outlasts each shift of {cell.stations[too_long[0] - 1]}")
    spans = np.where(np.isfinite(open_time[at]), (spans / open_time[at] + 2) * rules.week, spans)
    begins = (shop.starts["free"], rules.slots, rules.periods["opens"])
    horizon = float(np.maximum.reduceat(spans, shop.operations["first_option"]).sum())
    horizon += max(float(each.max(initial=0)) for each in begins)
    if horizon > _MOST_TICKS:
        raise InputError(
            f"the work of {cell.name} would outlast any plan: its shifts are too short"
        )
    return horizon


def _dues(orders: Sequence[Part], horizon: float, ticks: Ticks) -> tuple[Records, float]:
    """With the weights made whole, unless the tardiness could then overflow."""
    dues = np.zeros(len(orders), DUE)
    dues["time"] = [ticks(order.due or 0.0) - ticks(-(order.due or 0.0)) for order in orders]
    millionths = [0 if order.due is None else round(order.weight * 10**6) for order in orders]
    scale = 10**6 / (math.gcd(*millionths) or 10**6)
    weights = np.array([0.0 if order.due is None else order.weight for order in orders])
    most = _MOST_TICKS / max(1.0, float((weights * (horizon + np.abs(dues["time"]))).sum()))
    is_whole = scale <= most and np.allclose(weights * 10**6, millionths, rtol=1e-13, atol=0)
    scale = scale if is_whole else most
    dues["weight"] = np.rint(weights * scale) if is_whole else weights * scale
    return dues, scale
