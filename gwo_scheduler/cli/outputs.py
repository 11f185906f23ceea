"""Output files, checked before any work is spent on them."""

import argparse
import json
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from gwo_scheduler.formats.bundled import find_cell
from gwo_scheduler.plots.files import picture_format
from khepera_driver.documents.errors import InputError
from khepera_driver.documents.files import real_path, require_writable, write_whole


def require_outputs(
    arguments: argparse.Namespace,
    picture: Path | None,
    table: Path | None = None,
    inputs: Iterable[Path] = (),
) -> None:
    """They and `--json` must be writable, and replace neither FILE, `inputs` nor each other."""
    taken = {real_path(path) for path in (find_cell(arguments.file), *inputs)}
    if picture:
        picture_format(picture)
    document = None if arguments.json in (None, "-") else Path(arguments.json)
    for path in filter(None, [document, table, picture]):
        if real_path(path) in taken:
            raise InputError(f"{path}: would be overwritten, but this command already uses it")
        taken.add(real_path(path))
        require_writable(path)


def write_json(arguments: argparse.Namespace, document: dict[str, Any]) -> None:
    """To the file or the standard output that `--json` names, if any."""
    text = json.dumps(document, indent=1) + "\n"
    if arguments.json == "-":
        sys.stdout.write(text)
    elif arguments.json is not None:
        write_whole(Path(arguments.json), text.encode())
