"""The `.ipps` format: jobs as AND/OR graphs. docs/cells.md describes it."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter

from gwo_scheduler.documents.errors import Faults, read_each
from gwo_scheduler.formats.benchmarks.job_shop import Benchmark
from gwo_scheduler.formats.benchmarks.number_lines import (
    Line,
    Numbers,
    OperationReader,
    named,
    read_sizes,
)
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.model.limits import MAX_NESTING, MAX_OPERATIONS
from gwo_scheduler.model.part import Branch, Part

_SECTIONS = ("out", "in", "info")
_NODE = r"\d{1,9}\b"
_GROUP = re.compile(rf"\(\s*{_NODE}(?:\s*,\s*{_NODE})*\s*\)|{_NODE}", re.ASCII)


def is_ipps(lines: list[Line]) -> bool:
    return len(lines) > 1 and lines[1].text.lower() in _SECTIONS


@dataclass
class _Node:
    line: Line
    kind: str  # "start", "end", "supernode" or "operation"
    pairs: list[tuple[int, float]]
    groups: list[list[int]] = field(default_factory=list)  # of each group, one node follows


def read_ipps(lines: list[Line], reading: Reading) -> Benchmark:
    header = Numbers(lines[0])
    jobs, machines = read_sizes(header)
    count = header.whole("the number of nodes", 1, 5 * MAX_OPERATIONS)
    header.finish("the numbers of jobs, machines and nodes")
    sections: dict[str, list[Line]] = {name: [] for name in _SECTIONS}
    for line in lines[1:]:
        if line.text.lower() in sections:
            section = sections[line.text.lower()]
        else:
            section.append(line)
    if len(sections["info"]) < count:
        raise lines[-1].error(f"`info` describes {len(sections['info'])} of the {count} nodes")

    reader = OperationReader(machines)
    nodes = _read_nodes(sections["info"][:count], reader)
    arcs = read_each(
        lambda line: _read_arcs(line, nodes, reading), sections["out"] + sections["in"]
    )
    for origin, groups in arcs[: len(sections["out"])]:
        nodes[origin].groups += groups
    targets = {(a, b) for a, node in nodes.items() for group in node.groups for b in group}
    # The joins follow from the arcs, so `in` only has to agree with them.
    for line, (join, groups) in zip(sections["in"], arcs[len(sections["out"]) :], strict=True):
        for origin in (node for group in groups for node in group):
            if (origin, join) not in targets:
                reading.faults.add(
                    line.error(f"`out` has no arc from node {origin} to node {join}")
                )

    starts = [number for number, node in nodes.items() if node.kind == "start"]
    if len(starts) != jobs:
        raise lines[0].error(f"there should be {jobs} jobs, but `info` has {len(starts)} starts")
    first = reader.first_machine(usual=1)
    parts = _Graph(nodes, starts).parts(first, reading)
    return Benchmark("AND/OR graphs (.ipps)", machines, first, parts, sections["info"][count:])


def _read_nodes(lines: list[Line], reader: OperationReader) -> dict[int, _Node]:
    nodes: dict[int, _Node] = {}
    with Faults() as faults:
        for line in lines:
            faults.attempt(_add_node, line, nodes, reader)
    return nodes


def _add_node(line: Line, nodes: dict[int, _Node], reader: OperationReader) -> None:
    numbers = Numbers(line)
    number = numbers.whole("a node's number", 0, 10**9 - 1)
    if number in nodes:
        raise line.error(f"node {number} is also described on line {nodes[number].line.number}")
    kind = " ".join(line.words[1:]).lower()
    if kind in ("start", "end", "supernode"):
        nodes[number] = _Node(line, kind, [])
    else:
        nodes[number] = _Node(line, "operation", reader.alternatives(numbers))
        numbers.finish("the node's machines and times")


def _read_arcs(
    line: Line, nodes: dict[int, _Node], reading: Reading
) -> tuple[int, list[list[int]]]:
    reading.count("precedences", len(line.words) + line.text.count(","), line.error)
    groups = [list(map(int, re.findall(r"\d+", group))) for group in _GROUP.findall(line.text)]
    if _GROUP.sub("", line.text).strip() or line.text.startswith("("):
        raise line.error("expected arcs such as `1 2 3` or `1 (2,3)`")
    for group in groups:
        for number in group:
            if number not in nodes:
                raise line.error(f"node {number} is not described under `info`")
    return groups[0][0], groups[1:]


@dataclass(eq=False)
class _Arm:
    """A branch while it is being gathered. `choice` lists it with its alternatives."""

    parent: "_Arm | None" = None
    choice: list["_Arm"] = field(default_factory=list)
    operations: list[str] = field(default_factory=list)
    choices: list[list["_Arm"]] = field(default_factory=list)

    def ancestors(self) -> list["_Arm"]:
        return [self.parent, *self.parent.ancestors()] if self.parent else []

    def branch(self) -> Branch:
        choices = tuple(tuple(arm.branch() for arm in choice) for choice in self.choices)
        return Branch(tuple(self.operations), choices)


class _Graph:
    """Finds each node's branch: a node is done when any arc into it is taken."""

    def __init__(self, nodes: dict[int, _Node], starts: list[int]) -> None:
        self.nodes = nodes
        self.roots = {start: _Arm() for start in starts}
        self.arms_into = defaultdict(list, {start: [arm] for start, arm in self.roots.items()})
        self.origins: dict[int, list[int]] = {number: [] for number in nodes}
        for number, node in nodes.items():
            for target in (target for group in node.groups for target in group):
                self.origins[target].append(number)

    def parts(self, first_machine: int, reading: Reading) -> tuple[Part, ...]:
        try:
            order = list(TopologicalSorter(self.origins).static_order())
        except CycleError as error:
            cycle = " to ".join(map(str, error.args[1]))
            raise self.nodes[error.args[1][0]].line.error(f"arcs form a cycle: {cycle}") from None
        latest: dict[int, set[int]] = {}  # the operations that a node's successors directly follow
        members: defaultdict[_Arm, dict[int, set[int]]] = defaultdict(dict)
        for number in order:
            node, arm = self.nodes[number], self._arm_of(number)
            latest[number] = set().union(*(latest[origin] for origin in self.origins[number]))
            reading.count("precedences", len(latest[number]), node.line.error)
            if node.kind == "operation":
                arm.operations.append(str(number))
                members[[arm, *arm.ancestors()][-1]][number] = latest[number]
                latest[number] = {number}
            self._open_arcs(node, arm)

        parts = []
        for job, (start, root) in enumerate(self.roots.items(), 1):
            network, before = root.branch(), dict(sorted(members[root].items()))
            if network.can_be_empty():
                raise self.nodes[start].line.error("this job has a plan with no operation")
            operations = tuple(named(n, self.nodes[n].pairs, first_machine) for n in before)
            precedences = tuple((str(a), str(b)) for b in before for a in sorted(before[b]))
            parts.append(Part(f"J{job}", operations, network, precedences))
        return tuple(parts)

    def _open_arcs(self, node: _Node, arm: _Arm) -> None:
        for group in node.groups:
            arms = [arm]
            if len(group) > 1:
                arms = []
                arms += [_Arm(arm, arms) for _ in group]
                arm.choices.append(arms)
            for target, taken in zip(group, arms, strict=True):
                self.arms_into[target].append(taken)

    def _arm_of(self, number: int) -> _Arm:
        line, arms = self.nodes[number].line, list(dict.fromkeys(self.arms_into[number]))
        if not arms:
            raise line.error(f"no arc leads to node {number}")
        if max(len(arm.ancestors()) for arm in arms) > MAX_NESTING:
            raise line.error(f"branches are nested more than {MAX_NESTING} levels deep")
        while len(arms) > 1:
            deepest = max(arms, key=lambda arm: len(arm.ancestors()))
            joining = [arm for arm in deepest.choice if arm in arms]
            others = [arm for arm in arms if arm not in joining]
            if deepest.parent is None:
                raise line.error(f"node {number} belongs to two jobs")
            if any(ancestor in arms for ancestor in deepest.ancestors()):
                arms = others
            elif len(joining) == len(deepest.choice):
                arms = [*others, deepest.parent]
            elif len(joining) > 1 and not others:
                arms = [_bundle(joining)]
            else:
                raise line.error(
                    f"node {number} lies on branches of different choices;"
                    " give each branch its own copy of it"
                )
        return arms[0]


def _bundle(arms: list[_Arm]) -> _Arm:
    """Some alternatives join before the others: they become one, with a choice inside it."""
    choice = arms[0].choice
    bundle = _Arm(arms[0].parent, choice, choices=[arms])
    choice[:] = [*(arm for arm in choice if arm not in arms), bundle]
    for arm in arms:
        arm.parent, arm.choice = bundle, arms
    return bundle
