"""The lots of a run, which its log names and the cell gives the operations of."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from gwo_scheduler.dispatch import events as ev
from gwo_scheduler.dispatch.events.logged_shop import as_lot
from gwo_scheduler.dispatch.events.state import State
from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.limits import MAX_OPERATIONS
from gwo_scheduler.model.orders import Order, Product, lots_of
from gwo_scheduler.model.part import Part
from gwo_scheduler.model.plannable import plannable
from gwo_scheduler.model.set_ups import SetUps


def cell_of_run(cell: Cell, state: State) -> Cell:
    """The cell with the run's lots, none released before it joined. Raises InputError."""
    catalogue, parts = cell.catalogue, []
    sized = {(part.product, part.pieces): part for part in cell.parts}
    for name, product in state.originals.items():
        lot = state.lots.get(name)
        pieces = lot.pieces if lot else 1
        if (product, pieces) not in sized:
            (sized[product, pieces],) = lots_of([Order(product, None, pieces, pieces)], catalogue)
        part = sized[product, pieces]
        lot = lot or ev.Lot(name, 1, part.release, None, 1.0)  # a log from before there were lots
        lot = replace(lot, release=max(lot.release, state.joined[name]))
        parts.append(as_lot(part, name, product, lot))
    return replace(cell, parts=tuple(parts), products=tuple(catalogue.values()))


class Lots:
    """As they stand between two orders."""

    def __init__(self, cell: Cell, state: State) -> None:
        self.cell = cell_of_run(cell, state)
        self.releases = {part.name: part.release for part in self.cell.parts}
        self.set_ups = SetUps(self.cell)

    @cached_property
    def plannable_cell(self) -> Cell:
        return plannable(self.cell)

    def further(self, orders: Sequence[Order]) -> tuple[Part, ...]:
        """The lots that these orders would add. Raises InputError."""
        parts = self.cell.parts
        # Orders for nothing keep the names that are taken.
        taken = [Order("", part.name) for part in parts]
        products = self.cell.catalogue | {"": Product(Part.chain("", ()))}
        added = lots_of([*taken, *orders], products)[len(parts) :]
        if sum(len(part.operations) for part in (*parts, *added)) > MAX_OPERATIONS:
            raise InputError(f"the parts have more than {MAX_OPERATIONS:,} operations")
        return added


class RunLots:
    def __init__(self, cell: Cell, state: State) -> None:
        self._cell, self._state = cell, state
        self._lots = Lots(cell, state)

    def __call__(self) -> Lots:
        if len(self._lots.releases) != len(self._state.originals):
            self._lots = Lots(self._cell, self._state)
        return self._lots
