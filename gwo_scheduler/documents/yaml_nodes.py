"""YAML text as a tree of small nodes, within limits. PyYAML's own nodes take ten times the room."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

import yaml

from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.documents.text_encoding import tidy

MAX_DEPTH = 160  # room for 50 choices inside each other, at three levels each
MAX_ENTRIES = 2_000_000

_LETTERS_PER_ENTRY = 20  # a long text counts as several, or its aliases could swamp the readers
_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)

# What else is wrong with a line, where PyYAML names only the symptom.
_HINTS = {
    r" *\t": "is indented with a tab; YAML takes only spaces",
    r"\s*```": "is a code fence; remove it",
    r"\s*\w+:[^\s/\\]": "needs a space after its colon",
    r"[^#\n]*[\u201c\u201d]": "has curly quotes; use straight ones",
    r'[^#\n]*"[^"\n]*\\': "has a backslash in double quotes; use single ones",
    r"\w[^:#\[\]{}\n]*$": "is no `key: value`; put `#` before a title",
    r"[^#\n]*\t": "has a tab; use spaces",
}


@dataclass(slots=True)
class Node:
    """A mapping's keys and values take turns in its list."""

    line: int
    value: "str | list[Node]"
    is_mapping: bool = False


def compose(text: str, path: Path) -> Node:
    if text.count(",") > MAX_ENTRIES:
        raise InputError(f"{path}: holds more than {MAX_ENTRIES:,} entries")
    try:
        return _build(text, path)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        line = mark.line + 1 if mark else 1
        begun = error.context_mark.line + 1 if error.context_mark else line
        cause = (
            f"{error.problem} ({error.context}, line {begun})" if error.context else error.problem
        )
        lines = text.split("\n", line)
        for number in (line, begun, 1):
            for pattern, hint in _HINTS.items():
                if number <= len(lines) and re.match(pattern, lines[number - 1][:500]):
                    raise InputError(f"{path}:{number}: invalid YAML: the line {hint}") from None
        raise InputError(f"{path}:{line}: invalid YAML: {cause}") from None
    except yaml.YAMLError as error:
        control = re.search(r"[\0-\x08\x0b-\x1f\x7f-\x9f]", text)
        line = text.count("\n", 0, control.start()) + 1 if control else 1
        raise InputError(f"{path}:{line}: invalid YAML: {str(error).splitlines()[0]}") from None


def _build(text: str, path: Path) -> Node:
    """Refuses what would exhaust the stack or memory, with aliases counted at their full size."""
    anchored: dict[str | None, tuple[Node, int, int]] = {}  # with the entries and levels under it
    unclosed: list[tuple[list[Node], str | None, int]] = []  # the parent's list, anchor, entries
    siblings: list[Node] = []
    deepest = [0]
    entries = 0
    for event in yaml.parse(text, Loader=_LOADER):
        line = event.start_mark.line + 1 if event.start_mark else 1
        if isinstance(event, yaml.ScalarEvent):
            size = 1 + len(event.value) // _LETTERS_PER_ENTRY
            entries += size
            siblings.append(Node(line, tidy(event.value).strip()))
            anchored[event.anchor] = (siblings[-1], size, 0)
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in anchored:
                raise InputError(f"{path}:{line}: *{event.anchor} names no finished anchor")
            node, size, levels = anchored[event.anchor]
            siblings.append(node)
            entries += size
            deepest[-1] = max(deepest[-1], len(unclosed) + levels)
        elif isinstance(event, yaml.CollectionStartEvent):
            unclosed.append((siblings, event.anchor, entries))
            children: list[Node] = []
            siblings.append(Node(line, children, isinstance(event, yaml.MappingStartEvent)))
            siblings = children
            deepest.append(len(unclosed))
            entries += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            siblings, anchor, before = unclosed.pop()
            depth = deepest.pop()
            deepest[-1] = max(deepest[-1], depth)
            anchored[anchor] = (siblings[-1], entries - before, depth - len(unclosed))
        if deepest[-1] > MAX_DEPTH:
            raise InputError(f"{path}:{line}: is nested more than {MAX_DEPTH} levels deep")
        if entries > MAX_ENTRIES:
            raise InputError(
                f"{path}:{line}: holds more than {MAX_ENTRIES:,} entries, with aliases written out"
            )
    documents = [node for node in siblings if node.value != ""]
    if not documents:
        raise InputError(f"{path}: the file is empty")
    if len(documents) > 1:
        raise InputError(f"{path}:{documents[1].line}: a second document begins; remove its `---`")
    return documents[0]


def nodes_of(value: object, path: Path) -> Node:
    """A program's mappings, lists and values, as if they had been read. They have no line."""
    entries = 0

    def build(each: object, depth: int) -> Node:
        nonlocal entries
        entries += 1
        if depth > MAX_DEPTH:
            raise InputError(f"{path}: is nested more than {MAX_DEPTH} levels deep")
        if entries > MAX_ENTRIES:
            raise InputError(f"{path}: holds more than {MAX_ENTRIES:,} entries")
        if isinstance(each, Mapping):
            return Node(0, [build(x, depth + 1) for pair in each.items() for x in pair], True)
        is_single = isinstance(each, str | bytes) or getattr(each, "ndim", 1) == 0
        if isinstance(each, Iterable) and not is_single:
            return Node(0, [build(item, depth + 1) for item in each])
        if isinstance(each, int) and each.bit_length() > 1000:
            raise InputError(f"{path}: holds a number that is far too large")
        return Node(0, "" if each is None else tidy(str(each)).strip())

    return build(value, 0)
