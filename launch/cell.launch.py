"""Starts a cell: the scheduler, the nodes that drive its robot, and RViz."""

import itertools
import secrets
import signal
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from ament_index_python.resources import has_resource
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, LogInfo, OpaqueFunction, Shutdown
from launch.events.process import ProcessExited
from launch.logging import launch_config
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.formats.cells.cell_floor import floor_of
from gwo_scheduler.formats.cells.load_cell import load_cell
from gwo_scheduler.ros.bringup import (
    BACKENDS,
    PACKAGE,
    REMAPPINGS,
    SIMULATOR,
    NodeDescription,
    describe_nodes,
)
from gwo_scheduler.ros.rviz.framed_config import framed_config
from khepera_driver.protocol.khepera import DEFAULT_BAUD

Number = TypeVar("Number", int, float)

_ARGUMENTS = (
    ("cell", "paper", "A cell's YAML file, or the name of a bundled cell."),
    ("port", "", "The Khepera's serial device, such as /dev/ttyUSB0. Empty for the simulator."),
    ("baud", str(DEFAULT_BAUD), "The serial line's rate, as set on the robot's mode wheel."),
    ("calibration", "", "A parameter file from `khepera calibrate`, for the driver."),
    ("nav2_parameters", "", "A parameter file for nav2_node."),
    ("scheduler_parameters", "", "A parameter file for scheduler_node."),
    ("namespace", "", "The namespace of every node, topic and action, and of Nav2."),
    ("speed", "1.0", "Simulated seconds per real second, in the Khepera's simulator."),
    ("run_log", "", "The file to log events to, and to resume from. Empty for a new one."),
)
_FLAG = ("false", "true", "False", "True")
# The first choice is the default.
_CHOICES = (
    ("backend", BACKENDS, "What drives the robot."),
    ("machines", ("timed", "commanded"), "Whether operations end on time, or on a report."),
    ("use_sim_time", _FLAG, "Follow /clock from a simulator such as Gazebo."),
    ("rviz", _FLAG, "Also start RViz with a view of the cell."),
)

_RESTARTS = 3
_REQUESTS_TO_END = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT)


def generate_launch_description() -> LaunchDescription:
    arguments = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, default, description in _ARGUMENTS
    ]
    choices = [
        DeclareLaunchArgument(name, default_value=values[0], choices=values, description=text)
        for name, values, text in _CHOICES
    ]
    return LaunchDescription([*arguments, *choices, OpaqueFunction(function=_start)])


def _start(context: LaunchContext) -> list[Action]:
    given = context.launch_configurations
    # One launch may include several cells.
    new_log = Path(launch_config.log_dir, f"run-{secrets.token_hex(4)}.jsonl")
    run_log = str(Path(given["run_log"] or new_log).expanduser().absolute())
    scheduler, *robot = describe_nodes(
        given["cell"],
        backend=given["backend"],
        port=given["port"],
        baud=_number(int, "baud", given["baud"]),
        speed=_number(float, "speed", given["speed"]),
        use_sim_time=given["use_sim_time"].lower() == "true",
        calibration=given["calibration"],
        nav2_parameters=given["nav2_parameters"],
        scheduler_parameters=given["scheduler_parameters"],
        scheduler={"machines": given["machines"], "run_log": run_log},
    )
    has_own_clock = any(node.executable == SIMULATOR for node in robot)
    shared = {
        "namespace": given["namespace"] or None,
        "remappings": REMAPPINGS if has_own_clock else None,
        "output": "screen",
    }
    actions = [
        LogInfo(msg=f"The run log is {run_log}"),
        _scheduler(scheduler, shared),
        *(_node(node, **shared) for node in robot),
    ]
    if given["rviz"].lower() == "true":
        actions.append(_rviz(given["cell"], bool(scheduler.parameters["use_sim_time"]), shared))
    return actions


def _node(node: NodeDescription, **options: Any) -> Node:
    # Typed, or a file named 1 would arrive as a number.
    typed = {k: ParameterValue(v, value_type=type(v)) for k, v in node.parameters.items()}
    files = [node.parameter_file] if node.parameter_file else []
    return Node(package=PACKAGE, executable=node.executable, parameters=[typed, *files], **options)


def _scheduler(node: NodeDescription, shared: dict[str, Any]) -> Node:
    """Killed, it starts again and resumes from its log. Any other end of it ends the launch."""
    ends = itertools.count(1)

    def on_exit(event: ProcessExited, _: LaunchContext) -> Action:
        was_killed = event.returncode < 0 and -event.returncode not in _REQUESTS_TO_END
        if was_killed and (restart := next(ends)) <= _RESTARTS:
            return LogInfo(msg=f"The scheduler was killed: restart {restart} of {_RESTARTS}")
        return Shutdown(reason="the scheduler has ended")

    # A shutdown within the delay calls the respawn off.
    return _node(node, on_exit=on_exit, respawn=True, respawn_delay=1.0, **shared)


def _rviz(cell: str, use_sim_time: bool, shared: dict[str, Any]) -> Action:
    if not has_resource("packages", "rviz2"):
        advice = "sudo apt install ros-$ROS_DISTRO-rviz2"
        return LogInfo(msg=f"RViz is not installed, so the cell runs without: {advice}")
    config = Path(launch_config.log_dir, f"cell-{secrets.token_hex(4)}.rviz")
    config.write_text(framed_config(floor_of(load_cell(cell))), encoding="utf-8")
    return Node(
        package="rviz2",
        executable="rviz2",
        arguments=["-d", str(config)],
        parameters=[{"use_sim_time": use_sim_time}],
        **shared,
    )


def _number(kind: Callable[[str], Number], name: str, text: str) -> Number:
    try:
        return kind(text)
    except ValueError:
        wanted = "a whole number" if kind is int else "a number"
        raise InputError(f"{name}: expected {wanted}, not {text!r}") from None
