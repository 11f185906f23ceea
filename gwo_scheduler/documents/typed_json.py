"""Dataclasses from parsed JSON, checked against their annotations."""

from collections.abc import Mapping
from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

T = TypeVar("T")

_LARGEST = 1e18  # so that no sum or product of them overflows
_WORDS = {str: "text", bool: "true or false", int: "a whole number", float: "a number below 1e18"}
_hints = cache(get_type_hints)


class Misfit(ValueError):
    """The message names the field and what it should be."""


def from_json(kind: type[T], value: Any) -> T:
    """Keys that the class doesn't have are passed over."""
    built: T = _build(kind, value, "")
    return built


def _build(kind: Any, value: Any, place: str) -> Any:
    origin, inner = get_origin(kind), get_args(kind)
    if origin is UnionType:
        return None if value is None and NoneType in inner else _build(inner[0], value, place)
    if origin is tuple:
        return _tuple(inner, value, place)
    if origin in (dict, Mapping) or is_dataclass(kind):
        _require(isinstance(value, dict), place, "an object in braces")
        if is_dataclass(kind):
            return _dataclass(kind, value, place)
        return {key: _build(inner[1], each, f"{place}.{key}") for key, each in value.items()}
    if kind is float:
        _require(type(value) in (int, float) and abs(value) <= _LARGEST, place, _WORDS[kind])
        return float(value)
    _require(type(value) is kind, place, _WORDS[kind])
    return value


def _tuple(inner: tuple[Any, ...], value: Any, place: str) -> tuple[Any, ...]:
    _require(isinstance(value, list), place, "a list")
    kinds = inner[:1] * len(value) if inner[-1] is Ellipsis else inner
    _require(len(kinds) == len(value), place, f"a list of {len(kinds)}")
    pairs = enumerate(zip(kinds, value, strict=True))
    return tuple(_build(kind, each, f"{place}[{index}]") for index, (kind, each) in pairs)


def _dataclass(kind: Any, value: dict[str, Any], place: str) -> Any:
    given = {}
    for field in fields(kind):
        where = f"{place}.{field.name}"
        if field.name in value:
            given[field.name] = _build(_hints(kind)[field.name], value[field.name], where)
        else:
            has_default = field.default is not MISSING or field.default_factory is not MISSING
            _require(has_default, where, "given")
    return kind(**given)


def _require(holds: bool, place: str, expected: str) -> None:
    if not holds:
        raise Misfit(f"{place.lstrip('.')} must be {expected}")
