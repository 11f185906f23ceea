"""Described, read-only parameters whose bad values raise InputError."""

from rcl_interfaces.msg import ParameterDescriptor
from rclpy.node import Node

from khepera_driver.documents.errors import InputError


def text_parameter(node: Node, name: str, default: str, description: str) -> str:
    value = _declare(node, name, default, description, "text")
    if not isinstance(value, str):
        raise _error(name, "text (put it in quotes)", value)
    return value


def flag_parameter(node: Node, name: str, default: bool, description: str) -> bool:
    value = _declare(node, name, default, description, "true or false")
    if not isinstance(value, bool):
        raise _error(name, "true or false", value)
    return value


def number_parameter(
    node: Node, name: str, default: float, description: str, minimum: float, maximum: float
) -> float:
    wanted = f"a number from {minimum:g} to {maximum:g}"
    value = _declare(node, name, default, description, wanted)
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise _error(name, wanted, value)
    if not minimum <= value <= maximum:
        raise _error(name, wanted, value)
    return float(value)


def integer_parameter(
    node: Node, name: str, default: int, description: str, minimum: int, maximum: int
) -> int:
    wanted = f"a whole number from {minimum} to {maximum}"
    value = _declare(node, name, default, description, wanted)
    if isinstance(value, bool) or not isinstance(value, int) or not minimum <= value <= maximum:
        raise _error(name, wanted, value)
    return value


def _declare(node: Node, name: str, default: str | float, description: str, wanted: str) -> object:
    # Typed dynamically, since rclpy would refuse `speed:=10` for not being written 10.0.
    descriptor = ParameterDescriptor(
        description=description, additional_constraints=wanted, read_only=True, dynamic_typing=True
    )
    return node.declare_parameter(name, default, descriptor).value


def _error(name: str, wanted: str, value: object) -> InputError:
    return InputError(f"parameter {name}: expected {wanted}, not {value!r}")
