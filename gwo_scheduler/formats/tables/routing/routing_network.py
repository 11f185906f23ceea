"""A part's network, from a routing table's `alternative` and `after` columns."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from graphlib import CycleError
from itertools import pairwise

from gwo_scheduler.documents.errors import InputError, listed
from gwo_scheduler.documents.names import Names, fold
from gwo_scheduler.documents.sheets.sheet import is_blank
from gwo_scheduler.formats.reading import ErrorAt, Reading
from gwo_scheduler.model.limits import MAX_NESTING
from gwo_scheduler.model.part import Branch, Operation, Option, Part, indistinct_machine


@dataclass
class Step:
    """An operation, as its rows are gathered."""

    name: str
    error: Callable[[str, str], InputError]  # in a kind of column, in its first row
    position: float | None = None  # in a column of the sequence
    options: dict[object, tuple[int, Option]] = field(default_factory=dict)  # with their rows
    links: dict[str, str] = field(default_factory=dict)  # its `after` and `alternative`

    def error_at(self, kind: str) -> ErrorAt:
        return partial(self.error, kind)


def split_list(text: str) -> list[str]:
    return re.findall(r"[^\s,;|/]+", text)


def in_sequence(steps: list[Step], reading: Reading) -> list[Step]:
    """Sorted by their positions. An operation that comes twice gets its position in its name."""
    steps = sorted(steps, key=lambda step: step.position or 0)
    for earlier, later in pairwise(steps):
        if earlier.position == later.position and not later.links:
            raise later.error(
                "sequence",
                f"{earlier.name!r} and {later.name!r} have the same number; give ways to do one"
                " operation one name, and other operations their own numbers, or leave the column"
                f" out with {reading.columns.flag([('ignore', 'TITLE')])}",
            )
    counts = Counter(fold(step.name) for step in steps)
    return [
        replace(step, name=f"{step.name} {step.position:g}")
        if counts[fold(step.name)] > 1
        else step
        for step in steps
    ]


def drop_unable_ways(steps: list[Step], machines: int, timed: str, reading: Reading) -> None:
    """Where every operation lists every machine, a 0 beside other times marks one that can't."""
    is_grid = all(len({way.machine for _, way in s.options.values()}) == machines for s in steps)
    for step in steps:
        able = {key: row for key, row in step.options.items() if row[1].time}
        if able and len(able) < len(step.options):
            if is_grid:
                step.options = able
                reading.note("A time of 0 means that the machine can't do the operation.")
            else:
                cause = (
                    f"{step.name!r} takes 0 on one machine and longer on another; delete the row if"
                    " that machine can't do it, and else give it a time above 0"
                )
                reading.faults.add(step.error(timed, cause))


def build_part(name: str, steps: list[Step], title: str, reading: Reading) -> Part:
    """`title` is that of the operations' column."""
    operations = tuple(
        Operation(step.name, tuple(option for _, option in step.options.values())) for step in steps
    )
    for step, operation in zip(steps, operations, strict=True):
        if machine := indistinct_machine(operation.options):
            cause = f"two ways on {machine} differ in set-up or family; give each a tool"
            reading.faults.add(step.error("machine", cause))
    part = Part.chain(name, operations)
    if not all(is_blank(step.links.get("alternative", "")) for step in steps):
        with reading.faults.caught():
            part = replace(part, network=_read_alternatives(steps))
    if any("after" in step.links for step in steps):
        with reading.faults.caught():
            part = _with_predecessors(part, steps, reading)
    elif not part.network.choices and all(s.name.isdecimal() and s.position is None for s in steps):
        numbers = [float(step.name) for step in steps]
        if numbers != sorted(numbers) and not any("not by number" in n for n in reading.notes):
            order = listed(step.name for step in steps)
            reading.note(
                f"Operations run as listed, not by number: {name} has {order}."
                f" To sort them, give {reading.columns.flag([('sequence', title)])}."
            )
    return part


@dataclass
class _Arm:
    first: Step
    operations: list[str] = field(default_factory=list)
    choices: dict[str, dict[str, "_Arm"]] = field(default_factory=dict)

    def branch(self) -> Branch:
        for arms in self.choices.values():
            if len(arms) == 1:
                [(label, arm)] = arms.items()
                raise arm.first.error(
                    "alternative",
                    f"{label!r} has no rival; give each alternative its own label, such as A and B,"
                    " and leave the cell blank for an operation that is always done",
                )
        choices = (tuple(arm.branch() for arm in arms.values()) for arms in self.choices.values())
        return Branch(tuple(self.operations), tuple(choices))


def _read_alternatives(steps: list[Step]) -> Branch:
    """`A` is an arm of the part's own choice, `finish:A` of a named one, and `A/x` lies in A."""
    root = _Arm(steps[0])
    for step in steps:
        labels = [label.strip() for label in fold(step.links.get("alternative", "")).split("/")]
        if len(labels) > MAX_NESTING:
            raise step.error("alternative", f"is nested more than {MAX_NESTING} levels deep")
        arm = root
        for label in labels:
            if re.search("[,;|]", label):
                raise step.error("alternative", "lists several; give each its own operation")
            if not is_blank(label):
                choice, _, option = (word.strip() for word in label.rpartition(":"))
                arm = arm.choices.setdefault(choice, {}).setdefault(option, _Arm(step))
        arm.operations.append(step.name)
    arms = [arm for choice in root.choices.values() for arm in choice.values()]
    is_only_route = len(arms) == 1 and not root.operations
    return (arms[0] if is_only_route else root).branch()


def _with_predecessors(part: Part, steps: list[Step], reading: Reading) -> Part:
    names = Names("operation", (step.name for step in steps))
    precedences = []
    for step in steps:
        text = step.links.get("after", "")
        pieces = [text] if names.find(text) else re.split(r"\s*[,;|]\s*", text)
        for piece in (piece for piece in pieces if not is_blank(piece)):
            words = [piece] if names.find(piece) else split_list(piece)
            found = [names.find(word) or names.find(word.removesuffix(".0")) for word in words]
            reading.count("precedences", len(found), step.error_at("after"))
            if None in found:
                reading.faults.add(step.error("after", names.unknown(piece)))
            precedences += [(earlier, step.name) for earlier in found if earlier]
    part = replace(part, precedences=tuple(dict.fromkeys(precedences)))
    try:
        part.predecessors()
    except CycleError as error:
        cycle = error.args[1]
        step = next(step for step in steps if step.name == cycle[0])
        raise step.error("after", f"the order is a cycle: {' before '.join(cycle)}") from None
    return part
