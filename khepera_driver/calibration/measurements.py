"""The log as measurements: what a guess at the unknowns predicts, against what was read.

Points in the plane are complex numbers here.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.floor.geometry import Pose
from khepera_driver.calibration import unknowns as u
from khepera_driver.calibration.moves import Sample
from khepera_driver.calibration.targets import Target
from khepera_driver.calibration.unknowns import Array, Indices, Unknowns
from khepera_driver.localisation.infrared import REFERENCE_DISTANCE, SATURATED, SENSORS, Infrared

Points = NDArray[np.complex128]

_SIGHT = 0.09  # m from a sensor, beyond which a wall adds nothing
_EDGE_MARGIN = 0.006  # m: near a corner, a reading hangs on how much of the beam is caught
_STEEPEST = math.radians(50)
_CURVE_ERROR = 0.03  # of a reading, as a share of its signal
_SLIP = 0.0003  # m after a wheel has rolled 1 m: thrice the driver's default, to be safe
_PLACING_ERRORS = (0.003, 0.003, math.radians(2))  # of the robot at home


class Inspection(NamedTuple):
    """The samples from `first` up to `last` were read in front of `target`."""

    target: Target
    first: int
    last: int


class Looks(NamedTuple):
    """Single readings: the sample, the sensor and the inspection of each."""

    sample: Indices
    sensor: Indices
    inspection: Indices

    def where(self, kept: NDArray[np.bool_]) -> "Looks":
        return Looks(self.sample[kept], self.sensor[kept], self.inspection[kept])


class Measurements:
    """Misfits are in standard deviations."""

    def __init__(
        self,
        floor: Floor,
        start: Infrared,
        log: Sequence[Sample],
        inspections: Sequence[Inspection],
    ) -> None:
        self.targets = list(dict.fromkeys(inspection.target for inspection in inspections))
        self.inspections = inspections
        self.side_of_visit = np.array(
            [self.targets.index(inspection.target) for inspection in inspections]
        )
        self.unknowns = Unknowns(start, len(self.targets), len(inspections))
        self._start = start
        self._home = floor.home
        self._far_from_walls = floor.open_area().buffer(-_SIGHT / 2)
        shapely.prepare(self._far_from_walls)
        self._pulses = np.array([sample.pulses for sample in log])
        self._rates = np.gradient(self._pulses, [sample.time for sample in log], axis=0)
        self._readings = np.array([sample.readings for sample in log], dtype=float)
        self._firsts = np.array([inspection.first for inspection in inspections])
        self._track = lru_cache(maxsize=4)(self._reckon)
        sides = np.array([target.side for target in self.targets])
        self._directions = sides[:, 2] + 1j * sides[:, 3]
        self._half_widths = sides[:, 4] / 2
        self._middles = sides[:, 0] + 1j * sides[:, 1] + self._directions * self._half_widths

    def readings(self, looks: Looks) -> Array:
        return self._readings[looks.sample, looks.sensor]

    def sort_looks(self, values: Array) -> tuple[Looks, Looks]:
        """The readings whose beam falls wholly on the target, and those with nothing in sight."""
        samples = [np.arange(inspection.first, inspection.last) for inspection in self.inspections]
        inspections = np.repeat(np.arange(len(samples)), list(map(len, samples)))
        looks = Looks(
            np.repeat(np.concatenate(samples), SENSORS),
            np.tile(np.arange(SENSORS), len(inspections)),
            np.repeat(inspections, SENSORS),
        )
        eye, axis = self._eyes(values, looks)
        place, incidence = self._before_side(values, looks, eye, axis)
        half_beam = self._start.beam_width / 2
        on_side = (np.abs(incidence) < _STEEPEST) & (self.readings(looks) < SATURATED)
        for edge in (incidence - half_beam, incidence + half_beam):
            spot = np.abs(place.real + place.imag * np.tan(edge))
            on_side &= spot < self._half_widths[self.side_of_visit[looks.inspection]] - _EDGE_MARGIN
        ahead = eye + _SIGHT / 2 * np.exp(1j * axis)
        clear = shapely.contains_xy(self._far_from_walls, ahead.real, ahead.imag)
        return looks.where(on_side), looks.where(clear)

    def reading_misfits(self, values: Array, looks: Looks) -> Array:
        """Compared as logs, lifted so that noise rules faint readings and the curve bright ones."""
        infrared = self.unknowns.infrared(values)
        place, incidence = self._before_side(values, looks, *self._eyes(values, looks))
        response = np.zeros_like(incidence)
        for ray in infrared.rays:  # Infrared.response, for whole arrays
            cosine = np.maximum(np.cos(incidence + ray), 0.01)
            reach = np.maximum(place.imag / cosine + infrared.depth, 0.001)
            nearness = (REFERENCE_DISTANCE + infrared.depth) / reach
            response += nearness**infrared.falloff * cosine**infrared.obliquity / len(infrared.rays)
        brightness = values[self.unknowns.sides[:, u.BRIGHTNESS]][
            self.side_of_visit[looks.inspection]
        ]
        signal = np.take(infrared.gains, looks.sensor) * np.exp(brightness) * response
        expected = np.take(infrared.floors, looks.sensor) + signal
        lift = infrared.noise / _CURVE_ERROR - np.take(self._start.floors, looks.sensor)
        ratio = np.maximum(self.readings(looks) + lift, 1) / np.maximum(expected + lift, 1)
        return np.asarray(np.log(ratio) / _CURVE_ERROR)

    def trip_misfits(self, values: Array, weights: Array) -> Array:
        """For each inspection: where it began, against the dead reckoning from the one before."""
        poses = values[self.unknowns.poses]
        before = np.vstack([(self._home.x, self._home.y, self._home.heading), poses[:-1]])
        place, heading = self._carried(values, before, np.r_[0, self._firsts[:-1]], self._firsts)
        miss = (poses[:, 0] + 1j * poses[:, 1] - place) * np.exp(-1j * before[:, 2])
        misses = np.column_stack([miss.real, miss.imag, poses[:, 2] - heading])
        return np.asarray(np.einsum("vij,vj->vi", weights, misses))

    def trip_weights(self, values: Array) -> Array:
        """What turns each trip's miss into independent standard deviations, allowing for slip."""
        places, headings = self._track(*values[:3])
        drivetrain = u.drivetrain_of(values)
        rolled = np.abs(np.diff(self._pulses, axis=0)).sum(axis=1) * drivetrain.pulse_length
        weights = []
        for start, end in zip(np.r_[0, self._firsts[:-1]], self._firsts, strict=True):
            to_start = np.exp(-1j * headings[start])
            swing = 1j * (places[end] - places[start:end]) * to_start
            ahead = np.exp(1j * headings[start:end]) * to_start
            by_turn = np.array([swing.real, swing.imag, np.ones(end - start)])
            by_length = np.array([ahead.real, ahead.imag, np.zeros(end - start)])
            spread = np.diag(np.square([1e-4, 1e-4, 1e-3]))
            for slopes in (by_turn / drivetrain.wheel_separation, by_length / 2):
                spread += _SLIP**2 * (slopes * rolled[start:end]) @ slopes.T
            if start == 0:
                lever = np.array([[1, 0, swing[0].real], [0, 1, swing[0].imag], [0, 0, 1]])
                spread += lever @ np.diag(np.square(_PLACING_ERRORS)) @ lever.T
            weights.append(np.linalg.inv(np.linalg.cholesky(spread)))
        return np.array(weights)

    def pose_at(self, values: Array, inspection: int, sample: int) -> Pose:
        """By dead reckoning from that inspection's beginning, or from home for -1. Not wrapped."""
        home = (self._home.x, self._home.y, self._home.heading)
        known = np.array([home if inspection < 0 else values[self.unknowns.poses[inspection]]])
        origin = np.array([0 if inspection < 0 else self._firsts[inspection]])
        (place,), (heading,) = self._carried(values, known, origin, np.array([sample]))
        return Pose(float(place.real), float(place.imag), float(heading))

    def _reckon(self, *sizes: float) -> tuple[Points, Array]:
        """The whole log's track, from the origin."""
        lengths, headings = self._motion(sizes, self._pulses)
        steps = np.diff(lengths) * np.exp(0.5j * (headings[1:] + headings[:-1]))
        return np.r_[0, np.cumsum(steps)], headings

    def _motion(self, values: Sequence[float] | Array, pulses: Array) -> tuple[Array, Array]:
        drivetrain = u.drivetrain_of(values)
        per_pulse = [drivetrain.arc(*drivetrain.travel(*one)) for one in ((1, 0), (0, 1))]
        lengths, turns = (pulses @ np.array(per_pulse)).T
        return lengths, turns

    def _carried(
        self, values: Array, poses: Array, origins: Indices, samples: Indices
    ) -> tuple[Points, Array]:
        """Where the robot was at `samples`, if it had these poses at `origins`."""
        places, headings = self._track(*values[:3])
        twist = poses[:, 2] - headings[origins]
        moved = (places[samples] - places[origins]) * np.exp(1j * twist)
        return poses[:, 0] + 1j * poses[:, 1] + moved, headings[samples] + twist

    def _eyes(self, values: Array, looks: Looks) -> tuple[Points, Array]:
        """Each sensor's place and axis. It is read a little before or after the counters."""
        poses = values[self.unknowns.poses][looks.inspection]
        place, heading = self._carried(values, poses, self._firsts[looks.inspection], looks.sample)
        length, turn = self._motion(values, self._rates[looks.sample] * values[u.LATENCY])
        mounts = values[self.unknowns.sensors][looks.sensor].T
        offset = length + mounts[u.MOUNT_X] + 1j * mounts[u.MOUNT_Y]
        return place + offset * np.exp(1j * (heading + turn)), heading + turn + mounts[u.ANGLE]

    def _before_side(
        self, values: Array, looks: Looks, eye: Points, axis: Array
    ) -> tuple[Points, Array]:
        """Along the side from its middle and out from it; and the angle of incidence."""
        side = self.side_of_visit[looks.inspection]
        errors = values[self.unknowns.sides]
        to_side = np.conj(self._directions * np.exp(1j * errors[:, u.TILT]))[side]
        place = (eye - self._middles[side]) * to_side - 1j * errors[side, u.SHIFT]
        return place, np.angle(1j * np.exp(1j * axis) * to_side)
