"""Describes the launch arguments, from the file's tables, as CI has no launch_ros to run it."""

import ast

from support import ROOT

_FILE = ROOT / "launch/cell.launch.py"


def read():
    tree = ast.parse(_FILE.read_text(encoding="utf-8"))
    tree.body = [statement for statement in tree.body if not _needs_launch(statement)]
    names = {}
    exec(compile(tree, _FILE, "exec"), names)
    free = {name: {"default": default} for name, default, _ in names["_ARGUMENTS"]}
    return free | {
        name: {"default": values[0], "choices": list(values)}
        for name, values, _ in names["_CHOICES"]
    }


def _needs_launch(statement):
    if isinstance(statement, ast.ImportFrom):
        return statement.module.startswith("launch")
    if isinstance(statement, ast.Import):
        return statement.names[0].name.startswith("launch")
    return isinstance(statement, ast.FunctionDef | ast.ClassDef)
