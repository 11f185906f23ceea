"""Where a part's operations and choices go in its picture.

Work runs from left to right, in whole columns. A choice is a frame with a lane per branch, and
counts as one block in the branch around it. Heights are in points, from the top down.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from gwo_scheduler.model.part import Branch, Part

SPACE = 7.0
_EMPTY_LANE = 10.0


@dataclass(eq=False)
class Block:
    """An operation, or a choice if it has lanes."""

    operations: tuple[str, ...]
    columns: int
    height: float
    lanes: list["Lane"] = field(default_factory=list)
    column: int = 0
    top: float = 0.0
    within: "Lane | None" = None

    @property
    def nesting(self) -> int:
        inner = (block.nesting for lane in self.lanes for block in lane.blocks)
        return 1 + max(inner, default=0) if self.lanes else 0


@dataclass
class Lane:
    blocks: list[Block]
    columns: int
    height: float
    top: float = 0.0

    def every_block(self) -> Iterator[Block]:
        for block in self.blocks:
            yield block
            for lane in block.lanes:
                yield from lane.every_block()


class Layout:
    """`heights` gives the height of each operation's box."""

    def __init__(self, part: Part, heights: Mapping[str, float]) -> None:
        self._heights = heights
        self._direct = part.predecessors()
        self._earlier: dict[str, set[str]] = {}
        for name, direct in self._direct.items():
            self._earlier[name] = set(direct).union(*(self._earlier[other] for other in direct))
        self._listed = {operation.name: number for number, operation in enumerate(part.operations)}
        self.root = self._lane(part.network)
        _move(self.root, 0, 0.0)

    def arrows(self) -> list[tuple[Block, Block]]:
        """The precedences that no others imply, to or from a whole choice where that is true."""
        around: dict[str, list[Block]] = {name: [] for name in self._direct}  # outermost first
        for block in self.root.every_block():
            for name in block.operations:
                around[name].append(block)
        arrows = []
        for later, direct in self._direct.items():
            for earlier in direct:
                if not any(earlier in self._earlier[other] for other in direct):
                    pairs = (
                        (tail, head)
                        for tail in around[earlier]
                        for head in around[later]
                        if all(
                            self._earlier[n].issuperset(tail.operations) for n in head.operations
                        )
                    )
                    arrows.append(next(pairs))
        return list(dict.fromkeys(arrows))

    def _lane(self, branch: Branch) -> Lane:
        blocks = [Block((name,), 1, self._heights[name]) for name in branch.operations]
        blocks += [self._choice(choice) for choice in branch.choices]
        blocks.sort(
            key=lambda block: min(map(self._listed.__getitem__, block.operations), default=0)
        )
        before = self._in_order(blocks)
        for block, earlier in before.items():
            block.column = max((other.column + other.columns for other in earlier), default=0)
        _stack(before)
        columns = max((block.column + block.columns for block in blocks), default=1)
        height = max((block.top + block.height for block in blocks), default=_EMPTY_LANE)
        return Lane(blocks, columns, height)

    def _choice(self, branches: tuple[Branch, ...]) -> Block:
        lanes, top = [self._lane(branch) for branch in branches], SPACE
        for lane in lanes:
            lane.top = top
            top += lane.height + 2 * SPACE
        names = tuple(name for branch in branches for name in branch.every_operation())
        return Block(names, max(lane.columns for lane in lanes), top - SPACE, lanes)

    def _in_order(self, blocks: list[Block]) -> dict[Block, list[Block]]:
        """Each block's nearest predecessors, listed after them, and else as the file lists them."""
        needs = {}
        for block in blocks:
            earlier = set().union(*(self._earlier[name] for name in block.operations))
            others = (other for other in blocks if other is not block)
            needs[block] = {other for other in others if earlier.intersection(other.operations)}
        before: dict[Block, list[Block]] = {}
        while len(before) < len(blocks):
            # Work that `after` puts in the midst of a choice leaves no block free of needs.
            waiting = (block for block in blocks if block not in before)
            block = min(waiting, key=lambda block: len(needs[block] - before.keys()))
            placed = [other for other in before if other in needs[block]]
            implied = {
                earlier for other in placed for earlier in needs[other] if earlier is not other
            }
            before[block] = [other for other in placed if other not in implied] or placed
        return before


def _stack(before: dict[Block, list[Block]]) -> None:
    """Puts each block level with a predecessor if there is room, and else lower down."""
    # A block also keeps the strip to its right free, as far as its arrows run.
    reach = {block: block.column + block.columns for block in before}
    for block, earlier in before.items():
        for other in earlier:
            reach[other] = max(reach[other], block.column)
    placed: list[Block] = []
    for block, earlier in before.items():
        if earlier:
            block.top = min(other.top + other.height / 2 for other in earlier) - block.height / 2
        else:
            block.top = max((other.top + other.height + SPACE for other in placed), default=0.0)
        for other in sorted(placed, key=lambda other: other.top):
            beside = other.column < reach[block] and block.column < reach[other]
            if beside and other.top < block.top + block.height + SPACE:
                block.top = max(block.top, other.top + other.height + SPACE)
        placed.append(block)
    highest = min((block.top for block in placed), default=0.0)
    for block in placed:
        block.top -= highest


def _move(lane: Lane, column: int, top: float) -> None:
    """From places within each lane to places within the part."""
    lane.top += top
    for block in lane.blocks:
        block.within = lane
        block.column += column
        block.top += lane.top
        for inner in block.lanes:
            _move(inner, block.column, block.top)
