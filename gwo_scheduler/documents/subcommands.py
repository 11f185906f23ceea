"""Runs a program's subcommand, and turns its errors into a message and an exit status."""

import argparse
import io
import os
import sys
from collections.abc import Mapping, Sequence
from types import ModuleType

from gwo_scheduler.documents.errors import InputError, printable


def run_subcommand(
    program: str,
    description: str,
    commands: Mapping[str, tuple[ModuleType, str]],
    words: Sequence[str] | None,
    failures: tuple[type[Exception], ...] = (),
) -> int:
    """Each command is a module with `add_arguments` and `run`, and its purpose.

    `failures` are the errors that mean failed work, rather than bad input.
    """
    parser = argparse.ArgumentParser(
        prog=program,
        description=description,
        epilog="Exit status: 0 done, 1 the work failed, 2 bad input or usage.",
    )
    parsers = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")
    for name, (module, purpose) in commands.items():
        # An abbreviation that works today could be made ambiguous by tomorrow's flag.
        command = parsers.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    arguments = parser.parse_args(words)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # its encoding may lack a name's letters
    expected: tuple[type[Exception], ...] = (InputError, *failures)
    try:
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except expected as error:
        for line in printable(str(error)).splitlines():
            print(f"error: {line}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:
        # The reader, such as `head`, has left. Python would fail again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return status
