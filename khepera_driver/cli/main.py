"""The command's entry: its subcommands."""

from collections.abc import Sequence

from khepera_driver.cli import calibrate, probe
from khepera_driver.cli.subcommands import run_subcommand

_COMMANDS = {
    "probe": (probe, "find the baud rate, and show the robot's versions, sensors and gripper"),
    "calibrate": (calibrate, "measure the wheels and sensors, and write the driver's parameters"),
}


def main(words: Sequence[str] | None = None) -> int:
    description = "Checks and calibrates a Khepera II. The driver must not be running."
    return run_subcommand("khepera", description, _COMMANDS, words)
