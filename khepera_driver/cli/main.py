"""The command's entry: subcommands and exit statuses."""

import argparse
import os
import sys
from collections.abc import Sequence

from khepera_driver.cli import calibrate, probe
from khepera_driver.documents.errors import InputError, printable
from khepera_driver.protocol.errors import LinkError

_COMMANDS = {
    "probe": (probe, "find the baud rate, and show the robot's versions, sensors and gripper"),
    "calibrate": (calibrate, "measure the wheels and sensors, and write the driver's parameters"),
}


def main(words: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="khepera",
        description="Checks and calibrates a Khepera II. The driver must not be running.",
        epilog="Exit status: 0 done, 1 the work failed, 2 bad input or usage.",
    )
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")
    for name, (module, purpose) in _COMMANDS.items():
        command = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    arguments = parser.parse_args(words)
    try:
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except (InputError, LinkError) as error:
        for line in printable(str(error)).splitlines():
            print(f"error: {line}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:
        # The reader has left, and Python would fail again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return status
