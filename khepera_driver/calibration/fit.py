"""Robust least squares over the measurements."""

from dataclasses import dataclass

import numpy as np

from gwo_scheduler.documents.libraries import importing
from khepera_driver.calibration import unknowns as u
from khepera_driver.calibration.measurements import Looks, Measurements
from khepera_driver.calibration.unknowns import Array, Indices
from khepera_driver.localisation.infrared import SENSORS

with importing("scipy"):
    from scipy.optimize import approx_fprime, least_squares

_MAX_EVALUATIONS = 15
_OUTLIER = 2.0  # standard deviations, beyond which a misfit counts linearly
# Neighbouring readings share the model's errors, so four count as one.
_READING_WEIGHT = 0.5
_STEP = 1e-5  # of each unknown's spread, for the slopes


@dataclass(frozen=True)
class Fit:
    measurements: Measurements
    values: Array
    covariance: Array
    looks: Looks  # at the targets
    reading_misfits: Array
    trip_misfits: Array

    @property
    def errors(self) -> Array:
        return np.asarray(np.sqrt(self.covariance.diagonal()))


def fit_measurements(measurements: Measurements, earlier: Fit | None) -> Fit:
    """`earlier` is a fit to the same log when it was shorter, to start from."""
    values = _first_guess(measurements, earlier)
    # Which readings fall on the target depends on the pose, which at a new side is rough at first.
    placed = earlier is not None and len(earlier.values) == len(values)
    for _ in range(1 if placed else 2):
        problem = _Problem(measurements, values)
        values = problem.solve(values)
    slopes = problem.slopes(values) * measurements.unknowns.spread
    covariance = np.linalg.inv(slopes.T @ slopes) * np.outer(*2 * [measurements.unknowns.spread])
    readings = measurements.reading_misfits(values, problem.looks)
    trips = measurements.trip_misfits(values, problem.trip_weights)
    return Fit(measurements, values, covariance, problem.looks, readings, trips)


def _first_guess(measurements: Measurements, earlier: Fit | None) -> Array:
    unknowns = measurements.unknowns
    values: Array = unknowns.prior.copy()
    placed = 0
    if earlier is not None:
        known = earlier.measurements.unknowns
        placed = len(known.poses)
        values[known.with_prior] = earlier.values[known.with_prior]
        values[unknowns.poses[:placed]] = earlier.values[known.poses]
    for inspection in range(placed, len(measurements.inspections)):
        pose = measurements.pose_at(
            values, inspection - 1, measurements.inspections[inspection].first
        )
        values[unknowns.poses[inspection]] = pose.x, pose.y, pose.heading
    return values


class _Problem:
    def __init__(self, measurements: Measurements, values: Array) -> None:
        self._measurements = measurements
        self.looks, blanks = measurements.sort_looks(values)
        self.trip_weights = measurements.trip_weights(values)
        unknowns = measurements.unknowns
        self._prior, self._spread = unknowns.prior.copy(), unknowns.spread.copy()
        noise = unknowns.infrared(values).noise
        for sensor in range(SENSORS):
            readings = measurements.readings(blanks.where(blanks.sensor == sensor))
            if len(readings):
                usual = readings[
                    np.abs(readings - np.quantile(readings, 0.5, method="lower")) < 4 * noise
                ]
                index = unknowns.sensors[sensor, u.FLOOR]
                self._prior[index] = usual.mean()
                self._spread[index] = noise / np.sqrt(len(usual)) / _READING_WEIGHT

    def solve(self, start: Array) -> Array:
        """Counting from `start` keeps the first steps short, and the fit in the near valley."""
        spread = self._measurements.unknowns.spread
        solution = least_squares(
            lambda steps: self.misfits(start + steps * spread),
            np.zeros_like(start),
            lambda steps: self.slopes(start + steps * spread) * spread,
            loss="huber",
            f_scale=_OUTLIER,
            ftol=1e-3,
            max_nfev=_MAX_EVALUATIONS,
        )
        return np.asarray(start + solution.x * spread)

    def misfits(self, values: Array) -> Array:
        priors = ((values - self._prior) / self._spread)[self._measurements.unknowns.with_prior]
        return np.concatenate([self._of_readings(values), self._of_trips(values), priors])

    def slopes(self, values: Array) -> Array:
        unknowns = self._measurements.unknowns
        steps = _STEP * unknowns.spread
        here = self._of_readings(values)
        readings = np.zeros((len(here), len(values)))
        # A reading has one sensor, one side and one inspection, so each kind is varied all at once.
        for column in self._columns().T:
            moved = values.copy()
            moved[column] += steps[column]
            readings[np.arange(len(here)), column] = (self._of_readings(moved) - here) / steps[
                column
            ]
        priors = np.diag(1 / self._spread)[unknowns.with_prior]
        return np.vstack([readings, approx_fprime(values, self._of_trips, steps), priors])

    def _columns(self) -> Indices:
        """For each reading, the unknowns that it depends on."""
        unknowns, looks = self._measurements.unknowns, self.looks
        return np.hstack(
            [
                np.tile(unknowns.shared, (len(looks.inspection), 1)),
                unknowns.sensors[looks.sensor],
                unknowns.sides[self._measurements.side_of_visit[looks.inspection]],
                unknowns.poses[looks.inspection],
            ]
        )

    def _of_readings(self, values: Array) -> Array:
        return _READING_WEIGHT * self._measurements.reading_misfits(values, self.looks)

    def _of_trips(self, values: Array) -> Array:
        return self._measurements.trip_misfits(values, self.trip_weights).ravel()
