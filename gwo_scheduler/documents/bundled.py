"""Where the cells, floors and robots that ship with the package are."""

import os
from pathlib import Path

from gwo_scheduler.documents.errors import InputError, nearest


def config_folder() -> Path:
    return _shared_folder() / "config"


def resource_folder() -> Path:
    return _shared_folder() / "resource"


def _shared_folder() -> Path:
    """In a wheel, a checkout or a colcon install. ROS's marker file tells which."""
    package = Path(__file__).resolve().parents[1]
    in_colcon_prefix = [prefix / "share/gwo_scheduler" for prefix in package.parents]
    for folder in (package, package.parent, *in_colcon_prefix):
        if (folder / "resource/gwo_scheduler").is_file():
            return folder
    raise FileNotFoundError(f"the install at {package} lacks its resource folder")


def bundled_cells() -> dict[str, Path]:
    return {path.stem: path for path in sorted((config_folder() / "cells").glob("*.yaml"))}


def find_cell(name: str | Path) -> Path:
    """The file of that name, or else the bundled cell of that name."""
    path, bundled = Path(os.path.expanduser(name)), bundled_cells()
    if os.path.isfile(path):
        return path
    if str(name) in bundled:
        return bundled[str(name)]
    is_bare = str(name) == path.name and not os.path.lexists(path)
    if is_bare and not path.suffix and (close := nearest(path.name, bundled, likeness=0.75)):
        raise InputError(f"{name}: is neither a file nor a bundled cell; did you mean {close!r}?")
    return path
