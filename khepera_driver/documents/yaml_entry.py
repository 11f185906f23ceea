"""YAML read as located entries. The caller says what type it wants, so `01` can stay a name."""

import math
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path

import yaml

from khepera_driver.documents.errors import InputError, suggest

MAX_DEPTH = 120
MAX_ENTRIES = 2_000_000

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)


@dataclass(frozen=True)
class Entry:
    """A value in a YAML file that knows where it stands."""

    path: Path
    node: yaml.Node
    label: str

    def error(self, cause: str) -> InputError:
        place = f"{self.path}:{self.node.start_mark.line + 1}"
        return InputError(f"{place}: {self.label}: {cause}" if self.label else f"{place}: {cause}")

    @property
    def is_list(self) -> bool:
        return isinstance(self.node, yaml.SequenceNode)

    @property
    def is_mapping(self) -> bool:
        return isinstance(self.node, yaml.MappingNode)

    def text(self) -> str:
        if not isinstance(self.node, yaml.ScalarNode):
            raise self.error("expected a single value, not a list or a mapping")
        text: str = self.node.value.strip()
        if not text:
            raise self.error("the value is missing")
        return text

    def number(self, minimum: float = -math.inf, maximum: float = math.inf) -> float:
        text = self.text()
        if not _NUMBER.fullmatch(text) or not math.isfinite(float(text)):
            raise self.error(f"expected a number such as 2.5, not {text!r}")
        if float(text) < minimum:
            raise self.error(f"must be at least {minimum:g}, not {text}")
        if float(text) > maximum:
            raise self.error(f"must be at most {maximum:g}, not {text}")
        return float(text)

    def integer(self, minimum: float = -math.inf, maximum: float = math.inf) -> int:
        number = self.number(minimum, maximum)
        if not number.is_integer():
            raise self.error(f"expected a whole number, not {self.text()}")
        return int(number)

    def flag(self) -> bool:
        text = self.text().lower()
        if text not in ("true", "yes", "false", "no"):
            raise self.error(f"expected true or false, not {self.text()!r}")
        return text in ("true", "yes")

    def items(self) -> list["Entry"]:
        if not self.is_list:
            raise self.error("expected a list such as [a, b]")
        return [Entry(self.path, node, self.label) for node in self.node.value]

    def pairs(self) -> Iterator[tuple["Entry", "Entry"]]:
        """A mapping's keys and values, in file order."""
        if not self.is_mapping:
            raise self.error("expected a mapping of `name: value` entries")
        lines: dict[str, int] = {}
        for key_node, value_node in self.node.value:
            key = Entry(self.path, key_node, self.label)
            name = key.text()
            if name in lines:
                raise key.error(f"{name!r} is given twice, first on line {lines[name]}")
            lines[name] = key_node.start_mark.line + 1
            yield key, Entry(self.path, value_node, f"{self.label}.{name}" if self.label else name)

    def fields(
        self, required: Collection[str] = (), optional: Collection[str] = ()
    ) -> dict[str, "Entry"]:
        """A mapping with a fixed set of keys."""
        known = [*required, *optional]
        fields = {}
        for key, value in self.pairs():
            if key.text() not in known:
                raise key.error(f"unknown key {key.text()!r}; {suggest(key.text(), known)}")
            fields[key.text()] = value
        for name in required:
            if name not in fields:
                raise self.error(f"the key {name!r} is missing")
        return fields

    def require_format(self, newest: int) -> int:
        """The document's version. Checked first, as a newer format may have unknown keys."""
        for key, value in self.pairs():
            if key.text() == "format":
                version = value.integer(minimum=1)
                if version > newest:
                    raise value.error(f"version {version} needs a newer gwo_scheduler")
                return version
        raise self.error(f"the key 'format' is missing; add the line `format: {newest}`")


def parse_yaml(text: str, path: Path) -> Entry:
    """The top entry of the text that `read_text` gave for `path`."""
    try:
        _require_bounded(text, path)
        node = yaml.compose(text, Loader=_LOADER)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        line = mark.line + 1 if mark else 1
        begun = (
            f" ({error.context}, line {error.context_mark.line + 1})" if error.context_mark else ""
        )
        cause = f"{error.problem}{begun}{_invisible_space_hint(text, line)}"
        raise InputError(f"{path}:{line}: invalid YAML: {cause}") from None
    except yaml.YAMLError as error:
        raise InputError(f"{path}: invalid YAML: {str(error).splitlines()[0]}") from None
    if node is None:
        raise InputError(f"{path}: the file is empty")
    return Entry(path, node, "")


def _invisible_space_hint(text: str, line: int) -> str:
    """Pasted text brings no-break spaces. YAML takes them for letters, and often fails later."""
    found = text.find("\N{NO-BREAK SPACE}")
    found_on = text.count("\n", 0, found) + 1
    if found < 0 or found_on > line:
        return ""
    return f"; line {found_on} has a no-break space, which must be a plain one"


def _require_bounded(text: str, path: Path) -> None:
    """Refuse what would exhaust the stack or memory, with aliases counted at their full size."""
    anchored: dict[str, tuple[int, int]] = {}  # entries and levels under each anchor
    unclosed: list[tuple[str | None, int]] = []
    deepest = [0]
    entries = 0
    for event in yaml.parse(text, Loader=_LOADER):
        line = event.start_mark.line + 1 if event.start_mark else 1
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in anchored:
                raise InputError(f"{path}:{line}: *{event.anchor} names no finished anchor")
            size, levels = anchored[event.anchor]
            entries += size
            deepest[-1] = max(deepest[-1], len(unclosed) + levels)
        elif isinstance(event, yaml.ScalarEvent):
            entries += 1
            if event.anchor:
                anchored[event.anchor] = (1, 0)
        elif isinstance(event, yaml.CollectionStartEvent):
            unclosed.append((event.anchor, entries))
            deepest.append(len(unclosed))
            entries += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before = unclosed.pop()
            depth = deepest.pop()
            deepest[-1] = max(deepest[-1], depth)
            if anchor:
                anchored[anchor] = (entries - before, depth - len(unclosed))
        if deepest[-1] > MAX_DEPTH:
            raise InputError(f"{path}:{line}: is nested more than {MAX_DEPTH} levels deep")
        if entries > MAX_ENTRIES:
            raise InputError(f"{path}:{line}: holds more than {MAX_ENTRIES:,} entries")
