"""A calibration as a ROS parameter file for the driver. docs/calibration.md describes it."""

import yaml

from khepera_driver.calibration.results import Calibration

FORMAT = 1

_HEADER = "# Written by `khepera calibrate`. Give it to driver_node with --params-file.\n"
_DRIVETRAIN = ("pulse_length", "wheel_ratio", "wheel_separation")
_PER_SENSOR = ("floors", "gains", "xs", "ys", "angles")
_INFRARED = ("falloff", "depth", "obliquity", "noise", "floor_error", "gain_error")


def parameter_file(calibration: Calibration) -> str:
    """It holds only what was measured, for a node of any name in any namespace."""
    drivetrain, infrared = calibration.drivetrain, calibration.infrared
    sizes = [*_DRIVETRAIN, *(f"{name}_error" for name in _DRIVETRAIN)]
    parameters = {
        "calibration_format": FORMAT,
        **{name: _rounded(getattr(drivetrain, name)) for name in sizes},
        **{f"infrared_{n}": list(map(_rounded, getattr(infrared, n))) for n in _PER_SENSOR},
        **{f"infrared_{name}": _rounded(getattr(infrared, name)) for name in _INFRARED},
    }
    document = {"/**": {"ros__parameters": parameters}}
    return _HEADER + yaml.safe_dump(document, sort_keys=False, default_flow_style=None, width=120)


def _rounded(value: float) -> float:
    """Always a float, as ROS refuses a list that mixes floats with integers."""
    return float(f"{value:.6g}")
