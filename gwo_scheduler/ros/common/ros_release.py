"""Refuses ROS releases before Jazzy. It imports no ROS, so that it can be asked first."""

import os

from gwo_scheduler.documents.errors import InputError

# scripts/run and CMakeLists.txt have the same list. A name that isn't here may be a newer release.
TOO_OLD = (
    *("kinetic", "lunar", "melodic", "noetic"),
    *("ardent", "bouncy", "crystal", "dashing", "eloquent", "foxy", "galactic", "humble", "iron"),
)


def require_supported_ros() -> None:
    """Among other things, Humble ignores the setting that keeps a demo on this computer."""
    if (release := os.environ.get("ROS_DISTRO")) in TOO_OLD:
        raise InputError(f"ROS {release} is not supported: use ROS 2 Jazzy, Kilted or newer")
