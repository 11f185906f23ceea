"""The calibration's tour: from home to several flat sides, turning in front of each, and back."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from khepera_driver.calibration.errors import CalibrationError
from khepera_driver.calibration.fit import Fit, fit_survey
from khepera_driver.calibration.rover import Clock, Rover
from khepera_driver.calibration.survey import Survey, Visit
from khepera_driver.calibration.targets import STANDOFF, Target, plan_tour
from khepera_driver.calibration.unknowns import drivetrain_of
from khepera_driver.calibration.verdict import Calibration, conclude, require_sound
from khepera_driver.navigation.drivetrain import Drivetrain
from khepera_driver.navigation.errors import RouteError
from khepera_driver.navigation.floor import ROBOT_RADIUS, Floor
from khepera_driver.navigation.geometry import wrap_angle
from khepera_driver.navigation.infrared import Infrared
from khepera_driver.navigation.planner import Planner
from khepera_driver.navigation.wheels import Wheels
from khepera_driver.protocol.khepera import Khepera

_CLEARANCE = 0.035  # m
_FAR_GAP, _NEAR_GAP = 0.022, 0.012  # m: the robot turns once at each
_FRONT_SENSORS = (2, 3)
_NOISE_READINGS = 30
_LEAST_NOISE = 2.0  # counts: readings come in steps of 4
_FAINTEST = 4.0  # of the noise


def calibrate(
    open_robot: Callable[[], Khepera],
    floor: Floor,
    clock: Clock,
    tell: Callable[[str], None] = lambda _: None,
) -> Calibration:
    """The robot must stand at the floor's home, and ends there. `tell` hears of the progress.

    Raises InputError for an unfit floor, before the robot is opened; then CalibrationError or
    LinkError. Whatever is raised, the wheels are stopped and the robot is closed.
    """
    planner = Planner(floor, _CLEARANCE)
    targets = plan_tour(floor, planner)
    wheels = Wheels(open_robot, Drivetrain())
    try:
        wheels.connect()
        rover = Rover(wheels, clock, floor.home)
        tour = _Tour(rover, floor, planner)
        for number, target in enumerate(targets, 1):
            tell(f"Measuring at {target.name} ({number} of {len(targets)})")
            fit = tour.visit(target)
        tell("Driving home")
        rover.go_to(floor.home, planner)
    except RouteError as error:
        raise CalibrationError(str(error)) from None
    finally:
        wheels.disconnect("the calibration has ended")
    return conclude(fit)


class _Tour:
    """It fits after every turn, so that each move is made with all that is known by then."""

    def __init__(self, rover: Rover, floor: Floor, planner: Planner) -> None:
        self._rover = rover
        self._floor = floor
        self._planner = planner
        self._visits: list[Visit] = []
        self._fit: Fit | None = None
        self._start = rover.infrared = self._look_round()

    def visit(self, target: Target) -> Fit:
        rover = self._rover
        rover.go_to(target.facing(STANDOFF), self._planner)
        self._visits.append(Visit(target, len(rover.log) - 1, len(rover.log)))
        # Turning both ways, at both gaps, tells the sensors' latency from their angles.
        turn = math.tau if len(self._visits) % 2 else -math.tau
        room = self._approach(_FAR_GAP, target.gap(rover.pose) - _NEAR_GAP)
        if self._front_signal() < _FAINTEST * rover.infrared.noise:
            raise CalibrationError(
                f"the robot can't see {target.name}; is it in its place, with pale, matt sides,"
                " and did the robot start at home?"
            )
        rover.spin(turn)
        self._refit()
        rover.turn_to(target.facing(0.0).heading)
        self._approach(_NEAR_GAP, min(room, target.gap(rover.pose) - _NEAR_GAP))
        rover.spin(-turn)
        rover.creep(min(target.gap(rover.pose) - STANDOFF, 0.0))
        return self._refit()

    def _look_round(self) -> Infrared:
        """The noise, and rough floors. Turning there and back cancels a wrong wheel base."""
        rover = self._rover
        rover.stand(_NOISE_READINGS)
        still = np.array([sample.readings for sample in rover.log], dtype=float)
        strays = np.abs(still - np.median(still, axis=0))
        noise = math.sqrt(np.mean(strays[strays <= 4 * np.quantile(strays, 0.9)] ** 2))
        rover.spin(math.pi)
        rover.spin(-math.pi)
        rover.turn_to(self._floor.home.heading)
        floors = np.quantile([sample.readings for sample in rover.log[len(still) :]], 0.25, axis=0)
        return Infrared(floors=tuple(floors.tolist()), noise=max(noise, _LEAST_NOISE))

    def _approach(self, gap: float, room: float) -> float:
        """Creep until the side looks that near, at most by `room`. Returns what is left of it."""
        rover, infrared = self._rover, self._rover.infrared
        expected = max(
            infrared.gains[sensor] * infrared.response(ROBOT_RADIUS + gap - infrared.xs[sensor])
            for sensor in _FRONT_SENSORS
        )
        start = rover.pose
        rover.creep(max(room, 0.0), lambda: self._front_signal() >= expected)
        return room - rover.pose.distance_to(start)

    def _front_signal(self) -> float:
        return max(map(self._rover.signal, _FRONT_SENSORS))

    def _refit(self) -> Fit:
        rover = self._rover
        self._visits[-1] = self._visits[-1]._replace(last=len(rover.log))
        survey = Survey(self._floor, self._start, rover.log, list(self._visits))
        fit = self._fit = fit_survey(survey, self._fit)
        require_sound(fit)
        pose = survey.pose_at(fit.values, len(self._visits) - 1, len(rover.log) - 1)
        rover.pose = replace(pose, heading=wrap_angle(pose.heading))
        rover.drivetrain = drivetrain_of(fit.values)
        rover.infrared = survey.unknowns.infrared(fit.values)
        return fit
