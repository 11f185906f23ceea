"""The parameters that describe the robot and its floor. The defaults are the dataclasses' own."""

import math

from rclpy.node import Node

from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.ros.common.parameters import (
    FLAG,
    Rule,
    Table,
    integer,
    number,
    numbers,
    parameter,
    table_parameters,
    text_parameter,
)
from khepera_driver.localisation.drivetrain import Drivetrain
from khepera_driver.localisation.infrared import SENSORS, Infrared
from khepera_driver.motion.gripping import GripperSettings
from khepera_driver.motion.settings import Settings
from khepera_driver.protocol.khepera import DEFAULT_BAUD
from khepera_driver.protocol.wire import BAUD_RATES, MAX_READING
from khepera_driver.size_and_limits import KHEPERA, ROBOT_RADIUS

WHEEL_SLIP = ("Standard deviation of a wheel's slip over 1 m of travel, in m.", number(0, 0.05))

_CALIBRATION_FORMAT = Rule("1; calibrate again with this version", integer(1, 1).convert)
_ROUTE = {name: number(*bounds) for name, bounds in KHEPERA.ranges.items()}
_SHARE = number(0, 0.1)
_POSITIONS = numbers(SENSORS, -ROBOT_RADIUS, ROBOT_RADIUS)
_DRIVETRAIN: Table = {
    "wheel_separation": ("Distance between the wheels, in m.", number(0.04, 0.07)),
    "pulse_length": ("The wheels' mean travel per encoder pulse, in m.", number(0.00005, 0.00012)),
    "wheel_ratio": ("The right wheel's travel per pulse over the left's.", number(0.9, 1.1)),
    "wheel_slip": WHEEL_SLIP,
    "wheel_separation_error": ("Standard deviation of wheel_separation, as a share.", _SHARE),
    "pulse_length_error": ("Standard deviation of pulse_length, as a share.", _SHARE),
    "wheel_ratio_error": ("Standard deviation of wheel_ratio, as a share.", _SHARE),
}
_LIMITS: Table = {
    "max_linear_speed": ("Top speed on a route, in m/s.", _ROUTE["max_linear_speed"]),
    "max_linear_acceleration": (
        "Top acceleration on a route, in m/s^2.",
        _ROUTE["max_linear_acceleration"],
    ),
    "max_angular_speed": ("Top turn rate on a route, in rad/s.", _ROUTE["max_angular_speed"]),
    "max_angular_acceleration": (
        "Top angular acceleration on a route, in rad/s^2.",
        _ROUTE["max_angular_acceleration"],
    ),
}
_INFRARED: Table = {
    "xs": ("How far ahead of the centre each sensor sits, in m.", _POSITIONS),
    "ys": ("How far left of the centre each sensor sits, in m.", _POSITIONS),
    "angles": ("Where each sensor looks, in rad.", numbers(SENSORS, -math.tau, math.tau)),
    "floors": ("Each one's reading with nothing in sight.", numbers(SENSORS, -100, MAX_READING)),
    "gains": ("What a wall 20 mm from each sensor adds to that.", numbers(SENSORS, 1, 10_000)),
    "falloff": ("The signal falls as this power of distance + depth.", number(0.5, 8)),
    "depth": ("Added to a distance before that power is taken, in m.", number(0.0001, 0.05)),
    "obliquity": ("The signal falls as this power of the incidence's cosine.", number(0, 4)),
    "beam_width": ("A beam's whole angle, in rad.", number(0.01, 1.5)),
    "max_range": ("Anything further from a sensor counts as unseen, in m.", number(0.02, 0.09)),
    "noise": ("Standard deviation of one reading.", number(0.5, 200)),
    "floor_error": ("Standard deviation of the floors.", number(0, 500)),
    "gain_error": ("Standard deviation of the gains, as a share.", number(0, 2)),
}
_GRIPPER: Table = {
    "arm_up": ("The arm's position for driving.", integer(0, 255)),
    "arm_down": ("The arm's position for gripping.", integer(0, 255)),
    "part_threshold": ("The light barrier's least reading with a part.", integer(1, 255)),
}
_SETTINGS: Table = {
    "clearance": ("Gap that paths keep between the rim and obstacles, in m.", _ROUTE["clearance"]),
    "cmd_vel_timeout": ("The wheels stop after this long without cmd_vel, in s.", number(0.05, 60)),
    "max_uncertainty": ("A route ends if the 95% ellipse is longer, in m.", number(0.005, 100)),
    "obstacle_wait": ("Time to wait at an obstacle before going round, in s.", number(0, 3600)),
    "obstacle_memory": ("Time for which later legs avoid a seen obstacle, in s.", number(0, 86400)),
    "infrared_localisation": ("Correct the pose by the floor file's walls.", FLAG),
    "obstacle_detection": ("Stop for obstacles that are not in the floor file.", FLAG),
}


def baud_parameter(node: Node, default: int, description: str) -> int:
    rates = dict.fromkeys((*BAUD_RATES, default))
    rule: Rule[int] = Rule(
        f"one of {', '.join(map(str, rates))}",
        lambda value: value if type(value) is int and value in rates else None,
    )
    return parameter(node, "baud", default, description, rule)


def line_parameters(node: Node) -> tuple[str, int]:
    port = text_parameter(node, "port", "", "The robot's serial device, such as /dev/ttyUSB0.")
    if not port:
        raise InputError("parameter port: is needed, as in --ros-args -p port:=/dev/ttyUSB0")
    return port, baud_parameter(node, DEFAULT_BAUD, "The rate that the mode wheel is set to.")


def settings_parameters(node: Node) -> Settings:
    description = "The format of the file from `khepera calibrate`, which sets this."
    parameter(node, "calibration_format", 1, description, _CALIBRATION_FORMAT)
    parts = Settings(
        drivetrain=table_parameters(node, Drivetrain(), _DRIVETRAIN),
        limits=table_parameters(node, KHEPERA.limits, _LIMITS),
        infrared=table_parameters(node, Infrared(), _INFRARED, "infrared_"),
        gripper=table_parameters(node, GripperSettings(), _GRIPPER, "gripper_"),
    )
    return table_parameters(node, parts, _SETTINGS)
