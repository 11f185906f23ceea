"""Output files, checked before any work is spent on them."""

import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.documents.files import real_path, require_writable, write_each, write_whole
from gwo_scheduler.formats.schedules.schedule_json import json_text
from gwo_scheduler.formats.schedules.schedule_table import require_table_name
from gwo_scheduler.views.picture_names import picture_format


def require_outputs(
    inputs: Iterable[Path],
    *,
    document: str | None = None,
    table: Path | None = None,
    picture: Path | None = None,
) -> None:
    """They must be writable, and replace neither `inputs` nor each other."""
    if table:
        require_table_name(table)
    if picture:
        picture_format(picture)
    taken = set(map(real_path, inputs))
    document_file = None if document is None or document == "-" else Path(document)
    for path in filter(None, [document_file, table, picture]):
        if real_path(path) in taken:
            raise InputError(f"{path}: would be overwritten, but this command already uses it")
        taken.add(real_path(path))
        require_writable(path)


def write_outputs(
    files: Iterable[Callable[[], None]],
    json_target: str | None,
    document: dict[str, Any],
    print_text: Callable[[], None],
) -> None:
    """Standard output comes last, as its reader may stall. `json_target` is what --json names."""

    def save_json() -> None:
        if json_target is not None:
            write_whole(Path(json_target), json_text(document).encode())

    if json_target == "-":
        write_each(*files, lambda: sys.stdout.write(json_text(document)))
    else:
        write_each(*files, save_json, print_text)
