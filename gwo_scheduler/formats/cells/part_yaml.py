"""A part in a cell's YAML: its operations, and the plan that orders them."""

from dataclasses import dataclass, replace
from graphlib import CycleError
from itertools import pairwise, product

from gwo_scheduler.documents.errors import listed, read_each
from gwo_scheduler.documents.names import Names
from gwo_scheduler.documents.yaml_entry import Entry
from gwo_scheduler.formats.cells.orders_yaml import ORDER_KEYS, read_order_keys
from gwo_scheduler.formats.reading import WAYS, Reading
from gwo_scheduler.model.cell import FIRST
from gwo_scheduler.model.orders import Product
from gwo_scheduler.model.part import Branch, Operation, Option, Part, indistinct_machine


def read_part(name: str, entry: Entry, machines: Names, reading: Reading) -> Product:
    faults = reading.faults
    if entry.is_blank:
        raise entry.error("the part has no operation")
    fields = entry.fields(["operations"], ["plan", "after", *ORDER_KEYS], faults)
    operations = []
    for key, value in fields["operations"].pairs(faults):
        reading.count("operations", 1, key.error)
        options = faults.attempt(_read_options, value, machines, reading)
        operations.append(Operation(key.text(), options or ()))
    if not operations:
        raise fields["operations"].error("the part has no operation")
    part = Part.chain(name, tuple(operations))
    own = read_order_keys(name, fields, reading)
    weight = 1.0 if own.weight is None else own.weight
    part = replace(part, release=own.release or 0.0, due=own.due, weight=weight)
    plan = _PlanReader([operation.name for operation in operations], reading)
    if "plan" in fields:
        part = replace(part, network=faults.attempt(plan.read_whole, fields["plan"]) or Branch())
    if "after" in fields:
        for later, earlier in fields["after"].pairs(faults):
            plan.add_predecessors(later, earlier)
    if "plan" in fields or "after" in fields:
        part = replace(part, precedences=tuple(plan.precedences))
    try:
        part.predecessors()
    except CycleError as error:
        cycle = " before ".join(error.args[1])
        raise fields["after"].error(f"the order is a cycle: {cycle}") from None
    return Product(part, own.quantity or 1, own.lot)


def _read_options(entry: Entry, machines: Names, reading: Reading) -> tuple[Option, ...]:
    if entry.is_list:
        ways = read_each(lambda way: _read_way(way, machines, reading), entry.items())
        options = [option for way in ways for option in way]
    else:
        options = _read_times(entry, machines, None, (), reading)
    if not options:
        raise entry.error("no machine can do this operation")
    if machine := indistinct_machine(options):
        raise entry.error(
            f"two ways on {machine} differ in set-up or family, so a schedule needs a `tool`"
            " to tell them apart"
        )
    return tuple(options)


def _read_way(entry: Entry, machines: Names, reading: Reading) -> list[Option]:
    fields = entry.fields(["times"], ["tool", "tads", "setup", "family"], reading.faults)
    tool = reading.faults.attempt(fields["tool"].text) if "tool" in fields else None
    tads = tuple(read_each(Entry.text, fields["tads"].items())) if "tads" in fields else ()
    family = reading.faults.attempt(fields["family"].text) if "family" in fields else None
    if family == FIRST:
        raise fields["family"].error(f"{FIRST!r} is the changeovers' first row; use another name")
    setup = reading.yaml_time(fields.get("setup"))
    ways = _read_times(fields["times"], machines, tool, tads, reading)
    return [replace(way, setup=setup, family=family) for way in ways]


def _read_times(
    entry: Entry, machines: Names, tool: str | None, tads: tuple[str, ...], reading: Reading
) -> list[Option]:
    options: dict[str, Option] = {}
    for key, time in entry.pairs(reading.faults):
        reading.count(WAYS, len(tads) or 1, key.error)
        text, hint = key.text(), None
        machine = machines.find(text)
        if text.isdigit() and options and time.is_blank:
            hint = f"unknown machine {text!r}; write a decimal with a point, as in 4.5"
        elif not machine and text in ("tool", "tads", "times", "setup", "family"):
            raise entry.error("ways with tools or set-ups go in a list: [{tool: T1, times: {...}}]")
        elif not machine and ":" in text and time.is_blank:
            hint = f"{text!r} needs a space after its colon"
        elif not machine or machine in options:
            reading.faults.add(
                key.error(f"{text!r} is given twice" if machine else machines.unknown(text))
            )
        if hint:
            reading.faults.add(key.error(hint))
        name = machine or text
        options[name] = Option(name, 0.0 if hint else reading.yaml_time(time), tool, tads)
    return list(options.values())


@dataclass(frozen=True)
class _Stretch:
    """A piece of a plan, with the operations that can open and close it."""

    branch: Branch
    firsts: list[str]
    lasts: list[str]


class _PlanReader:
    """Turns nested lists, `either` and `any_order` into a network and its precedences."""

    def __init__(self, names: list[str], reading: Reading) -> None:
        self._names = Names("operation", names)
        self._unused = dict.fromkeys(names)
        self._reading = reading
        self.precedences: list[tuple[str, str]] = []

    def add_predecessors(self, later: Entry, earlier: Entry) -> None:
        entries = [later, *earlier.one_or_more()]
        self._reading.count("precedences", len(entries) - 1, later.error)
        name, *before = (self._reading.faults.attempt(e.one_of, self._names) for e in entries)
        self.precedences += [(one, name) for one in before if one and name]

    def read_whole(self, entry: Entry) -> Branch:
        network = self._read(entry).branch
        if self._unused:
            raise entry.error(f"these operations are not in the plan: {listed(self._unused)}")
        if network.can_be_empty():
            raise entry.error("the plan lets the part skip all its operations")
        return network

    def _read(self, entry: Entry) -> _Stretch:
        if entry.is_list:
            return self._read_sequence(entry)
        if entry.is_mapping:
            return self._read_split(entry)
        name = entry.one_of(self._names)
        if name not in self._unused:
            raise entry.error(f"operation {name!r} is in the plan twice; give the copy a new name")
        del self._unused[name]
        return _Stretch(Branch((name,)), [name], [name])

    def _read_sequence(self, entry: Entry) -> _Stretch:
        steps = [step for step in read_each(self._read, entry.items()) if step.firsts]
        for earlier, later in pairwise(steps):
            self._reading.count("precedences", len(earlier.lasts) * len(later.firsts), entry.error)
            self.precedences += product(earlier.lasts, later.firsts)
        if not steps:
            return _Stretch(Branch(), [], [])
        return _Stretch(_together(steps), steps[0].firsts, steps[-1].lasts)

    def _read_split(self, entry: Entry) -> _Stretch:
        fields = entry.fields(optional=["either", "any_order"])
        if len(fields) != 1:
            raise entry.error("a step takes one key: `either` or `any_order`")
        [(kind, steps)] = fields.items()
        arms = read_each(self._read, steps.items())
        if not arms:
            raise steps.error("the list is empty")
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
