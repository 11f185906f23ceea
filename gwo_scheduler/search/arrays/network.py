"""One part's AND/OR network as sets of bits, for the bounds and for repairing a plan."""

from collections.abc import Collection, Iterator

from gwo_scheduler.search.arrays.shop import Shop


class Network:
    """One part's operations and choices as bits: first the operations, then the choices."""

    def __init__(self, shop: Shop, part: int) -> None:
        self.first, end, self.root, first_choice, end_choice, self.reorderable = shop.parts[
            part
        ].tolist()
        self.release, self.place = shop.starts[part].tolist()
        self.count = end - self.first
        self.everything = (1 << self.count + end_choice - first_choice) - 1
        operations, branch_ends = shop.operations[self.first : end], shop.branches["end"]
        # An operation's first option is its quickest.
        self.times: list[int] = shop.options["time"][operations["first_option"]].tolist()
        self.branch_of: list[int] = operations["branch"].tolist()
        self.mandatory = [self.first + i for i, b in enumerate(self.branch_of) if b == self.root]
        rows = shop.predecessors[self.first : end]
        self.before = [int.from_bytes(row.tobytes(), "little") for row in rows]
        # Per branch: its bits with all those below it, and the choices that lead to it.
        self.bits = dict.fromkeys(range(self.root, branch_ends[self.root]), 0)
        self.above: dict[int, list[int]] = {self.root: []}
        self.choices: list[tuple[int, list[int]]] = []  # its parent and its arms
        for index, branch in enumerate(self.branch_of):
            self.bits[branch] |= 1 << index
        for _, parent, arm, end_arm, _ in shop.choices[first_choice:end_choice].tolist():
            arms = []
            while arm < end_arm:
                arms.append(arm)
                self.above[arm] = [*self.above[parent], len(self.choices)]
                arm = int(branch_ends[arm])
            self.choices.append((parent, arms))
        for choice, (parent, arms) in reversed(list(enumerate(self.choices))):
            self.bits[parent] |= 1 << self.count + choice | sum(self.bits[arm] for arm in arms)

    def steps(self, pending: int) -> Iterator[tuple[int, int]]:
        """Decides a choice that holds up a free operation, or else does any free operation."""
        free, unseen = [], pending & (1 << self.count) - 1
        while unseen:
            index = (unseen & -unseen).bit_length() - 1
            unseen &= unseen - 1
            if self.before[index] & pending:
                continue
            for choice in self.above[self.branch_of[index]]:
                if pending >> self.count + choice & 1:
                    arms = [self.bits[arm] for arm in self.choices[choice][1]]
                    rest = pending & ~(sum(arms) | 1 << self.count + choice)
                    yield from ((-1, rest | pending & arm) for arm in arms)
                    return
            free.append(index)
            if not self.reorderable:
                break
        yield from ((self.first + index, pending & ~(1 << index)) for index in free)
        if pending and not free:
            yield -1, 0

    def lightest_plan(self, favoured: Collection[int] = ()) -> tuple[int, list[int]]:
        """The plan with the most `favoured` operations and then the least machine time.

        Returns that time, and its operations in an allowed order.
        """
        work, liking = dict.fromkeys(self.bits, 0), dict.fromkeys(self.bits, 0)
        for operation, branch in enumerate(self.branch_of, self.first):
            work[branch] += self.times[operation - self.first]
            liking[branch] += operation in favoured
        left_out = 0
        for parent, arms in reversed(self.choices):
            best = min(arms, key=lambda arm: (-liking[arm], work[arm]))
            work[parent] += work[best]
            liking[parent] += liking[best]
            left_out |= sum(self.bits[arm] for arm in arms if arm != best)
        plan = [self.first + index for index in range(self.count) if not left_out >> index & 1]
        return work[self.root], plan

    def in_order(self, plan: list[int], wanted: list[int]) -> list[int]:
        """The plan with its `wanted` operations first, each after whatever must precede it."""
        pending, order = sum(1 << operation - self.first for operation in plan), []
        for operation in (*wanted, *plan):
            due = pending & (self.before[operation - self.first] | 1 << operation - self.first)
            pending ^= due
            while due:
                order.append(self.first + (due & -due).bit_length() - 1)
                due &= due - 1
        return order

    def margins(self) -> tuple[dict[int, int], dict[int, int]]:
        """Heads and tails, from a chain of mandatory operations that precede one another."""
        heads, tails = dict.fromkeys(self.mandatory, self.release), dict.fromkeys(self.mandatory, 0)
        mandatory = sum(1 << operation - self.first for operation in self.mandatory)
        links = [
            (self.first + earlier.bit_length() - 1, later)
            for later in self.mandatory
            if (earlier := self.before[later - self.first] & mandatory)
        ]
        for earlier, later in links:
            heads[later] = heads[earlier] + self.times[earlier - self.first]
        for earlier, later in reversed(links):
            tails[earlier] = max(tails[earlier], tails[later] + self.times[later - self.first])
        return heads, tails
