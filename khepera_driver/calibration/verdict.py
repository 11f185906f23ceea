"""From a fit to the driver's settings, unless it can't be trusted."""

import math
from dataclasses import dataclass, replace

import numpy as np

from khepera_driver.calibration import unknowns as u
from khepera_driver.calibration.errors import CalibrationError
from khepera_driver.calibration.fit import Fit
from khepera_driver.navigation.drivetrain import Drivetrain
from khepera_driver.navigation.infrared import SENSORS, Infrared

_FEWEST_LOOKS = 40  # in one visit
_WORST_SCATTER = 3.0  # standard deviations, as the median misfit shows them
_WORST_MISFIT = 4.0  # standard deviations
_WEAKEST_GAIN = 0.3  # of the median sensor's
_LEAST_FLOOR_ERROR = 3.0  # counts, as floors move with the light
# By unknown: its name, and the most that it may differ from the default and be unsure, as shares.
_SIZES = {
    u.PULSE: ("pulse length", 0.08, 0.012),
    u.RATIO: ("wheel mismatch", 0.03, 0.002),
    u.SEPARATION: ("wheel base", 0.12, 0.012),
}
_CHECK_FLOOR = "check the floor file against the table, and that the robot starts at home"


@dataclass(frozen=True)
class Calibration:
    """Each holds its own standard deviations too."""

    drivetrain: Drivetrain
    infrared: Infrared


def require_sound(fit: Fit) -> None:
    """Raises CalibrationError if the robot must not drive on by this fit."""
    survey = fit.survey
    gains = np.array(survey.unknowns.infrared(fit.values).gains)
    for sensor in np.flatnonzero(gains < _WEAKEST_GAIN * np.median(gains)):
        raise CalibrationError(
            f"infrared sensor {sensor} hardly responds; is it covered or broken?"
        )
    for index, visit in enumerate(survey.visits):
        misfits = fit.reading_misfits[fit.looks.visit == index]
        if len(misfits) < _FEWEST_LOOKS or _scatter(misfits) > _WORST_SCATTER:
            raise CalibrationError(
                f"the readings at {visit.target.name} don't fit a flat, evenly bright side;"
                f" {_CHECK_FLOOR}"
            )
    sides = survey.unknowns.sides[:, [u.SHIFT, u.TILT]]
    misplaced = np.abs(fit.values / survey.unknowns.spread)[sides][survey.side_of_visit]
    worst = np.hstack([misplaced, np.abs(fit.trip_misfits)]).max(axis=1)
    if worst.max() > _WORST_MISFIT:
        raise CalibrationError(
            f"{survey.visits[worst.argmax()].target.name} is not where the floor file and the"
            f" wheels put it; {_CHECK_FLOOR}, and that no cable pulls it"
        )


def conclude(fit: Fit) -> Calibration:
    """Raises CalibrationError for sizes that are implausible or too unsure."""
    unknowns = fit.survey.unknowns
    errors = fit.errors * max(1.0, _scatter(fit.reading_misfits))
    for index, (name, furthest, loosest) in _SIZES.items():
        if abs(fit.values[index]) > furthest:
            share = math.expm1(fit.values[index])
            raise CalibrationError(
                f"the {name} came out {share:+.1%} from a Khepera II's; {_CHECK_FLOOR}"
            )
        if errors[index] > loosest:
            raise CalibrationError(
                f"the {name} is known only to {errors[index]:.2%}, and {loosest:.2%} is needed;"
                " use a floor with more machines near home, further apart"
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
        gain_error=_gain_error(fit),
    )
    return Calibration(drivetrain, infrared)


def _gain_error(fit: Fit) -> float:
    return float(fit.errors[fit.survey.unknowns.sensors[:, u.GAIN]].sum() / SENSORS)


def _scatter(misfits: u.Array) -> float:
    """The standard deviation, unmoved by outliers."""
    return 1.4826 * float(np.median(np.abs(misfits)))
