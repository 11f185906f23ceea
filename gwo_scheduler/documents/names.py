"""Finding a name however it was typed."""

import re
import unicodedata
from collections.abc import Iterable, Iterator

from gwo_scheduler.documents.errors import suggest


def fold(name: str) -> str:
    """What is left of a name without its letter case, letter width and stray spaces."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def lookalikes(names: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Each name that is a slip of the finger away from an earlier one, with that one.

    Names that differ in a number or a lone letter, as `mill A` and `mill B` do, are told apart.
    """
    earlier: dict[str, str] = {}
    for name in names:
        text = fold(name)
        slips = [
            text[:at] + text[at + 1 :]
            for word in re.finditer(r"[^\W\d_]{4,}", text[:100])
            for at in range(*word.span())
        ]
        forms = [re.sub(r"(?<!\d)[\W_]|[\W_](?!\d)", "", form) for form in (text, *slips)]
        if usual := next(filter(None, map(earlier.get, forms)), None):
            yield name, usual
        for form in forms:
            earlier.setdefault(form, name)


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
