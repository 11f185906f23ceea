"""Text files with several benchmark instances, as the OR-Library's and Taillard's are."""

import re
from pathlib import Path

from gwo_scheduler.documents.errors import InputError, listed
from gwo_scheduler.documents.names import Names

_NAMED = re.compile(r"^[^\S\n]*instance[^\S\n]+(\S+)[^\S\n]*$", re.I | re.M)
_NUMBERED = re.compile(r"^[^\S\n]*(?:nb|number) of jobs\b", re.I | re.M)


def instances_in(text: str) -> list[tuple[str, int]]:
    """Each one's name, or else its number, and where it begins."""
    named = [(found[1], found.start()) for found in _NAMED.finditer(text)]
    return named or [(str(n), found.start()) for n, found in enumerate(_NUMBERED.finditer(text), 1)]


def require_one_instance(text: str, path: Path) -> None:
    if (names := [name for name, _ in instances_in(text)])[1:]:
        raise InputError(
            f"{path}: holds {len(names)} instances ({listed(names)});"
            f" choose one, as in '{path}#{names[0]}'"
        )


def chosen_instance(text: str, name: str, path: Path) -> str:
    """Its lines keep their numbers."""
    instances = instances_in(text)
    names = Names("instance", (each for each, _ in instances))
    if not (found := names.find(name)):
        raise InputError(f"{path}: {names.unknown(name)}")
    start = dict(instances)[found]
    end = next((at for _, at in instances if at > start), len(text))
    return "\n" * text.count("\n", 0, start) + text[start:end]
