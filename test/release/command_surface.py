"""Describes each program's commands and flags, from the parser that it builds."""

import argparse
import pkgutil
import runpy
import shutil
from functools import partial
from pathlib import PurePath
from unittest import mock

_CONSOLE_SCRIPTS = {
    "gwo-scheduler": "gwo_scheduler.cli.main:main",
    "khepera": "khepera_driver.cli.main:main",
}
_NODES = ("scheduler_node", "driver_node", "simulator_node", "machine_node", "nav2_node")


class _Caught(BaseException):
    """Carries the parser out of its program, before that does any work."""


def read():
    starts = {name: pkgutil.resolve_name(entry) for name, entry in _CONSOLE_SCRIPTS.items()}
    for name in filter(shutil.which, _NODES):
        starts[name] = partial(runpy.run_path, shutil.which(name), run_name="__main__")
    return {name: _describe(_parser_of(start)) for name, start in starts.items()}


def _parser_of(start):
    def catch(parser, *_, **__):
        raise _Caught(parser)

    with mock.patch.object(argparse.ArgumentParser, "parse_known_args", catch):
        try:
            start()
        except _Caught as caught:
            return caught.args[0]
    raise AssertionError("the program parsed no arguments")


def _describe(parser):
    found = {"positional": [], "required": [], "flags": {}}
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            found["commands"] = {name: _describe(sub) for name, sub in action.choices.items()}
        elif not isinstance(action, argparse._HelpAction):
            names = action.option_strings or [action.metavar or action.dest]
            if action.option_strings:
                found["flags"] |= dict.fromkeys(names, _describe_flag(parser, action))
            else:
                found["positional"] += names
            if action.required:
                found["required"].append(names[0])
    return found


def _describe_flag(parser, action):
    default = parser.get_default(action.dest)
    found = {
        "values": 1 if action.nargs is None else action.nargs,
        "default": str(default) if isinstance(default, PurePath) else default,
    }
    if isinstance(action, argparse._AppendAction):
        found["repeats"] = True
    if action.choices:
        found["choices"] = list(action.choices)
    elif action.type and not _takes(action.type, "word"):
        found["numbers"] = {"choices": [text for text in ("3", "3.5") if _takes(action.type, text)]}
    return found


def _takes(convert, text):
    try:
        convert(text)
    except (ValueError, argparse.ArgumentTypeError):
        return False
    return True
