"""Finding a name however it was typed."""

import unicodedata
from collections.abc import Iterable, Iterator

from khepera_driver.documents.errors import suggest


def fold(name: str) -> str:
    """What is left of a name without its letter case, letter width and stray spaces."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


class Names:
    """Known names. Two that differ only in case stay apart, and must then be spelt exactly."""

    def __init__(self, kind: str, names: Iterable[str]) -> None:
        self._kind = kind
        self._exact = dict.fromkeys(names)
        self._folded: dict[str, str | None] = {}
        for name in self._exact:
            self._folded[fold(name)] = None if fold(name) in self._folded else name

    def __iter__(self) -> Iterator[str]:
        return iter(self._exact)

    def find(self, text: str) -> str | None:
        return text if text in self._exact else self._folded.get(fold(text))

    def unknown(self, text: str) -> str:
        """The cause to give when `find` finds nothing."""
        return f"unknown {self._kind} {text!r}; {suggest(text, self._exact)}"
