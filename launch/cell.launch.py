"""Starts a cell: the scheduler, the driver, the simulator unless a port is given, and RViz."""

from collections.abc import Callable
from typing import TypeVar

from ament_index_python.resources import has_resource
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, LogInfo, OpaqueFunction, Shutdown
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from gwo_scheduler.formats.bundled import config_folder
from gwo_scheduler.ros.bringup import PACKAGE, REMAPPINGS, SCHEDULER, describe_nodes
from khepera_driver.documents.errors import InputError
from khepera_driver.protocol.khepera import DEFAULT_BAUD

Number = TypeVar("Number", int, float)

_ARGUMENTS = (
    ("cell", "paper", "A cell's YAML file, or the name of a bundled cell."),
    ("port", "", "The robot's serial device, such as /dev/ttyUSB0. Empty for the simulator."),
    ("baud", str(DEFAULT_BAUD), "The serial line's rate, as set on the robot's mode wheel."),
    ("namespace", "", "The namespace of every node, topic and action."),
    ("speed", "1.0", "Simulated seconds per real second. It has no effect with a port."),
)


def generate_launch_description() -> LaunchDescription:
    arguments = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, default, description in _ARGUMENTS
    ]
    rviz = DeclareLaunchArgument(
        "rviz",
        default_value="false",
        choices=["true", "false", "True", "False"],
        description="Also start RViz with a view of the cell.",
    )
    return LaunchDescription([*arguments, rviz, OpaqueFunction(function=_start)])


def _start(context: LaunchContext) -> list[Action]:
    given = context.launch_configurations
    nodes = describe_nodes(
        given["cell"],
        port=given["port"],
        baud=_number(int, "baud", given["baud"]),
        speed=_number(float, "speed", given["speed"]),
    )
    shared = {"namespace": given["namespace"] or None, "remappings": REMAPPINGS, "output": "screen"}
    actions: list[Action] = [
        Node(
            package=PACKAGE,
            executable=node.executable,
            # Typed, or a file named 1 would arrive as a number.
            parameters=[
                {k: ParameterValue(v, value_type=type(v)) for k, v in node.parameters.items()}
            ],
            # Without the scheduler nobody would stop the robot. It outlives the others, to answer.
            on_exit=Shutdown() if node.executable == SCHEDULER else None,
            **shared,
        )
        for node in nodes
    ]
    if given["rviz"].lower() == "false":
        return actions
    if not has_resource("packages", "rviz2"):
        advice = "sudo apt install ros-$ROS_DISTRO-rviz2"
        return [LogInfo(msg=f"RViz is not installed, so the cell runs without: {advice}"), *actions]
    rviz = Node(
        package="rviz2",
        executable="rviz2",
        arguments=["-d", str(config_folder() / "cell.rviz")],
        parameters=[{"use_sim_time": not given["port"]}],
        **shared,
    )
    return [*actions, rviz]


def _number(kind: Callable[[str], Number], name: str, text: str) -> Number:
    try:
        return kind(text)
    except ValueError:
        wanted = "a whole number" if kind is int else "a number"
        raise InputError(f"{name}: expected {wanted}, not {text!r}") from None
