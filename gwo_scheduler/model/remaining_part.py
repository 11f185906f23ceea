"""What is left to do of a part that has been begun."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from gwo_scheduler.model.part import Branch, Option, Part


class Unfinishable(Exception):
    """No way through a part is left. Its text says why, in words for users."""


def remaining_part(part: Part, begun: Sequence[str], unusable: Collection[str]) -> Part:
    """The part after the operations `begun`, with no option on an `unusable` machine.

    It stays on the branches that it has begun. If all the work left is optional, none is left: as
    in any cell, a part with operations can't skip them all.
    """
    usable = {
        operation.name: tuple(o for o in operation.options if o.machine not in unusable)
        for operation in part.operations
    }
    obstacles = {
        operation.name: "needs " + " or ".join(dict.fromkeys(o.machine for o in operation.options))
        for operation in part.operations
        if not usable[operation.name]
    }
    return narrowed_part(part, begun, usable, obstacles)


def narrowed_part(
    part: Part,
    begun: Sequence[str],
    usable: Mapping[str, tuple[Option, ...]],
    obstacles: dict[str, str],
) -> Part:
    """`obstacles` says of each operation with no `usable` option why it has none."""
    predecessors, done = part.predecessors(), set(begun)
    overtaken_by = {name: name for name in begun}
    for name in reversed(predecessors):
        if name in overtaken_by:
            for earlier in predecessors[name]:
                overtaken_by.setdefault(earlier, overtaken_by[name])
            obstacles[name] = f"had to come before operation {overtaken_by[name]}"

    network = _remaining_branch(part.network, done, obstacles)
    if network.can_be_empty():
        network = Branch()
    kept = set(network.every_operation())
    operations = [replace(o, options=usable[o.name]) for o in part.operations if o.name in kept]
    return replace(
        part,
        operations=tuple(operations),
        network=network,
        precedences=_precedences_among(kept, predecessors),
    )


def _remaining_branch(branch: Branch, done: set[str], obstacles: dict[str, str]) -> Branch:
    operations = [name for name in branch.operations if name not in done]
    for name in operations:
        if name in obstacles:
            raise Unfinishable(f"operation {name} {obstacles[name]}")
    choices: list[tuple[Branch, ...]] = []
    for choice in branch.choices:
        arms, reasons = [], []
        for arm in [arm for arm in choice if done.intersection(arm.every_operation())] or choice:
            try:
                arms.append(_remaining_branch(arm, done, obstacles))
            except Unfinishable as reason:
                reasons.append(str(reason))
        distinct = tuple(dict.fromkeys(arms))
        if not distinct:
            raise Unfinishable(", and ".join(reasons))
        if len(distinct) == 1:
            operations += distinct[0].operations
            choices += distinct[0].choices
        else:
            choices.append(distinct)
    return Branch(tuple(operations), tuple(choices))


def _precedences_among(
    kept: set[str], predecessors: dict[str, list[str]]
) -> tuple[tuple[str, str], ...]:
    """Those that pass through dropped operations become direct."""
    nearest: dict[str, list[str]] = {}  # an operation if it is kept, or else the kept before it
    precedences: list[tuple[str, str]] = []
    for name, direct in predecessors.items():
        before = list(dict.fromkeys(each for earlier in direct for each in nearest[earlier]))
        nearest[name] = [name] if name in kept else before
        if name in kept:
            precedences += [(earlier, name) for earlier in before]
    return tuple(precedences)
