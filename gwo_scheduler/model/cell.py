"""The cell: machines, parts and transport."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from gwo_scheduler.documents.arguments import shown
from gwo_scheduler.documents.errors import InputError, suggest
from gwo_scheduler.model.part import Part

OBJECTIVES = ("loaded", "travel", "makespan")

# These keep every sum of times exact in 64-bit integers.
MAX_TIME = 10_000_000
MAX_OPERATIONS = 20_000
MAX_MACHINES = 1_000
MAX_ROBOTS = 1_000
MAX_NESTING = 50  # of alternative branches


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

    def with_parts(self, names: Iterable[str]) -> "Cell":
        """The cell making just these parts. Further copies of P1 are named P1#2, P1#3 and so on."""
        known = {part.name: part for part in self.parts}
        copies: Counter[str] = Counter()
        parts = []
        operations = 0
        if isinstance(names, str) and (names in known or not set(names) <= set(known)):
            names = [names]
        if not isinstance(names, Iterable) or getattr(names, "ndim", 1) == 0:
            raise InputError(f"the parts must be a list of names, not {shown(names)}")
        for given in names:
            if not (isinstance(given, str) and given in known):
                hint = suggest(given, known) if isinstance(given, str) else "a name is text"
                raise InputError(f"unknown part {shown(given)}; {hint}")
            name = known[given].name
            operations += len(known[name].operations)
            if operations > MAX_OPERATIONS:
                raise InputError(f"the parts have more than {MAX_OPERATIONS:,} operations")
            copies[name] += 1
            while copies[name] > 1 and f"{name}#{copies[name]}" in known:
                copies[name] += 1
            label = name if copies[name] == 1 else f"{name}#{copies[name]}"
            parts.append(replace(known[name], name=label))
        if not parts:
            raise InputError("no part is named")
        return replace(self, parts=tuple(parts))
