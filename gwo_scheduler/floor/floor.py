"""The floor: its outline, its stations and its obstacles."""

from collections.abc import Mapping
from dataclasses import dataclass

import shapely

from gwo_scheduler.floor.geometry import Outline, Pose

ENDLESS_PLANE = shapely.box(-1e6, -1e6, 1e6, 1e6)  # the open area where there is no floor


@dataclass(frozen=True)
class Station:
    pose: Pose  # where the robot stops
    footprint: Outline  # the machine, which is an obstacle too


@dataclass(frozen=True)
class Floor:
    """In the `map` frame, in metres and radians."""

    boundary: Outline
    home: Pose
    stations: Mapping[str, Station]
    obstacles: tuple[Outline, ...] = ()

    @property
    def solids(self) -> tuple[Outline, ...]:
        """Everything on the table that the robot must not touch."""
        return (*(station.footprint for station in self.stations.values()), *self.obstacles)

    def open_area(self) -> shapely.Geometry:
        """The table less everything that stands on it."""
        solids = shapely.union_all([shapely.Polygon(outline) for outline in self.solids])
        return shapely.difference(shapely.Polygon(self.boundary), solids)
