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
        self._has_commas = any("," in t and self._is_clear(t) for t in distinct.values())
        self._known: dict[str, list[str]] = {}

    def split(self, text: str) -> list[str]:
        """The error gives the cause, and the caller adds the place."""
        if text not in self._known:
            self._known[text] = self._split(text)
        return self._known[text]

    @property
    def has_lists(self) -> bool:
        return any(names[1:] for names in self._known.values())

    def only_listed(self) -> list[str]:
        names = (name for names in self._known.values() for name in names)
        return list(dict.fromkeys(name for name in names if fold(name) not in self._alone))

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
        return names if self._is_clear(text) or (self._has_commas and "," in text) else [text]

    def _is_clear(self, text: str) -> bool:
        names = _pieces(text)
        stems = {re.sub(r"\d+$| [a-z]$", "#", fold(name)) for name in names}
        are_numbered = len(stems) == 1 and stems.pop().endswith("#")
        are_numbered |= "/" not in text and all(len(name) == 1 for name in names)
        shared = all(self._is_machine(name) or self._listed[fold(name)] > 1 for name in names)
        has_known = "/" not in text and any(map(self._is_machine, names))
        return len(names) > 1 and (are_numbered or shared or has_known)

    def _is_machine(self, name: str) -> bool:
        return fold(name) in self._alone or bool(re.fullmatch(r"m\d+", fold(name)))


def _pieces(text: str) -> list[str]:
    bare = text[1:-1] if text[:1] + text[-1:] in ("[]", "{}", "()") else text
    return [name.strip("'\" ") for name in _OR.split(bare) if name.strip("'\" ")] or [text]
