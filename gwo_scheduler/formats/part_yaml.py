"""A part in a cell's YAML: its operations, and the plan that orders them."""

from dataclasses import dataclass, replace
from graphlib import CycleError
from itertools import pairwise, product

from gwo_scheduler.model.cell import MAX_TIME
from gwo_scheduler.model.part import Branch, Operation, Option, Part
from khepera_driver.documents.errors import suggest
from khepera_driver.documents.yaml_entry import Entry

MAX_PRECEDENCES = 1_000_000


def read_time(entry: Entry | None) -> float:
    """A time, or 0 for a key that was left out."""
    return entry.number(0, MAX_TIME) if entry else 0.0


def read_part(name: str, entry: Entry, machines: tuple[str, ...]) -> Part:
    fields = entry.fields(["operations"], ["plan", "after", "release"])
    operations = tuple(
        Operation(key.text(), _read_options(value, machines))
        for key, value in fields["operations"].pairs()
    )
    if not operations:
        raise fields["operations"].error("the part has no operation")
    part = replace(Part.chain(name, operations), release=read_time(fields.get("release")))
    plan = _PlanReader([operation.name for operation in operations])
    if "plan" in fields:
        part = replace(part, network=plan.read_whole(fields["plan"]))
    if "after" in fields:
        for later, earlier in fields["after"].pairs():
            for one in earlier.items() if earlier.is_list else [earlier]:
                plan.precedences.append((plan.known(one), plan.known(later)))
    if "plan" in fields or "after" in fields:
        part = replace(part, precedences=tuple(plan.precedences))
    try:
        part.predecessors()
    except CycleError as error:
        cycle = " before ".join(error.args[1])
        raise fields["after"].error(f"the order is a cycle: {cycle}") from None
    return part


def _read_options(entry: Entry, machines: tuple[str, ...]) -> tuple[Option, ...]:
    options = []
    if entry.is_list:
        for way in entry.items():
            fields = way.fields(["times"], ["tool", "tads"])
            tool = fields["tool"].text() if "tool" in fields else None
            tads = tuple(tad.text() for tad in fields["tads"].items()) if "tads" in fields else ()
            options += _read_times(fields["times"], machines, tool, tads)
    else:
        options = _read_times(entry, machines, None, ())
    if not options:
        raise entry.error("no machine can do this operation")
    return tuple(options)


def _read_times(
    entry: Entry, machines: tuple[str, ...], tool: str | None, tads: tuple[str, ...]
) -> list[Option]:
    options: list[Option] = []
    for machine, time in entry.pairs():
        name = machine.text()
        if name not in machines:
            hint = suggest(name, machines)
            if name in ("tool", "tads", "times"):
                hint = "ways with tools go in a list: [{tool: T1, times: {...}}]"
            elif name.isdigit() and options and not time.node.value:
                hint = "write a decimal with a point, as in 4.5"
            raise machine.error(f"unknown machine {name!r}; {hint}")
        options.append(Option(name, read_time(time), tool, tads))
    return options


@dataclass(frozen=True)
class _Stretch:
    """A piece of a plan, with the operations that can open and close it."""

    branch: Branch
    firsts: list[str]
    lasts: list[str]


class _PlanReader:
    """Turns nested lists, `either` and `any_order` into a network and its precedences."""

    def __init__(self, names: list[str]) -> None:
        self._used = dict.fromkeys(names, False)
        self.precedences: list[tuple[str, str]] = []

    def known(self, entry: Entry) -> str:
        name = entry.text()
        if name not in self._used:
            raise entry.error(f"unknown operation {name!r}; {suggest(name, self._used)}")
        return name

    def read_whole(self, entry: Entry) -> Branch:
        network = self._read(entry).branch
        unused = [name for name, used in self._used.items() if not used]
        if unused:
            raise entry.error(f"these operations are not in the plan: {', '.join(unused)}")
        if network.can_be_empty():
            raise entry.error("the plan lets the part skip all its operations")
        return network

    def _read(self, entry: Entry) -> _Stretch:
        if entry.is_list:
            return self._read_sequence(entry)
        if entry.is_mapping:
            return self._read_split(entry)
        name = self.known(entry)
        if self._used[name]:
            raise entry.error(f"operation {name!r} is in the plan twice; give the copy a new name")
        self._used[name] = True
        return _Stretch(Branch((name,)), [name], [name])

    def _read_sequence(self, entry: Entry) -> _Stretch:
        steps = [step for step in map(self._read, entry.items()) if step.firsts]
        for earlier, later in pairwise(steps):
            if len(self.precedences) + len(earlier.lasts) * len(later.firsts) > MAX_PRECEDENCES:
                raise entry.error(f"the plan has more than {MAX_PRECEDENCES:,} precedences")
            self.precedences += product(earlier.lasts, later.firsts)
        if not steps:
            return _Stretch(Branch(), [], [])
        return _Stretch(_together(steps), steps[0].firsts, steps[-1].lasts)

    def _read_split(self, entry: Entry) -> _Stretch:
        fields = entry.fields(optional=["either", "any_order"])
        if len(fields) != 1:
            raise entry.error("a step takes one key: `either` or `any_order`")
        [(kind, listed)] = fields.items()
        arms = [self._read(item) for item in listed.items()]
        if not arms:
            raise listed.error("the list is empty")
        choice = tuple(arm.branch for arm in arms)
        return _Stretch(
            Branch((), (choice,)) if kind == "either" else _together(arms),
            [name for arm in arms for name in arm.firsts],
            [name for arm in arms for name in arm.lasts],
        )


def _together(stretches: list[_Stretch]) -> Branch:
    return Branch(
        tuple(name for stretch in stretches for name in stretch.branch.operations),
        tuple(choice for stretch in stretches for choice in stretch.branch.choices),
    )
