"""The error for bad input, and help with gathering and wording it."""

import bisect
import difflib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import ParamSpec, TypeVar

MAX_FAULTS = 100

_MAX_FAULT_LENGTH = 1000
_NEIGHBOURS = 100

_Arguments = ParamSpec("_Arguments")
_Item = TypeVar("_Item")
_Value = TypeVar("_Value")


class InputError(ValueError):
    """Something the user gave is wrong. The message is complete and fit to show.

    Each argument is one fault, and gets a line of the message.
    """

    @property
    def faults(self) -> tuple[str, ...]:
        return tuple(_shortened(str(fault)) for fault in self.args[:MAX_FAULTS])

    def __str__(self) -> str:
        more = [f"reading stopped at {MAX_FAULTS} faults"] if len(self.args) >= MAX_FAULTS else []
        return "\n".join([*self.faults, *more])


class LimitError(InputError):
    """The input is too large to read on, even in search of more faults."""


def _shortened(text: str) -> str:
    half = _MAX_FAULT_LENGTH // 2
    return text if len(text) <= _MAX_FAULT_LENGTH else f"{text[:half]} ... {text[-half:]}"


class Faults:
    """Lets reading go on after a fault. Leaving its `with` block raises all of them as one."""

    def __init__(self) -> None:
        self._found: dict[str, None] = {}

    def __enter__(self) -> "Faults":
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        if isinstance(error, InputError):
            self._found.update(dict.fromkeys(error.args))
        elif error is not None:
            return
        if self._found:
            raise (type(error) if error else InputError)(*self._found) from None

    def __bool__(self) -> bool:
        return bool(self._found)

    def add(self, error: InputError) -> None:
        self._found.update(dict.fromkeys(error.args))
        if isinstance(error, LimitError) or len(self._found) >= MAX_FAULTS:
            raise LimitError(*self._found)

    @contextmanager
    def caught(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.add(error)

    def attempt(
        self,
        read: Callable[_Arguments, _Value],
        *arguments: _Arguments.args,
        **options: _Arguments.kwargs,
    ) -> _Value | None:
        """What `read` gives, or None after a fault."""
        try:
            return read(*arguments, **options)
        except InputError as error:
            self.add(error)
            return None


def read_each(read: Callable[[_Item], _Value], items: Iterable[_Item]) -> list[_Value]:
    """Like `map`, but an InputError holds the faults of every item."""
    values = []
    with Faults() as faults:
        for item in items:
            try:
                values.append(read(item))
            except InputError as error:
                faults.add(error)
    return values


def nearest(name: str, known: Iterable[str], likeness: float = 0.6) -> str | None:
    folded = {candidate[:100].casefold(): candidate for candidate in known}
    wanted = name[:100].casefold()
    ends_alike = _neighbours(wanted[::-1], (candidate[::-1] for candidate in folded))
    candidates = {*_neighbours(wanted, folded), *(candidate[::-1] for candidate in ends_alike)}
    close = difflib.get_close_matches(wanted, candidates, n=1, cutoff=likeness)
    return folded[close[0]] if close else None


def _neighbours(name: str, known: Iterable[str]) -> list[str]:
    """Those near it in the alphabet, as difflib is too slow for thousands of names."""
    ordered = sorted(known)
    at = bisect.bisect(ordered, name)
    return ordered[max(0, at - _NEIGHBOURS) : at + _NEIGHBOURS]


def suggest(name: str, known: Iterable[str]) -> str:
    """A hint to append to a message about an unknown name."""
    names = list(known)
    if close := nearest(name, names):
        return f"did you mean {close!r}?"
    return f"expected one of: {listed(names)}" if names else "none is defined"


def listed(names: Iterable[str], most: int = 12) -> str:
    every = list(names)
    return ", ".join(every[:most]) + (", ..." if len(every) > most else "")


def printable(text: str) -> str:
    """The text with control characters spelt out, so that it can't steer a terminal."""
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)
