"""Runs a program's subcommand, and turns its errors into a message and an exit status."""

import argparse
import sys
from collections.abc import Mapping, Sequence
from types import ModuleType

from gwo_scheduler.documents.errors import InputError, printable
from gwo_scheduler.documents.standard_streams import QuietStream, quiet_streams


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
    with quiet_streams() as output:
        try:
            arguments = parser.parse_args(words)
        except SystemExit as end:  # after --help, or bad usage
            raise SystemExit(end.code or _output_status(output)) from None
        status = _run(arguments, (InputError, *failures))
        output.flush()
        return status or _output_status(output)


def _run(arguments: argparse.Namespace, expected: tuple[type[Exception], ...]) -> int:
    try:
        return int(arguments.run(arguments))
    except expected as error:
        for line in printable(str(error)).splitlines():
            print(f"error: {line}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return 130


def _output_status(output: QuietStream) -> int:
    output.flush()
    if output.failure is None:
        return 0
    if isinstance(output.failure, BrokenPipeError):  # its reader, such as `head`, has left
        return 141
    print(f"error: standard output can't be written: {output.failure.strerror}", file=sys.stderr)
    return 2
