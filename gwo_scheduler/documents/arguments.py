"""The arguments of library calls, as plain Python values. NumPy's numbers will do."""

import math
import os
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import Any

from gwo_scheduler.documents.errors import InputError


def as_whole(what: str, value: Any, least: int, most: int) -> int:
    if _is_number(value):
        with suppress(ValueError, ArithmeticError):
            if int(value) == value and least <= int(value) <= most:
                return int(value)
    raise InputError(
        f"{what} must be a whole number from {least:,} to {most:,}, not {shown(value)}"
    )


def as_real(value: Any) -> float:
    """NaN for all that is no number, which fails every test of a range."""
    if _is_number(value):
        with suppress(ValueError, ArithmeticError):
            return float(value)
    return math.nan


def as_positive(what: str, value: Any) -> float:
    if not 0 < (number := as_real(value)) < math.inf:
        raise InputError(f"{what} must be a positive number, not {shown(value)}")
    return number


def as_path(what: str, value: Any) -> Path:
    try:
        name = os.fsdecode(value)
    except TypeError:
        raise InputError(f"{what} must be a file's name or path, not {shown(value)}") from None
    if "\0" in name:
        raise InputError(f"{name!r} can't be a file's name here")
    return Path(name)


def require_type(what: str, value: object, kind: type, *, optional: bool = False) -> None:
    if not (isinstance(value, kind) or (optional and value is None)):
        raise InputError(f"{what} must be a {kind.__name__}, not {shown(value)}")


def settle_numbers(frozen: Any) -> None:
    """Makes each float field of a new dataclass a plain float, which may not be negative."""
    for field in fields(frozen):
        if field.type is float:
            value = getattr(frozen, field.name)
            if not 0 <= as_real(value) < math.inf:
                raise InputError(f"{field.name} must be a number from 0 up, not {shown(value)}")
            object.__setattr__(frozen, field.name, float(value))


def shown(value: object) -> str:
    if isinstance(value, str):
        return repr(str(value)[:100])
    if value is None or (_is_number(value) and not abs(as_real(value)) > 1e30):
        with suppress(ValueError):  # an integer too long to print
            return str(value)[:40].removesuffix(".0")
    return f"a {type(value).__name__}"


def _is_number(value: object) -> bool:
    """NumPy's texts, durations and whole arrays would convert too."""
    kind = getattr(getattr(value, "dtype", None), "kind", "f")
    return hasattr(value, "__float__") and kind in "biuf" and not getattr(value, "ndim", 0)
