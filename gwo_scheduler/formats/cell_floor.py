"""The floor that a cell names. shapely is imported only once there is a floor to check."""

import os
import re
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from gwo_scheduler.formats.bundled import config_folder
from gwo_scheduler.formats.floor_travel import Robot
from gwo_scheduler.formats.reading import Reading
from khepera_driver.documents.errors import InputError, nearest
from khepera_driver.documents.files import real_path
from khepera_driver.documents.yaml_entry import Entry, parse_yaml

if TYPE_CHECKING:
    from khepera_driver.navigation.floor import Floor


def is_floor(top: Entry) -> bool:
    return not top.has_key("parts") and sum(map(top.has_key, ["table", "home", "stations"])) > 1


def read_lone_floor(path: Path, reading: Reading) -> "Floor | None":
    """The floor in this file, with all its stations in reach. None for any other kind of file."""
    text = reading.open(path)
    if not (isinstance(text, str) and re.search(r"""(?i)\bhome["']? *:""", text)):
        return None
    try:
        top = parse_yaml(text, path)
    except InputError:
        return None  # perhaps a table; if not, reading it as a cell gives this fault again
    return _read(top, {}, None) if is_floor(top) else None


def find_floor(entry: Entry, reading: Reading) -> Path:
    """A copy of a bundled cell still finds the bundled floor."""
    path, bundled = real_path(entry.file()), real_path(config_folder() / "cells" / entry.text())
    if not os.path.exists(path) and _is_bundled(bundled):
        reading.note(f"There is no {entry.file()}, so the floor is the bundled {bundled.name}.")
        return bundled
    return path


def check_floor(
    entry: Entry, path: Path, robot: Robot, stations: Sequence[str], reading: Reading
) -> None:
    """A floor that is absent or lacks a station only hinders driving, so that is a caution."""
    reading.files.append(path)
    if not os.path.exists(path):
        reading.cautions.append(entry.error(f"there is no file {path}"))
        return
    if _is_bundled(path) and _is_bundled(real_path(entry.path)):
        return  # the tests check those, and `solve paper` starts sooner without shapely
    text = reading.open(path)
    if not isinstance(text, str):
        raise entry.error(f"{path} is a workbook, where a floor's YAML should be")
    floor = _read(parse_yaml(text, path), robot, set(stations))
    for name in stations:
        if name not in floor.stations:
            close = nearest(name, floor.stations.keys() - stations)
            hint = f"; is its {close!r} meant to be {name!r}?" if close else ""
            reading.cautions.append(entry.error(f"{path} lacks {name}{hint}"))


def _read(top: Entry, robot: Robot, used: Collection[str] | None) -> "Floor":
    from khepera_driver.navigation.driver import Settings
    from khepera_driver.navigation.floor_yaml import read_floor

    return read_floor(top, robot.get("clearance", Settings.clearance), used)


def _is_bundled(path: Path) -> bool:
    return any(real_path(each) == path for each in config_folder().glob("*/*.yaml"))
