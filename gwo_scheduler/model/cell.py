"""The cell: machines, parts and transport."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path

from gwo_scheduler.documents.arguments import shown
from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.model.calendar import ALWAYS_OPEN, Calendar
from gwo_scheduler.model.orders import Order, Product, lots_of, orders_of
from gwo_scheduler.model.part import Part

OBJECTIVES = ("loaded", "travel", "makespan", "tardiness")
FIRST = "start"  # the row of a machine's changeovers that holds before its first operation


@dataclass(frozen=True)
class Transport:
    """Identical robots that carry one part at a time.

    With a depot, parts and robots start there. Without one, a part starts at its first machine
    and a robot where its first trip starts.
    """

    times: Mapping[str, Mapping[str, float]]  # from, then to
    robots: int = 1
    depot: str | None = None
    loading_time: float = 0.0
    unloading_time: float = 0.0
    return_to_depot: bool = False

    def time(self, origin: str, destination: str) -> float:
        return 0.0 if origin == destination else self.times[origin][destination]

    @property
    def robot_names(self) -> tuple[str, ...]:
        return tuple(f"R{number}" for number in range(1, self.robots + 1))


@dataclass(frozen=True)
class Start:
    """How a cell with one robot stands when a plan for the rest of its run is made.

    Times are from that plan's zero, and a part is ready at its `release`. The robot's first trip
    takes the `carried` part, with no loading, to its next operation, or to the depot if none is
    left. That trip is made even if it has no length.
    """

    robot_place: str  # a station
    robot_free: float = 0.0
    carried: str | None = None  # the part in the robot's grip
    # A part that is not listed starts as usual: at the depot, or at its first machine.
    part_places: Mapping[str, str] = field(default_factory=dict)
    machine_free: Mapping[str, float] = field(default_factory=dict)
    # Each machine's last tool and TAD.
    set_ups: Mapping[str, tuple[str | None, str | None]] = field(default_factory=dict)
    # The product, operation and family of each machine's last work. Others have done none yet.
    last_work: Mapping[str, tuple[str, str, str | None]] = field(default_factory=dict)
    # For each machine, until when lots that are not in the cell's `parts` hold a place there.
    places_held: Mapping[str, tuple[float, ...]] = field(default_factory=dict)


@dataclass(frozen=True)
class Cell:
    """With no `transport`, parts pass between machines at once."""

    name: str
    machines: tuple[str, ...]
    parts: tuple[Part, ...]
    transport: Transport | None = None
    objective: str = "makespan"
    tool_change_time: float = 0.0
    setup_time: float = 0.0  # for a change of TAD
    floor: Path | None = None
    note: str = ""  # shown with the cell: where it comes from, or what was assumed
    # The driver's limits by their parameter names, and `gripper`: only those that the cell gives.
    robot: Mapping[str, float | bool] = field(default_factory=dict, hash=False)
    start: Start | None = None
    time_unit: str = ""  # "s" if its times had units or it has a floor; else the user's own
    # By machine: from one family, or from FIRST, to the next.
    changeovers: Mapping[str, Mapping[str, Mapping[str, float]]] = field(
        default_factory=dict, hash=False
    )
    places: Mapping[str, int] = field(default_factory=dict, hash=False)  # others have no limit
    exchanges: bool = True  # a robot may put a lot down at a full machine as it lifts another
    calendars: Mapping[str, Calendar] = field(default_factory=dict, hash=False)
    pausing: bool = False  # an operation may stop at a closed period, and go on after it
    start_date: datetime | None = None  # of time 0; times are then in seconds
    products: tuple[Product, ...] = field(default=(), compare=False)  # if none, its parts are

    @property
    def catalogue(self) -> dict[str, Product]:
        """What can be ordered, by name."""
        return {each.part.name: each for each in self.products or map(Product, self.parts)}

    @property
    def orders(self) -> tuple[Order, ...]:
        return orders_of(self.parts)

    @property
    def has_due_dates(self) -> bool:
        return any(part.due is not None for part in self.parts)

    @property
    def has_set_ups(self) -> bool:
        """Beyond the changes of tool and TAD."""
        ways = (way for part in self.parts for step in part.operations for way in step.options)
        return bool(self.changeovers) or any(way.setup for way in ways)

    def calendar(self, machine: str) -> Calendar:
        return self.calendars.get(machine, ALWAYS_OPEN)

    @property
    def depot(self) -> str | None:
        return self.transport.depot if self.transport else None

    @property
    def stations(self) -> tuple[str, ...]:
        return self.machines if self.depot is None else (*self.machines, self.depot)

    @property
    def carried(self) -> str | None:
        """The part that starts in the robot's grip."""
        return self.start.carried if self.start else None

    def place_of(self, part: str) -> str | None:
        """The station where a part starts, or None if that is its first machine."""
        if self.start is None:
            return self.depot
        if part == self.start.carried:
            return self.start.robot_place
        return self.start.part_places.get(part, self.depot)

    def with_orders(self, orders: Iterable[Order]) -> "Cell":
        """The cell making just these orders. Raises InputError."""
        catalogue = self.catalogue
        return replace(self, parts=lots_of(orders, catalogue), products=tuple(catalogue.values()))

    def with_parts(self, names: Iterable[str]) -> "Cell":
        """The cell making just these. Further copies of P1 are named P1#2, P1#3 and so on.

        A name is a product's, for its own quantity, or else one of this cell's orders or lots.
        """
        known = {lot.name: orders_of([replace(lot, of_order="")])[0] for lot in self.parts}
        known |= {order.name or "": order for order in self.orders}
        known |= {name: Order(name) for name in self.catalogue}
        if isinstance(names, str) and (names in known or not set(names) <= set(known)):
            names = [names]
        if not isinstance(names, Iterable) or getattr(names, "ndim", 1) == 0:
            raise InputError(f"the parts must be a list of names, not {shown(names)}")
        return self.with_orders(
            known[name] if isinstance(name, str) and name in known else Order(name)
            for name in names
        )
