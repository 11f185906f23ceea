"""YAML read as located entries. The caller says what type it wants, so `01` can stay a name."""

import math
import os
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path

from gwo_scheduler.documents.errors import Faults, InputError, nearest
from gwo_scheduler.documents.names import Names, fold
from gwo_scheduler.documents.numbers import parse_number, parse_time, require_range, require_time
from gwo_scheduler.documents.yaml_nodes import Node, compose

_MAX_LABEL = 60


@dataclass(frozen=True, slots=True)
class Entry:
    """A value in a YAML file that knows where it stands."""

    path: Path
    node: Node
    label: str

    def error(self, cause: str) -> InputError:
        place = f"{self.path}:{self.node.line}" if self.node.line else str(self.path)
        return InputError(f"{place}: {self.label}: {cause}" if self.label else f"{place}: {cause}")

    @property
    def is_list(self) -> bool:
        return isinstance(self.node.value, list) and not self.is_mapping

    @property
    def is_mapping(self) -> bool:
        return self.node.is_mapping

    @property
    def is_text(self) -> bool:
        return isinstance(self.node.value, str) and bool(self.node.value)

    @property
    def is_blank(self) -> bool:
        return self.node.value in ("", "~", "null")

    def text(self) -> str:
        if not isinstance(self.node.value, str):
            raise self.error("expected a single value, not a list or a mapping")
        if not self.node.value:
            raise self.error("the value is missing")
        return self.node.value

    def file(self) -> Path:
        """A path, relative to this file's folder. One written on Windows will do."""
        if "\0" in self.text() or self.is_blank:
            raise self.error("is not a file's name")
        return self.path.parent / os.path.expanduser(self.text().replace("\\", "/"))

    def one_of(self, names: Names) -> str:
        name = names.find(self.text())
        if name is None:
            raise self.error(names.unknown(self.text()))
        return name

    def number(self, minimum: float = -math.inf, maximum: float = math.inf) -> float:
        text = self.text()
        try:
            return require_range(parse_number(text), text, minimum, maximum)
        except InputError as cause:
            raise self.error(str(cause)) from None

    def time(self, maximum: float, unit: str = "") -> tuple[float, float | None]:
        """A number, or a duration such as 0:01:30, as `parse_time` gives it."""
        text = self.text()
        try:
            time, seconds = parse_time(text, unit=unit)
            return require_time(time, seconds, text, maximum), seconds
        except InputError as cause:
            raise self.error(str(cause)) from None

    def integer(self, minimum: float = -math.inf, maximum: float = math.inf) -> int:
        number = self.number(minimum, maximum)
        if not number.is_integer():
            raise self.error(f"expected a whole number, not {self.text()}")
        return int(number)

    def flag(self) -> bool:
        text = fold(self.text())
        if text not in ("true", "yes", "on", "false", "no", "off"):
            raise self.error(f"expected true or false, not {self.text()!r}")
        return text in ("true", "yes", "on")

    def items(self) -> list["Entry"]:
        if isinstance(self.node.value, str) or self.is_mapping:
            raise self.error("expected a list such as [a, b]")
        return [Entry(self.path, node, self.label) for node in self.node.value]

    def one_or_more(self) -> list["Entry"]:
        return self.items() if self.is_list else [self]

    def pairs(self, faults: Faults) -> Iterator[tuple["Entry", "Entry"]]:
        """A mapping's keys and values in file order, without the keys that are at fault."""
        if self.is_blank:
            return
        if isinstance(self.node.value, str) or not self.is_mapping:
            raise self.error("expected a mapping of `name: value` entries")
        nodes = list(zip(self.node.value[::2], self.node.value[1::2], strict=True))
        own = {key.value for key, _ in nodes if isinstance(key.value, str)}
        lines: dict[str, int] = {}
        for key_node, value_node in nodes:
            key = Entry(self.path, key_node, self.label)
            name = faults.attempt(key.text)
            if name == "<<":
                for merged in Entry(self.path, value_node, self.label).one_or_more():
                    for inherited, value in merged.pairs(faults):
                        if inherited.text() not in own:
                            own.add(inherited.text())
                            yield inherited, value
            elif name in lines:
                faults.add(key.error(f"{name!r} is given twice, first on line {lines[name]}"))
            elif name:
                lines[name] = key_node.line
                label = f"{self.label}.{name[:_MAX_LABEL]}" if self.label else name[:_MAX_LABEL]
                yield key, Entry(self.path, value_node, label)

    def fields(
        self,
        required: Collection[str] = (),
        optional: Collection[str] = (),
        faults: Faults | None = None,
    ) -> dict[str, "Entry"]:
        """A mapping with a fixed set of keys.

        With `faults`, an unknown key goes there, and a misspelt one's value is still given.
        """
        if faults is None:
            with Faults() as own_faults:
                return self.fields(required, optional, own_faults)
        known = Names("key", [*required, *optional])
        fields: dict[str, Entry] = {}
        misspelt = {}
        for key, value in self.pairs(faults):
            name = faults.attempt(key.one_of, known)
            if name in fields:
                faults.add(key.error(f"{name!r} is given twice"))
            elif name:
                fields[name] = value
            elif meant := nearest(key.text(), known, likeness=0.75):
                misspelt[meant] = value
        fields = misspelt | fields
        missing = [name for name in required if name not in fields]
        if missing:
            raise InputError(*(str(self.error(f"the key {name!r} is missing")) for name in missing))
        return fields

    def has_key(self, name: str) -> bool:
        return self.value_of(name) is not None

    def require_format(self, newest: int) -> int:
        """The document's version. Checked first, as a newer format may have unknown keys."""
        value = self.value_of("format")
        if value is None:
            raise self.error(f"the key 'format' is missing; add the line `format: {newest}`")
        version = value.integer(minimum=1)
        if version > newest:
            raise value.error(f"version {version} needs a newer gwo_scheduler")
        return version

    def value_of(self, name: str) -> "Entry | None":
        nodes = self.node.value if isinstance(self.node.value, list) and self.is_mapping else []
        for key, value in zip(nodes[::2], nodes[1::2], strict=True):
            if isinstance(key.value, str) and fold(key.value) == name:
                return Entry(self.path, value, name)
        return None


def parse_yaml(text: str, path: Path) -> Entry:
    """The top entry of the text that `read_text` gave for `path`."""
    return Entry(path, compose(text, path), "")
