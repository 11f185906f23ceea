"""From a fit to the driver's settings, unless it can't be trusted."""

import math
from dataclasses import dataclass, replace

import numpy as np

from khepera_driver.calibration import unknowns as u
from khepera_driver.calibration.errors import CalibrationError
from khepera_driver.calibration.fit import Fit
from khepera_driver.localisation.drivetrain import Drivetrain
from khepera_driver.localisation.infrared import Infrared

_FEWEST_LOOKS = 40  # in one inspection
_WORST_SCATTER = 3.0  # standard deviations, as the median misfit shows them
_WORST_MISFIT = 3.5  # standard deviations
_SUSPECT = 0.7  # of the worst misfit
_WEAKEST_GAIN = 0.3  # of the median sensor's
_LEAST_FLOOR_ERROR = 3.0  # counts, as floors move with the light
# By unknown: its name, and the most that it may differ from the default and be unsure, as shares.
_SIZES = {
    u.PULSE: ("pulse length", 0.08, 0.012),
    u.RATIO: ("wheel mismatch", 0.03, 0.002),
    u.SEPARATION: ("wheel base", 0.12, 0.012),
}
_CHECK_FLOOR = "check the floor file against the table, the start at home, and the cable's slack"


@dataclass(frozen=True)
class Calibration:
    """Each holds its own standard deviations too."""

    drivetrain: Drivetrain
    infrared: Infrared


def require_sound(fit: Fit) -> None:
    """Raises CalibrationError if the robot must not drive on by this fit."""
    measurements = fit.measurements
    gains = np.array(measurements.unknowns.infrared(fit.values).gains)
    for sensor in np.flatnonzero(gains < _WEAKEST_GAIN * np.median(gains)):
        raise CalibrationError(
            f"infrared sensor {sensor} hardly responds; is it covered or broken?"
        )
    for index, inspection in enumerate(measurements.inspections):
        misfits = fit.reading_misfits[fit.looks.inspection == index]
        if len(misfits) < _FEWEST_LOOKS or _scatter(misfits) > _WORST_SCATTER:
            raise CalibrationError(
                f"the readings at {inspection.target.name} don't fit a flat, evenly bright side;"
                f" {_CHECK_FLOOR}"
            )
    misplaced = _misplacements(fit)[measurements.side_of_visit]
    worst = np.hstack([misplaced, np.abs(fit.trip_misfits)]).max(axis=1)
    if worst.max() > _WORST_MISFIT:
        # One side that is out of place strains its neighbours too, and any may be the one.
        suspects = np.flatnonzero(worst > _SUSPECT * worst.max()).tolist()
        names = ", ".join(
            dict.fromkeys(measurements.inspections[index].target.name for index in suspects)
        )
        raise CalibrationError(
            f"the floor file and the wheels disagree on the place of {names}; {_CHECK_FLOOR}"
        )


def conclude(fit: Fit) -> Calibration:
    """Raises CalibrationError for sizes that are implausible or too unsure."""
    unknowns = fit.measurements.unknowns
    # Where the readings or the floor file fit worse than was assumed, all is that much less sure.
    floor_scatter = math.sqrt(np.mean(_misplacements(fit)[:, 0] ** 2))
    errors = fit.errors * max(1.0, _scatter(fit.reading_misfits), floor_scatter)
    for index, (name, furthest, loosest) in _SIZES.items():
        if abs(fit.values[index]) > furthest:
            share = math.expm1(fit.values[index])
            raise CalibrationError(
                f"the {name} came out {share:+.1%} from a Khepera II's; {_CHECK_FLOOR}"
            )
        if errors[index] > loosest:
            raise CalibrationError(
                f"the {name} is known only to {errors[index]:.2%}, and {loosest:.2%} is needed;"
                " use a floor with more flat sides near home, further apart"
            )
    drivetrain = replace(
        u.drivetrain_of(fit.values),
        pulse_length_error=float(errors[u.PULSE]),
        wheel_ratio_error=float(errors[u.RATIO]),
        wheel_separation_error=float(errors[u.SEPARATION]),
    )
    floor_error = float(errors[unknowns.sensors[:, u.FLOOR]].max())
    infrared = replace(
        unknowns.infrared(fit.values),
        floor_error=max(floor_error, _LEAST_FLOOR_ERROR),
        gain_error=float(fit.errors[unknowns.sensors[:, u.GAIN]].mean()),
    )
    if infrared.falloff > 8 or infrared.depth > 0.05 or infrared.obliquity > 4:
        raise CalibrationError(
            "the sensors' curve is implausible; are the sides glossy, or sunlit?"
        )
    return Calibration(drivetrain, infrared)


def _misplacements(fit: Fit) -> u.Array:
    """Each side's shift and tilt, against as much of them as the fit can't explain away."""
    unknowns = fit.measurements.unknowns
    indices = unknowns.sides[:, [u.SHIFT, u.TILT]]
    before, after = unknowns.spread[indices] ** 2, fit.errors[indices] ** 2
    return np.asarray(
        np.abs(fit.values[indices]) / np.sqrt(np.maximum(before - after, before / 20))
    )


def _scatter(misfits: u.Array) -> float:
    """The standard deviation, unmoved by outliers."""
    return 1.4826 * float(np.median(np.abs(misfits)))
