"""A cell's times and weights as the smallest whole numbers that keep them exact."""

import math
from collections.abc import Iterator
from fractions import Fraction

from gwo_scheduler.model.calendar import WEEK
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.schedule import Schedule, measure, order_finishes

_FINEST_WEIGHT = 10**9


class Units:
    """Some best schedule has all its times on whole ticks: rounding them down breaks no rule."""

    def __init__(self, cell: Cell, objective: str, known: Schedule | None) -> None:
        self._cell, self._objective = cell, objective
        times = set(_times(cell))
        if known:
            times.update(time for each in known.operations for time in (each.start, each.end))
            times.update(each.arrives or 0.0 for each in known.operations)
            times.update(time for each in known.trips for time in (each.start, each.end))
        self._grain = math.gcd(*(round(time * 10**6) for time in times)) or 10**6
        orders = {lot.order: lot for lot in cell.parts if objective == "tardiness"}
        shares = {
            name: Fraction(lot.weight).limit_denominator(_FINEST_WEIGHT)
            for name, lot in orders.items()
            if lot.due is not None and lot.weight
        }
        self._scale = min(math.lcm(*(each.denominator for each in shares.values())), _FINEST_WEIGHT)
        # The due time and the weight of each order that counts.
        self.dues = {
            name: (self.ticks(orders[name].due or 0.0), max(1, round(share * self._scale)))
            for name, share in shares.items()
        }

    def ticks(self, time: float) -> int:
        return round(time * 10**6) // self._grain

    def time(self, ticks: int) -> float:
        return ticks * self._grain / 10**6

    def value(self, points: int) -> float:
        """The objective's value, from the whole number that the model minimises."""
        return self.time(points) / self._scale

    def least_points(self, bound: float) -> int:
        return math.ceil(bound / self.value(1) * (1 - 1e-12) - 1e-6)

    def rank(self, schedule: Schedule) -> tuple[int, int]:
        """The objective's points, and the makespan's ticks."""
        metrics = measure(self._cell, schedule)
        makespan = self.ticks(metrics.makespan)
        if self._objective != "tardiness":
            return self.ticks(getattr(metrics, self._objective)), makespan
        ends = order_finishes(self._cell, schedule)
        late = (w * max(0, self.ticks(ends[name]) - due) for name, (due, w) in self.dues.items())
        return sum(late), makespan


def _times(cell: Cell) -> Iterator[float]:
    yield from (cell.tool_change_time, cell.setup_time)
    for lot in cell.parts:
        yield from (lot.release, lot.due or 0.0)
        for operation in lot.operations:
            for way in operation.options:
                yield from (way.time, way.setup)
    tables = list(cell.changeovers.values())
    if cell.transport:
        yield cell.transport.loading_time + cell.transport.unloading_time
        tables.append(cell.transport.times)
    for table in tables:
        for row in table.values():
            yield from row.values()
    for calendar in set(cell.calendars.values()):
        yield WEEK if calendar.weekly else 0.0
        for period in (*calendar.closed, *calendar.weekly):
            yield from period
