"""The parameters for what is wrong with the simulated robot, its line and its camera."""

from collections.abc import Sequence
from typing import Any

from gwo_scheduler.ros.common.parameters import FLAG, Rule, Table, number

Disc = tuple[float, float, float]  # x, y and radius

_SHARE = number(0, 1)
_ERROR = number(0, 0.2)
FLAWS: Table = {
    "wheel_mismatch": ("How much the wheels' sizes differ, as a share.", _ERROR),
    "wheel_separation_error": ("How far the wheel base is off, as a share.", _ERROR),
    "pulse_length_error": ("How far the pulse length is off, as a share.", _ERROR),
    "motor_lag": ("Time constant of a wheel's speed, in s.", number(0, 1)),
    "infrared_noise": ("Standard deviation of a faint reading.", number(0, 200)),
    "infrared_floor_spread": ("The most that a sensor's floor is off.", number(0, 200)),
    "infrared_gain_spread": ("The most that a sensor's gain is off, as a share.", _SHARE),
    "infrared_position_spread": ("The most that a sensor is misplaced, in m.", number(0, 0.005)),
    "infrared_angle_spread": ("The most that a sensor is turned, in rad.", number(0, 0.5)),
    "wall_brightness_spread": ("The most that a wall's brightness is off, as a share.", _SHARE),
}
FAULTS: Table = {
    "damaged": ("Share of replies that suffer any one of the next seven faults.", _SHARE),
    "missing": ("Share of replies that never come.", _SHARE),
    "late": ("Share of replies that are late.", _SHARE),
    "split": ("Share of replies that come in two pieces.", _SHARE),
    "garbled": ("Share of replies with a wrong byte.", _SHARE),
    "changed_digit": ("Share of replies with a wrong digit.", _SHARE),
    "lost_byte": ("Share of replies that lack a byte.", _SHARE),
    "stale_bytes": ("Share of replies with noise ahead of them.", _SHARE),
    "changed_request": ("Share of requests that arrive with a wrong digit.", _SHARE),
    "lateness": ("How late a late reply is, in real seconds.", number(0, 60)),
    "cut": ("No byte passes either way.", FLAG),
    "unplugged": ("The device is gone.", FLAG),
}
CAMERA: Table = {
    "rate": ("Poses a second on external_pose. 0 for no camera.", number(0, 20)),
    "position_noise": ("Standard deviation of x and of y, in m.", number(0, 1)),
    "heading_noise": ("Standard deviation of the heading, in rad.", number(0, 3)),
    "delay": ("From a pose's stamp to its publishing, in s.", number(0, 60)),
    "outliers": ("Share of poses that are far off.", _SHARE),
    "dropouts": ("Share of poses that never come.", _SHARE),
}


def _discs(value: Any) -> list[Disc] | None:
    if isinstance(value, str) or not isinstance(value, Sequence) or len(value) % 3:
        return None
    if None in map(number(-1000, 1000).convert, value) or min(value[2::3], default=1) <= 0:
        return None
    return [
        (float(value[i]), float(value[i + 1]), float(value[i + 2])) for i in range(0, len(value), 3)
    ]


DISCS = Rule("a list of x, y and a positive radius for each, in m", _discs)
