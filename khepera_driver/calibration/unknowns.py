"""All that a calibration estimates, as one vector, with what is known of it beforehand."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from khepera_driver.localisation.drivetrain import Drivetrain
from khepera_driver.localisation.infrared import SENSORS, Infrared

Array = NDArray[np.float64]
Indices = NDArray[np.intp]

# The columns of each block. What must stay positive is the log of its ratio to the default.
PULSE, RATIO, SEPARATION, LATENCY, FALLOFF, DEPTH, OBLIQUITY = range(7)
FLOOR, GAIN, MOUNT_X, MOUNT_Y, ANGLE = range(5)
BRIGHTNESS, SHIFT, TILT = range(3)  # a side's shift and tilt from where the floor file has it

# Standard deviations beforehand, by column.
_SHARED_ERRORS = (0.04, 0.01, 0.05, 0.03, 0.17, 0.8, 0.6)
_SIDE_ERRORS = (0.12, 0.001, math.radians(0.7))
_POSE_STEPS = (0.01, 0.01, 0.1)  # a pose has no prior: these only set the solver's scale


class Unknowns:
    """`shared`, `sensors`, `sides` and `poses` are tables of indices into the vector."""

    def __init__(self, start: Infrared, sides: int, inspections: int) -> None:
        self._start = start
        shared = [(0.0, error) for error in _SHARED_ERRORS]
        sensors = [
            [(floor, 30.0), (0.0, 1.0), (x, 0.0015), (y, 0.0015), (angle, math.radians(8))]
            for floor, x, y, angle in zip(
                start.floors, start.xs, start.ys, start.angles, strict=True
            )
        ]
        rows = [
            *shared,
            *(entry for sensor in sensors for entry in sensor),
            *((0.0, error) for error in _SIDE_ERRORS * sides),
            *((0.0, step) for step in _POSE_STEPS * inspections),
        ]
        self.prior, self.spread = np.array(rows).T
        blocks = np.split(np.arange(len(rows)), np.cumsum([len(shared), 5 * SENSORS, 3 * sides]))
        self.shared: Indices = blocks[0]
        self.sensors: Indices = blocks[1].reshape(SENSORS, -1)
        self.sides: Indices = blocks[2].reshape(sides, 3)
        self.poses: Indices = blocks[3].reshape(inspections, 3)  # where each inspection began
        self.with_prior: Indices = np.concatenate(blocks[:3])

    def infrared(self, values: Array) -> Infrared:
        sensors = values[self.sensors].T
        return replace(
            self._start,
            floors=tuple(sensors[FLOOR].tolist()),
            gains=tuple((self._start.gains * np.exp(sensors[GAIN])).tolist()),
            xs=tuple(sensors[MOUNT_X].tolist()),
            ys=tuple(sensors[MOUNT_Y].tolist()),
            angles=tuple(sensors[ANGLE].tolist()),
            falloff=self._start.falloff * math.exp(values[FALLOFF]),
            depth=self._start.depth * math.exp(values[DEPTH]),
            obliquity=self._start.obliquity * math.exp(values[OBLIQUITY]),
        )


def drivetrain_of(values: Sequence[float] | Array) -> Drivetrain:
    return Drivetrain(
        pulse_length=Drivetrain.pulse_length * math.exp(values[PULSE]),
        wheel_ratio=math.exp(values[RATIO]),
        wheel_separation=Drivetrain.wheel_separation * math.exp(values[SEPARATION]),
    )
