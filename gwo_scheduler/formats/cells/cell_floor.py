"""The floor that a cell names. shapely is imported only once there is a floor to check."""

import os
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from gwo_scheduler.documents.bundled import config_folder
from gwo_scheduler.documents.errors import MAX_FAULTS, Faults, InputError, nearest, suggest
from gwo_scheduler.documents.files import real_path
from gwo_scheduler.documents.yaml_entry import Entry, parse_yaml
from gwo_scheduler.floor.errors import RouteError
from gwo_scheduler.floor.robot import Robot
from gwo_scheduler.formats.cell_robot import robot_from
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.travel_matrix import Times
from gwo_scheduler.model.cell import Cell

if TYPE_CHECKING:
    from gwo_scheduler.floor.floor import Floor

MAX_TIMED_STATIONS = 100  # a path is planned for each pair


def floor_of(cell: Cell) -> "Floor | None":
    """Raises InputError."""
    from gwo_scheduler.floor.floor_yaml import load_floor

    return load_floor(cell.floor, robot_from(cell.robot).radius) if cell.floor else None


def is_floor(top: Entry) -> bool:
    return not top.has_key("parts") and sum(map(top.has_key, ["table", "home", "stations"])) > 1


def open_floor(path: Path, reading: Reading) -> Entry:
    text = reading.open(path)
    if not isinstance(text, str):
        raise InputError(f"{path}: is a workbook, where a floor's YAML should be")
    return parse_yaml(text, path)


def open_if_floor(path: Path, reading: Reading) -> Entry | None:
    """None for any other kind of file."""
    text = reading.open(path)
    if not (isinstance(text, str) and re.search(r"""home["']? *:""", text.lower())):
        return None
    try:
        top = parse_yaml(text, path)
    except InputError:
        return None  # perhaps a table; if not, reading it as a cell gives this fault again
    return top if is_floor(top) else None


def read_reachable_floor(top: Entry, robot: Robot, used: Collection[str] | None = None) -> "Floor":
    """The robot must be able to reach the `used` stations, or else all."""
    from gwo_scheduler.floor.floor_yaml import read_floor

    return read_floor(top, robot.radius, robot.clearance, used)


def find_floor(entry: Entry, reading: Reading) -> Path:
    """A copy of a bundled cell still finds the bundled floor."""
    path, bundled = real_path(entry.file()), real_path(config_folder() / "cells" / entry.text())
    if not os.path.exists(path) and _is_bundled(bundled):
        reading.note(f"There is no {entry.file()}, so the floor is the bundled {bundled.name}.")
        return bundled
    return path


@dataclass(frozen=True)
class CellFloor:
    entry: Entry  # the cell's `floor`
    path: Path
    robot: Robot
    stations: Sequence[str]
    uses: Mapping[str, str]  # the place of each machine that only a routing table names

    def check(self, reading: Reading) -> None:
        """A floor that is absent or lacks a station only hinders driving, so that is a caution."""
        reading.files.append(self.path)
        if not os.path.exists(self.path):
            reading.cautions.append(self._absent())
        # The tests check the bundled ones, and `solve paper` starts sooner without shapely.
        elif not (_is_bundled(self.path) and _is_bundled(real_path(self.entry.path))):
            top = open_floor(self.path, reading)
            reading.cautions += self._lacking(top)
            read_reachable_floor(top, self.robot, set(self.stations))

    def times(self, reading: Reading) -> Times:
        if not os.path.exists(self.path):
            raise self._absent()
        top = open_floor(self.path, reading)
        with Faults() as faults:
            for fault in self._lacking(top):
                faults.add(fault)
            if len(self.stations) > MAX_TIMED_STATIONS:
                cause = f"gives the travel times of at most {MAX_TIMED_STATIONS} stations"
                raise self.entry.error(f"{cause}; list them under `travel`")
            floor = read_reachable_floor(top, self.robot, set(self.stations))
        if reading.faults or not self.stations:
            return {}  # planning the paths would only delay the faults' report
        from gwo_scheduler.floor.travel_times import TravelTimes

        try:
            return TravelTimes(floor, self.robot).matrix(self.stations)
        except RouteError as error:
            raise self.entry.error(f"no travel time {error}") from None

    def _absent(self) -> InputError:
        return self.entry.error(f"there is no file {self.path}")

    def _lacking(self, top: Entry) -> list[InputError]:
        listing = top.value_of("stations")
        if listing is None or not listing.is_mapping:
            return []  # reading the floor reports that
        names = dict.fromkeys(name.text() for name, _ in listing.pairs(Faults()))
        spare = [name for name in names if name not in self.stations]
        errors = []
        for name in [name for name in self.stations if name not in names][:MAX_FAULTS]:
            if name in self.uses:
                cause = f"unknown machine {name!r}, which {self.path} has no station for"
                errors.append(InputError(f"{self.uses[name]}: {cause}; {suggest(name, names)}"))
            else:
                close = nearest(name, spare)
                hint = f"; is its {close!r} meant to be {name!r}?" if close else ""
                errors.append(self.entry.error(f"{self.path} lacks {name}{hint}"))
        return errors


def _is_bundled(path: Path) -> bool:
    return any(real_path(each) == path for each in config_folder().glob("*/*.yaml"))
