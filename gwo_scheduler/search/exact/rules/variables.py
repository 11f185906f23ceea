"""The model under construction, and the variables that its rules share."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any

from ortools.sat.python import cp_model

from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.part import Option, Part
from gwo_scheduler.model.schedule import ScheduledOperation
from gwo_scheduler.model.set_ups import SetUps
from gwo_scheduler.search.exact.rules.units import Units

Variable = Any

MOST_CHOICES = 500_000  # beyond this, CP-SAT needs gigabytes and improves nothing


@dataclass(eq=False)
class Way:
    step: "Step"
    entry: ScheduledOperation  # as a schedule would list it, but for its times
    option: Option
    time: int
    chosen: Variable


@dataclass(eq=False)
class Step:
    """An operation of a lot, or its return to the depot, with the move that leads to it.

    The lot `departs` from its last station, `arrives` here, and `leaves` again. If it is here
    already, it arrives at the `start`. A step that is left out takes no time.
    """

    lot: Part
    operation: str | None
    present: Variable
    start: Variable
    end: Variable
    departs: Variable
    arrives: Variable
    leaves: Variable
    # These put operations, and trips, that take no time in an order that can be listed.
    turn: Variable
    trip_turn: Variable
    index: int  # in its lot
    before: int = 0  # a bit for each step of its lot that must precede it
    ways: dict[Hashable, Way] = field(default_factory=dict)
    at: dict[str, Variable] = field(default_factory=dict)
    # By origin and station. A lot with no origin enters the cell.
    legs: dict[tuple[str | None, str], Variable] = field(default_factory=dict)
    moved: Variable = None
    trip_time: Variable = None

    def must_precede(self, other: "Step") -> bool:
        return self.lot is other.lot and bool(other.before >> self.index & 1)


class Frame:
    """`checkpoint` is called often while the model is built, and may raise to give up."""

    def __init__(
        self, cell: Cell, units: Units, horizon: int, checkpoint: Callable[[], None]
    ) -> None:
        self.cell, self.units, self.horizon, self._checkpoint = cell, units, horizon, checkpoint
        self.set_ups = SetUps(cell)
        self.model = cp_model.CpModel()
        self.makespan = self.moment()
        self.steps: list[Step] = []
        # What directly follows what, with None for the beginning and the end.
        self.lot_arcs: dict[tuple[Step | None, Step | None], Variable] = {}
        self.robot_arcs: dict[tuple[Step | None, Step | None], Variable] = {}
        self.machine_arcs: dict[tuple[Way | None, Way | None], Variable] = {}
        self._choices = 0

    def moment(self, earliest: int = 0) -> Variable:
        return self.model.new_int_var(earliest, self.horizon, "")

    def choice(self) -> Variable:
        self._choices += 1
        if self._choices % 64 == 0:
            self.require_room(0)
            self._checkpoint()
        return self.model.new_bool_var("")

    def any_of(self, exclusive: list[Variable]) -> Variable:
        if len(exclusive) == 1:
            return exclusive[0]
        either = self.choice()
        self.model.add(sum(exclusive) == either)
        return either

    def require_room(self, choices: int) -> None:
        if self._choices + choices > MOST_CHOICES:
            raise InputError(
                f"{self.cell.name} is too large for the algorithm 'exact', which would need more"
                f" than {MOST_CHOICES:,} variables; 'hybrid' can plan it"
            )

    def kind_of(self, entry: ScheduledOperation) -> Hashable:
        """An operation's ways of one kind differ only in their time."""
        cell, way = self.cell, self.set_ups.way(entry)
        tool, tad = cell.tool_change_time and entry.tool, cell.setup_time and entry.tad
        return entry.machine, tool, tad, way.setup, way.family
