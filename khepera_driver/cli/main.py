"""The command's entry: its subcommands."""

from collections.abc import Sequence

from gwo_scheduler.documents.subcommands import run_subcommand
from khepera_driver.cli import calibrate, probe
from khepera_driver.protocol.errors import LinkError

_COMMANDS = {
    "probe": (probe, "find the baud rate, and show the robot's versions, sensors and gripper"),
    "calibrate": (calibrate, "measure the wheels and sensors, and write the driver's parameters"),
}


def main(words: Sequence[str] | None = None) -> int:
    description = "Checks and calibrates a Khepera II. The driver must not be running."
    return run_subcommand("khepera", description, _COMMANDS, words, failures=(LinkError,))
