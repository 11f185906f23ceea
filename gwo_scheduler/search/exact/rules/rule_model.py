"""A cell as a CP-SAT model: all its rules together, and its objective."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.part import Part
from gwo_scheduler.search.exact.rules.lots import add_lot
from gwo_scheduler.search.exact.rules.machines import add_machine
from gwo_scheduler.search.exact.rules.places import add_places
from gwo_scheduler.search.exact.rules.robots import add_robots
from gwo_scheduler.search.exact.rules.units import Units
from gwo_scheduler.search.exact.rules.variables import Frame, Variable, Way


class RuleModel(Frame):
    """Closed periods count up to the time `known`. Nothing ends after the `horizon`."""

    def __init__(
        self, cell: Cell, units: Units, known: int, horizon: int, checkpoint: Callable[[], None]
    ) -> None:
        super().__init__(cell, units, horizon, checkpoint)
        turns = sum(len(lot.operations) + 1 for lot in cell.parts) if _has_instants(cell) else 0
        self._finishes = {lot.name: add_lot(self, lot, turns) for lot in cell.parts}
        ways_on: defaultdict[str, list[Way]] = defaultdict(list)
        for step in self.steps:
            for way in step.ways.values():
                ways_on[way.entry.machine].append(way)
        for machine, ways in ways_on.items():
            add_machine(self, machine, ways, min(known, horizon), turns)
        add_places(self, ways_on)
        loaded, empty = add_robots(self, cell.transport, turns) if cell.transport else (0, 0)
        self.objectives: dict[str, Variable] = {
            "makespan": self.makespan,
            "loaded": loaded,
            "travel": loaded + empty,
            "tardiness": self._tardiness(),
        }

    def order_twins(self) -> None:
        """Lots that could swap their names finish in the order of those."""
        for names in twins(self.cell):
            for earlier, later in pairwise(names):
                self.model.add(self._finishes[earlier] <= self._finishes[later])

    def _tardiness(self) -> Variable:
        dues = self.units.dues
        late = {
            order: self.model.new_int_var(0, max(0, self.horizon - due), "")
            for order, (due, _) in dues.items()
        }
        for lot in self.cell.parts:
            if lot.order in dues:
                self.model.add(late[lot.order] >= self._finishes[lot.name] - dues[lot.order][0])
        return sum(weight * late[order] for order, (_, weight) in dues.items())


def twins(cell: Cell) -> list[list[str]]:
    """The names of the lots that are alike, in groups."""
    groups: defaultdict[Part, list[str]] = defaultdict(list)
    for lot in cell.parts:
        order = "" if lot.due is None else lot.order
        groups[replace(lot, name="", of_product=lot.product, of_order=order)].append(lot.name)
    return list(groups.values())


def _has_instants(cell: Cell) -> bool:
    """Whether some work or some loaded trip takes no time."""
    times = [way.time for lot in cell.parts for step in lot.operations for way in step.options]
    if (transport := cell.transport) and not (transport.loading_time or transport.unloading_time):
        times += [time for a, row in transport.times.items() for b, time in row.items() if a != b]
    return min(times) < 1e-6
