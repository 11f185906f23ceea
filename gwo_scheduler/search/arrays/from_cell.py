"""From a cell to a shop, keeping the names that lead back."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.part import Branch, Operation, Option, Part
from gwo_scheduler.search.arrays.rules.encode_rules import encode_rules, has_rules, rule_times
from gwo_scheduler.search.arrays.rules.rule_arrays import Rules
from gwo_scheduler.search.arrays.shop import BRANCH, CHOICE, OPERATION, OPTION, PART, START, Shop

# A plan's number must be exact as a float.
MAX_PLANS = 2**52
# Longer than any schedule, so no move to an order that needs this trip is ever taken.
_NO_WAY = 2**60


@dataclass(frozen=True)
class OptionName:
    operation: str | None  # None for the return to the depot
    tool: str | None
    tad: str | None


@dataclass(frozen=True)
class Encoding:
    cell: Cell
    objective: str
    shop: Shop
    parts: list[Part]  # as the shop numbers them
    option_names: list[OptionName]
    ticks_per_unit: int
    grain: int  # every time is a multiple of this many ticks
    loading: int
    rules: Rules | None  # with them, a schedule is held as genes and not as a task list

    def value(self, ticks: int) -> float:
        """The objective's, from the first of a rank."""
        return self.time(ticks) / (self.rules.weight_scale if self.rules else 1.0)

    def time(self, ticks: int) -> float:
        return int(ticks) / self.ticks_per_unit


def encode(cell: Cell, objective: str, *, every_option: bool = False) -> Encoding:
    """Unless `every_option`, a tool or TAD that can't beat another on its machine is left out."""
    return _Encoder(cell, every_option, has_rules(cell, objective)).finish(objective)


def unfinished_parts(cell: Cell) -> list[Part]:
    """Those with an operation or a trip left, the carried one first."""
    parts = [part for part in cell.parts if part.operations or _returns(cell, part)]
    return sorted(parts, key=lambda part: part.name != cell.carried)


def _returns(cell: Cell, part: Part) -> bool:
    """Whether the part's routing ends with a trip to the depot."""
    if part.name == cell.carried and not part.operations:
        if cell.depot is None:
            raise ValueError(f"{part.name} is carried, but has no operation and no depot to go to")
        return True
    if not (cell.depot and cell.transport and cell.transport.return_to_depot):
        return False
    return bool(part.operations) or cell.place_of(part.name) != cell.depot


def _times(cell: Cell) -> Iterator[float]:
    yield from (cell.tool_change_time, cell.setup_time)
    for part in cell.parts:
        yield part.release
        yield from (option.time for operation in part.operations for option in operation.options)
    if cell.transport:
        yield from (cell.transport.loading_time, cell.transport.unloading_time)
        for row in cell.transport.times.values():
            yield from row.values()
    if cell.start:
        yield from (cell.start.robot_free, *cell.start.machine_free.values())


class _Encoder:
    def __init__(self, cell: Cell, every_option: bool, with_rules: bool) -> None:
        if cell.start and not (cell.transport and cell.transport.robots == 1):
            raise ValueError("a plan from a present state needs exactly one robot")
        self.cell = cell
        self.every_option, self.with_rules = every_option or with_rules, with_rules
        all_times = chain(_times(cell), rule_times(cell) if with_rules else ())
        times = np.unique(np.fromiter(all_times, float))
        microticks = np.rint(times * 10**6).astype(np.int64)
        divisor = math.gcd(10**6, *microticks.tolist())
        self.ticks_per_unit = 10**6 // divisor
        self.grain = max(1, math.gcd(*microticks.tolist()) // divisor)
        self.stations = {name: place for place, name in enumerate(cell.stations, 1)}
        self.grip = 0 if cell.carried is None else len(self.stations) + 1
        self.first_set_up = max(len(self.stations), self.grip) + 1
        self.loading = self._ticks(cell.transport.loading_time) if cell.transport else 0
        self.set_ups: dict[tuple[str | None, str | None], int] = {(None, None): 0}
        self.tools: dict[str | None, int] = {}
        self.tads: dict[str | None, int] = {}
        self.parts: list[tuple[int, ...]] = []
        self.operations: list[tuple[int, ...]] = []
        self.options: list[tuple[int, ...]] = []
        self.branches: list[tuple[int, ...]] = []
        self.choices: list[tuple[int, ...]] = []
        self.predecessors: list[int] = []
        self.option_names: list[OptionName] = []
        self.ways: list[tuple[str | None, Option]] = []
        self.unfinished = unfinished_parts(cell)
        for part in self.unfinished:
            self._add_part(part)

    def finish(self, objective: str) -> Encoding:
        transport = self.cell.transport
        first_robot, robots = (
            len(self.parts) + self.first_set_up,
            transport.robots if transport else 0,
        )
        starts = self._starts(robots)  # before the changeovers, as it may add set-ups
        words = max(len(part.operations) for part in self.cell.parts) // 64 + 1
        rows = b"".join(bits.to_bytes(8 * words, "little") for bits in self.predecessors)
        handling = (transport.loading_time, transport.unloading_time) if transport else ()
        shop = Shop(
            parts=np.array(self.parts, PART),
            operations=np.array(self.operations, OPERATION),
            options=np.array(self.options, OPTION),
            branches=np.array(self.branches, BRANCH),
            choices=np.array(self.choices, CHOICE),
            predecessors=np.frombuffer(rows, "<u8").reshape(-1, words),
            changeover=self._changeover(),
            starts=np.array(starts, START),
            depot=self._place(self.cell.depot),
            grip=self.grip,
            robots=robots,
            first_robot=first_robot,
            lanes=first_robot + robots,
            handling=sum(map(self._ticks, handling)),
            count_empty=int(objective != "loaded"),
        )
        rules = None
        if self.with_rules:
            rules = encode_rules(
                self.cell, objective, shop, self.unfinished, self.ways, self._ticks
            )
        return Encoding(
            self.cell,
            objective,
            shop,
            self.unfinished,
            self.option_names,
            self.ticks_per_unit,
            self.grain,
            self.loading,
            rules,
        )

    def _ticks(self, time: float) -> int:
        return round(max(time, 0) * 10**6) * self.ticks_per_unit // 10**6

    def _place(self, station: str | None) -> int:
        return 0 if station is None else self.stations[station]

    def _starts(self, robots: int) -> list[tuple[int, int]]:
        """When each lane is first free, and where."""
        cell, start = self.cell, self.cell.start
        parts = [
            (self._ticks(p.release), self._place(cell.place_of(p.name))) for p in self.unfinished
        ]
        stations, robot = [(0, 0)] * self.first_set_up, (0, self._place(cell.depot))
        if start:
            robot = (self._ticks(start.robot_free), self._place(start.robot_place))
            for place, machine in enumerate(cell.machines, 1):
                free = self._ticks(start.machine_free.get(machine, 0.0))
                stations[place] = (free, self._set_up(*start.set_ups.get(machine, (None, None))))
        if self.grip:
            # As if its loading had begun earlier, which makes that trip like any other.
            parts[0] = robot = (max(parts[0][0], robot[0]) - self.loading, self.grip)
        return parts + stations + [robot] * robots

    def _add_part(self, part: Part) -> None:
        first, root, first_choice = len(self.operations), len(self.branches), len(self.choices)
        branch_of: dict[str, int] = {}
        self._add_branch(part.network, branch_of)
        by_name = {operation.name: operation for operation in part.operations}
        closure: dict[str, int] = {}  # an operation's own bit, with those of all before it
        for index, (name, earlier) in enumerate(part.predecessors().items()):
            bits = 0
            for predecessor in earlier:
                bits |= closure[predecessor]
            closure[name] = bits | 1 << index
            self._add_operation(by_name[name], name, branch_of[name], bits)
        if self.cell.depot and _returns(self.cell, part):
            leaving = Operation("", (Option(self.cell.depot, 0.0),))
            self._add_operation(leaving, None, root, (1 << len(closure)) - 1)
        self.parts.append(
            (
                first,
                len(self.operations),
                root,
                first_choice,
                len(self.choices),
                _reorderable(part.network, closure),
            )
        )

    def _add_branch(self, branch: Branch, branch_of: dict[str, int]) -> int:
        """Returns how many plans the branch has."""
        number = len(self.branches)
        self.branches.append(())
        branch_of.update(dict.fromkeys(branch.operations, number))
        plans = 1
        for arms in branch.choices:
            choice, first = len(self.choices), len(self.branches)
            self.choices.append(())
            ways = min(MAX_PLANS, sum(self._add_branch(arm, branch_of) for arm in arms))
            self.choices[choice] = (ways, number, first, len(self.branches), len(arms))
            plans = min(MAX_PLANS, plans * ways)
        self.branches[number] = (plans, len(self.branches))
        return plans

    def _add_operation(
        self, operation: Operation, name: str | None, branch: int, predecessors: int
    ) -> None:
        first = len(self.options)
        ways = [
            (option, tad, self._set_up(option.tool, tad))
            for option in sorted(operation.options, key=lambda option: option.time)
            for tad in option.tads or (None,)
        ]
        seen = set()
        for option, tad, set_up in ways:
            if self.every_option or (option.machine, set_up) not in seen:
                seen.add((option.machine, set_up))
                self.option_names.append(OptionName(name, option.tool, tad))
                self.ways.append((name, option))
                self.options.append(
                    (
                        self._ticks(option.time),
                        len(self.operations),
                        self.stations[option.machine],
                        self.tools.setdefault(option.tool, len(self.tools) + 1),
                        self.tads.setdefault(tad, len(self.tads) + 1),
                        set_up,
                    )
                )
        self.operations.append((len(self.parts), branch, first, len(self.options)))
        self.predecessors.append(predecessors)

    def _set_up(self, tool: str | None, tad: str | None) -> int:
        """Tools and TADs that are free to change share a place."""
        key = (tool if self.cell.tool_change_time else None, tad if self.cell.setup_time else None)
        return self.set_ups.setdefault(key, self.first_set_up + len(self.set_ups) - 1)

    def _changeover(self) -> NDArray[np.int64]:
        first, end = self.first_set_up, len(self.stations) + 1
        size = first + len(self.set_ups) - 1
        matrix = np.zeros((size, size), np.int64)
        if transport := self.cell.transport:
            times = [[transport.time(a, b) for b in self.stations] for a in self.stations]
            microticks = np.rint(np.array(times, float) * 10**6).astype(np.int64)
            matrix[1:end, 1:end] = microticks // (10**6 // self.ticks_per_unit)
        if self.cell.start and self.grip:
            matrix[self.grip] = matrix[self._place(self.cell.start.robot_place)]
            matrix[1:end, self.grip] = _NO_WAY
        for side, time in enumerate((self.cell.tool_change_time, self.cell.setup_time)):
            names = np.array([key[side] or "" for key in self.set_ups][1:], str)
            changed = (names[:, None] != names) & (names[:, None] != "") & (names != "")
            matrix[first:, first:] += self._ticks(time) * changed
        return matrix


def _reorderable(network: Branch, closure: dict[str, int]) -> bool:
    """Whether some plan has two operations that may come in either order."""
    bit = {name: 1 << index for index, name in enumerate(closure)}

    def unordered(branch: Branch, excluded: int) -> bool:
        if any((bit[name] - 1) & ~closure[name] & ~excluded for name in branch.operations):
            return True
        for arms in branch.choices:
            masks = [sum(bit[name] for name in arm.every_operation()) for arm in arms]
            whole = sum(masks)
            if any(unordered(a, excluded | whole - m) for a, m in zip(arms, masks, strict=True)):
                return True
        return False

    return unordered(network, 0)
