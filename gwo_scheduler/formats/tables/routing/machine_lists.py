"""Several machines in one cell of a table, of which any one will do."""

import re
from collections import Counter
from collections.abc import Iterable

from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.documents.names import Names, fold

_OR = re.compile(r"\s*[,;|/\n、，；或]\s*(?:or )?|\s+(?:or|oder|ou|o|veya)\s+")  # noqa: RUF001
_AND = re.compile(r"\s*[+&>→]\s*|\s*->\s*|\s+(?:and|und|y|e|ve)\s+")


class MachineLists:
    """`Mill, large` is one machine. A list's names are numbered alike, or stand elsewhere too."""

    def __init__(self, texts: Iterable[str], declared: Names | None) -> None:
        self._declared = declared
        distinct = {fold(text): text for text in texts}
        self._alone = set(distinct) | set(map(fold, declared or ()))
        self._listed = Counter(fold(name) for text in distinct.values() for name in _pieces(text))
        self._known: dict[str, list[str]] = {}

    def split(self, text: str) -> list[str]:
        """The error gives the cause, and the caller adds the place."""
        if text not in self._known:
            self._known[text] = self._split(text)
        return self._known[text]

    def is_in_doubt(self, text: str) -> bool:
        return len(self.split(text)) < len(_pieces(text))

    def _split(self, text: str) -> list[str]:
        if self._declared and self._declared.find(text):
            return [text]
        if (together := _AND.split(text))[1:] and all(map(self._is_machine, together)):
            raise InputError(
                f"{text!r} names several machines together, but an operation takes one;"
                " give each its own row, or list alternatives with commas"
            )
        names = _pieces(text)
        if len(names) == 1:
            words = names[0].split()
            return words if words and all(map(self._is_machine, words)) else [text]
        stems = {re.sub(r"\d+$| [a-z]$", "#", fold(name)) for name in names}
        are_numbered = len(stems) == 1 and stems.pop().endswith("#")
        shared = [self._is_machine(name) or self._listed[fold(name)] > 1 for name in names]
        alone = [self._is_machine(name) for name in names]
        if are_numbered or all(shared) or (any(alone) and "/" not in text):
            return names
        return [text]

    def _is_machine(self, name: str) -> bool:
        return fold(name) in self._alone or bool(re.fullmatch(r"m\d+", fold(name)))


def _pieces(text: str) -> list[str]:
    bare = text[1:-1] if text[:1] + text[-1:] in ("[]", "{}", "()") else text
    return [name.strip("'\" ") for name in _OR.split(bare) if name.strip("'\" ")] or [text]
