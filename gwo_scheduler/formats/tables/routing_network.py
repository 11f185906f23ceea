"""A part's network, from a routing table's `alternative` and `after` columns."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from graphlib import CycleError

from gwo_scheduler.documents.errors import InputError, listed
from gwo_scheduler.documents.names import Names, fold
from gwo_scheduler.documents.sheets.sheet import is_blank
from gwo_scheduler.formats.reading import ErrorAt, Reading
from gwo_scheduler.model.limits import MAX_NESTING
from gwo_scheduler.model.part import Branch, Operation, Option, Part


@dataclass
class Step:
    """An operation, as its rows are gathered."""

    name: str
    error: Callable[[str, str], InputError]  # in a kind of column, in its first row
    options: dict[object, tuple[int, Option]] = field(default_factory=dict)  # with their rows
    links: dict[str, str] = field(default_factory=dict)  # its `after` and `alternative`

    def error_at(self, kind: str) -> ErrorAt:
        return partial(self.error, kind)


def split_list(text: str) -> list[str]:
    return re.findall(r"[^\s,;|/]+", text)


def build_part(name: str, steps: list[Step], release: float, reading: Reading) -> Part:
    operations = tuple(
        Operation(step.name, tuple(option for _, option in step.options.values())) for step in steps
    )
    part = replace(Part.chain(name, operations), release=release)
    if not all(is_blank(step.links.get("alternative", "")) for step in steps):
        with reading.faults.caught():
            part = replace(part, network=_read_alternatives(steps))
    if any("after" in step.links for step in steps):
        with reading.faults.caught():
            part = _with_predecessors(part, steps, reading)
    elif not part.network.choices and all(step.name.isdecimal() for step in steps):
        numbers = [float(step.name) for step in steps]
        if numbers != sorted(numbers) and not any("not by number" in n for n in reading.notes):
            order = listed(step.name for step in steps)
            reading.note(f"Operations run as listed, not by number: {name} has {order}.")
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
