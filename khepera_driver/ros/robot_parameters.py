"""The parameters that describe the robot and its floor."""

from pathlib import Path
from typing import Any

from rclpy.node import Node

from khepera_driver.documents.errors import InputError
from khepera_driver.navigation.driver import Settings
from khepera_driver.navigation.drivetrain import Drivetrain
from khepera_driver.navigation.floor import Floor
from khepera_driver.navigation.floor_yaml import load_floor
from khepera_driver.navigation.infrared import Infrared
from khepera_driver.navigation.manoeuvres import Limits
from khepera_driver.protocol.khepera import DEFAULT_BAUD
from khepera_driver.protocol.wire import BAUD_RATES
from khepera_driver.ros.parameters import integer_parameter, number_parameter, text_parameter

# By name: the description, the minimum and the maximum. The defaults are the dataclasses' own.
_Table = dict[str, tuple[str, float, float]]
_DRIVETRAIN: _Table = {
    "wheel_separation": ("Distance between the wheels, in m.", 0.04, 0.07),
    "pulse_length": ("A wheel's travel per encoder pulse, in m.", 0.00005, 0.00012),
    "wheel_slip": ("Standard deviation of a wheel's slip over 1 m of travel, in m.", 0, 0.05),
}
_LIMITS: _Table = {
    "max_linear_speed": ("Top speed on a route, in m/s.", 0.01, 0.2),
    "max_linear_acceleration": ("Top acceleration on a route, in m/s^2.", 0.05, 2),
    "max_angular_speed": ("Top turn rate on a route, in rad/s.", 0.5, 6),
    "max_angular_acceleration": ("Top angular acceleration on a route, in rad/s^2.", 2, 30),
}
_SETTINGS: _Table = {
    "clearance": ("Gap that paths keep between the robot's rim and obstacles, in m.", 0.01, 1),
    "cmd_vel_timeout": ("The wheels stop after this long without cmd_vel, in s.", 0.05, 60),
}


def floor_parameter(node: Node) -> Floor | None:
    path = text_parameter(node, "floor", "", "Path of the floor's YAML file. Empty for none.")
    return load_floor(Path(path)) if path else None


def wheel_slip_parameter(node: Node) -> float:
    return number_parameter(node, "wheel_slip", Drivetrain.wheel_slip, *_DRIVETRAIN["wheel_slip"])


def line_parameters(node: Node) -> tuple[str, int]:
    port = text_parameter(node, "port", "", "The robot's serial device, such as /dev/ttyUSB0.")
    if not port:
        raise InputError("parameter port: is needed, as in --ros-args -p port:=/dev/ttyUSB0")
    rates = ", ".join(map(str, BAUD_RATES))
    description = f"The rate that the robot's mode wheel is set to: one of {rates}."
    baud = integer_parameter(
        node, "baud", DEFAULT_BAUD, description, min(BAUD_RATES), max(BAUD_RATES)
    )
    if baud not in BAUD_RATES:
        raise InputError(f"parameter baud: expected one of {rates}, not {baud}")
    return port, baud


def settings_parameters(node: Node) -> Settings:
    return Settings(
        Drivetrain(**_numbers(node, _DRIVETRAIN, Drivetrain())),
        Limits(**_numbers(node, _LIMITS, Limits())),
        Infrared(),
        **_numbers(node, _SETTINGS, Settings()),
    )


def _numbers(node: Node, table: _Table, defaults: object) -> dict[str, Any]:
    return {
        name: number_parameter(node, name, getattr(defaults, name), *row)
        for name, row in table.items()
    }
