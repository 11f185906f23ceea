"""Described parameters whose bad values raise InputError. Most are read-only."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Generic, TypeVar

from rcl_interfaces.msg import ParameterDescriptor, SetParametersResult
from rclpy.node import Node
from rclpy.parameter import Parameter

from gwo_scheduler.documents.errors import InputError

T = TypeVar("T")


@dataclass(frozen=True)
class Rule(Generic[T]):
    wanted: str
    convert: Callable[[Any], T | None]  # None refuses the value


# By the name of a dataclass's field: its description and its rule.
Table = Mapping[str, tuple[str, Rule[Any]]]

TEXT = Rule("text (put it in quotes)", lambda value: value if isinstance(value, str) else None)
FLAG = Rule("true or false", lambda value: value if isinstance(value, bool) else None)


def number(minimum: float, maximum: float) -> Rule[float]:
    return Rule(
        f"a number from {minimum:g} to {maximum:g}",
        lambda v: float(v) if type(v) in (int, float) and minimum <= v <= maximum else None,
    )


def integer(minimum: int, maximum: int) -> Rule[int]:
    return Rule(
        f"a whole number from {minimum} to {maximum}",
        lambda value: value if type(value) is int and minimum <= value <= maximum else None,
    )


def numbers(count: int, minimum: float, maximum: float) -> Rule[tuple[float, ...]]:
    each = number(minimum, maximum)

    def convert(value: Any) -> tuple[float, ...] | None:
        listed = isinstance(value, Sequence) and len(value) == count
        if listed and None not in map(each.convert, value):
            return tuple(map(float, value))
        return None

    return Rule(f"a list of {count} numbers from {minimum:g} to {maximum:g}", convert)


def parameter(
    node: Node,
    name: str,
    default: object,
    description: str,
    rule: Rule[T],
    on_change: Callable[[T], None] | None = None,
) -> T:
    """With `on_change`, the parameter can be set while the node runs."""

    def checked(value: object) -> T:
        converted = rule.convert(value)
        if converted is None:
            raise InputError(f"parameter {name}: expected {rule.wanted}, not {value!r}")
        return converted

    # Typed dynamically, since rclpy would refuse `speed:=10` for not being written 10.0.
    descriptor = ParameterDescriptor(
        description=description,
        additional_constraints=rule.wanted,
        read_only=on_change is None,
        dynamic_typing=True,
    )
    value = checked(node.declare_parameter(name, default, descriptor).value)
    if on_change is not None:
        _watch(node, name, checked, on_change)
    return value


def text_parameter(node: Node, name: str, default: str, description: str) -> str:
    return parameter(node, name, default, description, TEXT)


def flag_parameter(node: Node, name: str, default: bool, description: str) -> bool:
    return parameter(node, name, default, description, FLAG)


def number_parameter(
    node: Node, name: str, default: float, description: str, minimum: float, maximum: float
) -> float:
    return parameter(node, name, default, description, number(minimum, maximum))


def integer_parameter(
    node: Node, name: str, default: int, description: str, minimum: int, maximum: int
) -> int:
    return parameter(node, name, default, description, integer(minimum, maximum))


def table_parameters(
    node: Node,
    defaults: T,
    table: Table,
    prefix: str = "",
    on_change: Callable[[T], None] | None = None,
) -> T:
    """A copy of the dataclass `defaults`, with a parameter for each field in the table."""
    template: Any = defaults
    values = {}

    def change(tell: Callable[[T], None], field: str, value: object) -> None:
        values[field] = value
        tell(replace(template, **values))

    for field, (description, rule) in table.items():
        watcher = partial(change, on_change, field) if on_change else None
        default = getattr(defaults, field)
        values[field] = parameter(node, prefix + field, default, description, rule, watcher)
    changed: T = replace(template, **values)
    return changed


def _watch(
    node: Node, name: str, checked: Callable[[object], T], on_change: Callable[[T], None]
) -> None:
    def own_values(parameters: Sequence[Parameter]) -> list[T]:
        return [checked(each.value) for each in parameters if each.name == name]

    def validate(parameters: Sequence[Parameter]) -> SetParametersResult:
        try:
            own_values(parameters)
        except InputError as error:
            return SetParametersResult(successful=False, reason=str(error))
        return SetParametersResult(successful=True)

    def apply(parameters: Sequence[Parameter]) -> None:
        for value in own_values(parameters):
            on_change(value)

    node.add_on_set_parameters_callback(validate)
    node.add_post_set_parameters_callback(apply)
