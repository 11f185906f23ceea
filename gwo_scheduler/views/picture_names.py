"""Picture files' names, checked without importing Matplotlib."""

from pathlib import Path

from gwo_scheduler.documents.errors import InputError

_FORMATS = ("png", "svg", "pdf", "jpg", "jpeg")


def picture_format(path: Path) -> str:
    ending = path.suffix[1:].lower() or "png"
    if ending not in _FORMATS:
        raise InputError(f"{path}: a picture's name must end in one of .{', .'.join(_FORMATS)}")
    return ending
