"""A robot's size, limits and steering, as data. Each kind has a file in resource/robots."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cache

from gwo_scheduler.documents.bundled import resource_folder
from gwo_scheduler.documents.files import read_text
from gwo_scheduler.documents.yaml_entry import parse_yaml


@dataclass(frozen=True)
class Limits:
    max_linear_speed: float  # m/s
    max_linear_acceleration: float  # m/s²
    max_angular_speed: float  # rad/s
    max_angular_acceleration: float  # rad/s²


@dataclass(frozen=True)
class Steering:
    """How its driver follows a path, as far as that decides the time. In m, s and rad."""

    lookahead: float  # the least distance to the point that it aims at
    sharp_corner: float  # it stops and turns on the spot at anything sharper
    shortest_run: float  # between two such corners, that is driven at all
    arrival_tolerance: float  # of a leg
    end_tolerance: float  # of a run
    heading_tolerance: float  # of a turn
    braking_share: float  # of the acceleration limit; the rest makes up for lag
    curve_share: float  # of the angular limits; the rest is for steering
    closing_time: float  # the time constant with which the last bit closes
    stopping_time: float  # after each turn and run
    settling_time: float  # once in a leg
    speed_step: float  # of a wheel; 0 if its speed is not stepped
    wheel_separation: float


@dataclass(frozen=True)
class Robot:
    """A disc that can turn on the spot."""

    name: str  # of its kind
    radius: float  # m
    clearance: float  # m that its paths keep between the rim and anything else
    limits: Limits
    steering: Steering
    gripping_time: float  # s
    ranges: Mapping[str, tuple[float, float]]  # that its driver takes, of the limits and clearance

    def with_settings(self, settings: Mapping[str, float]) -> "Robot":
        """The keys are those of `ranges`."""
        limits = dict(settings)
        clearance = limits.pop("clearance", self.clearance)
        return replace(self, clearance=clearance, limits=replace(self.limits, **limits))


@cache
def robot_of_kind(kind: str) -> Robot:
    path = resource_folder() / "robots" / f"{kind}.yaml"
    top = parse_yaml(read_text(path), path).fields(
        ["name", "radius", "gripping_time", "settings", "steering"]
    )
    defaults, ranges = {}, {}
    for name, entry in top["settings"].fields([*_names(Limits), "clearance"]).items():
        defaults[name], least, most = (item.number(0) for item in entry.items())
        ranges[name] = (least, most)
    steering = top["steering"].fields(_names(Steering))
    return Robot(
        name=top["name"].text(),
        radius=top["radius"].number(0),
        clearance=defaults.pop("clearance"),
        limits=Limits(**defaults),
        steering=Steering(**{name: entry.number(0) for name, entry in steering.items()}),
        gripping_time=top["gripping_time"].number(0),
        ranges=ranges,
    )


def _names(kind: type[Limits | Steering]) -> list[str]:
    return [field.name for field in fields(kind)]
