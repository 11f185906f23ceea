"""A part and its AND/OR process network."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from graphlib import TopologicalSorter
from itertools import pairwise


@dataclass(frozen=True)
class Option:
    """One way to do an operation. Any one of the tool access directions (TADs) will do."""

    machine: str
    time: float
    tool: str | None = None
    tads: tuple[str, ...] = ()
    setup: float = 0.0  # once a lot, unless the machine has just done the same work
    family: str | None = None  # for the machine's changeovers
    is_per_lot: bool = False  # as in an oven: the time is the same for any number of pieces


@dataclass(frozen=True)
class Operation:
    name: str
    options: tuple[Option, ...]


@dataclass(frozen=True)
class Branch:
    """Work that is done together: all its own operations, and one branch of each choice."""

    operations: tuple[str, ...] = ()
    choices: tuple[tuple["Branch", ...], ...] = ()

    def every_operation(self) -> Iterator[str]:
        """Its own operations and those of all the branches below it."""
        yield from self.operations
        for choice in self.choices:
            for branch in choice:
                yield from branch.every_operation()

    def can_be_empty(self) -> bool:
        return not self.operations and all(
            any(branch.can_be_empty() for branch in choice) for choice in self.choices
        )


@dataclass(frozen=True)
class Part:
    """`network` says which operations are done, and `precedences` in what order.

    A precedence (a, b) puts a before b, and also passes through operations that are skipped.
    In a cell's `parts` it is one lot, and its times are those of all its `pieces`.
    """

    name: str
    operations: tuple[Operation, ...]
    network: Branch
    precedences: tuple[tuple[str, str], ...]
    release: float = 0.0
    due: float | None = None  # like `weight`, that of its order
    weight: float = 1.0
    pieces: int = 1
    of_product: str = ""  # empty if that has its name
    of_order: str = ""  # likewise

    @property
    def product(self) -> str:
        return self.of_product or self.name

    @property
    def order(self) -> str:
        return self.of_order or self.name

    @classmethod
    def chain(cls, name: str, operations: tuple[Operation, ...]) -> "Part":
        """A part whose operations are all done, in the order given."""
        names = tuple(operation.name for operation in operations)
        return cls(name, operations, Branch(names), tuple(pairwise(names)))

    def predecessors(self) -> dict[str, list[str]]:
        """Each operation's direct predecessors, listed after them. A cycle raises CycleError."""
        before: dict[str, list[str]] = {operation.name: [] for operation in self.operations}
        for earlier, later in self.precedences:
            before[later].append(earlier)
        return {name: before[name] for name in TopologicalSorter(before).static_order()}


def indistinct_machine(options: Iterable[Option]) -> str | None:
    """One on which two ways look alike in a schedule, but need different set-ups."""
    seen: dict[tuple[str, str | None, str | None], tuple[float, str | None]] = {}
    for way in options:
        for tad in way.tads or (None,):
            needs = (way.setup, way.family)
            if seen.setdefault((way.machine, way.tool, tad), needs) != needs:
                return way.machine
    return None
