"""How each order fares in a schedule."""

from collections import Counter
from dataclasses import dataclass

from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.schedule import Schedule, order_finishes


@dataclass(frozen=True)
class Outcome:
    order: str
    product: str
    quantity: int
    lots: int
    release: float
    due: float | None
    weight: float
    start: float | None  # like `finish`, None if the schedule has none of its work
    finish: float | None

    @property
    def lateness(self) -> float | None:
        """0 if it is on time."""
        if self.due is None or self.finish is None:
            return None
        return round(max(0.0, self.finish - self.due), 6)


def order_outcomes(cell: Cell, schedule: Schedule) -> list[Outcome]:
    """In the order of the cell."""
    order_of = {lot.name: lot.order for lot in cell.parts}
    lots, finishes = Counter(order_of.values()), order_finishes(cell, schedule)
    quantities: Counter[str] = Counter()
    for lot in cell.parts:
        quantities[lot.order] += lot.pieces
    latest_first = sorted(schedule.operations, key=lambda work: -work.start)
    starts = {order_of.get(work.part): work.start for work in latest_first}
    return [
        Outcome(
            order=name,
            product=lot.product,
            quantity=quantities[name],
            lots=lots[name],
            release=lot.release,
            due=lot.due,
            weight=lot.weight,
            start=starts.get(name),
            finish=finishes.get(name),
        )
        for name, lot in {lot.order: lot for lot in cell.parts}.items()
    ]
