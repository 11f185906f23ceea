"""The scheduler's parameters for carrying runs out."""

import os
import secrets
import tempfile
import time
from pathlib import Path

from rcl_interfaces.msg import ParameterDescriptor
from rclpy.logging import get_logging_directory
from rclpy.node import Node

from gwo_scheduler.dispatch.options import Options, read_incidents
from gwo_scheduler.documents.errors import InputError, suggest
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.limits import MAX_TIME
from gwo_scheduler.ros.common.parameters import number_parameter, text_parameter

_MACHINES = ("timed", "commanded")
_TIMES = {
    "driver_timeout": "How long a plan waits for the driver, in s.",
    "standstill_timeout": "How long the robot may stand when it should drive, in s.",
    "replan_margin": "How far a run may fall behind before it is replanned, in s.",
    "machine_timeout": "How long past its planned end a machine's report is waited for, in s.",
    "repair_timeout": "How long a run with nothing else to do waits for a repair, in s.",
}


def run_options(node: Node, cell: Cell) -> Options:
    machines = text_parameter(node, "machines", "timed", "timed, or commanded over ROS.")
    if machines not in _MACHINES:
        raise InputError(
            f"parameter machines: {machines!r} is unknown; {suggest(machines, _MACHINES)}"
        )
    times = {
        name: number_parameter(node, name, getattr(Options, name), description, 0.1, MAX_TIME)
        for name, description in _TIMES.items()
    }
    incidents = read_incidents(
        cell,
        _words(node, "breakdowns", "To rehearse in each run, such as M6@12 or M6@12+30."),
        _words(
            node, "orders", "To rehearse in each run, such as P2@20 or P2@20,quantity=5,due=90."
        ),
    )
    return Options(commanded=machines == "commanded", incidents=incidents, **times)


def run_log_parameter(node: Node) -> Path:
    description = "The file that runs are logged to, and resumed from. Empty for a new one."
    if name := text_parameter(node, "run_log", "", description):
        return Path(name).expanduser().absolute()
    folder = Path(get_logging_directory())
    if not os.access(next(each for each in (folder, *folder.parents) if each.exists()), os.W_OK):
        folder = Path(tempfile.gettempdir())
    return folder / f"run-{time.strftime('%Y-%m-%d-%H-%M-%S')}-{secrets.token_hex(3)}.jsonl"


def _words(node: Node, name: str, description: str) -> list[str]:
    descriptor = ParameterDescriptor(description=description, read_only=True, dynamic_typing=True)
    value = node.declare_parameter(name, "", descriptor).value
    words = value if isinstance(value, list) else [value] if value else []
    if not all(isinstance(word, str) for word in words):
        raise InputError(f"parameter {name}: expected text or a list of texts, not {value!r}")
    return words
