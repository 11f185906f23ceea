"""The calibration's tour: from home to several flat sides, turning in front of each, and back."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gwo_scheduler.floor.errors import RouteError
from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.floor.geometry import wrap_angle
from gwo_scheduler.floor.shortest_paths import PathFinder
from khepera_driver.calibration.errors import CalibrationError
from khepera_driver.calibration.fit import Fit, fit_measurements
from khepera_driver.calibration.measurements import Inspection, Measurements
from khepera_driver.calibration.moves import Clock, SlowMoves
from khepera_driver.calibration.results import Calibration, conclude, require_sound
from khepera_driver.calibration.targets import STANDOFF, Target, plan_tour
from khepera_driver.calibration.unknowns import drivetrain_of
from khepera_driver.localisation.drivetrain import Drivetrain
from khepera_driver.localisation.infrared import Infrared
from khepera_driver.motion.wheels import Wheels
from khepera_driver.protocol.khepera import Khepera
from khepera_driver.size_and_limits import ROBOT_RADIUS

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
    path_finder = PathFinder(floor, ROBOT_RADIUS, _CLEARANCE)
    targets = plan_tour(floor, path_finder)
    wheels = Wheels(open_robot, Drivetrain())
    try:
        wheels.connect()
        moves = SlowMoves(wheels, clock, floor.home)
        tour = _Tour(moves, floor, path_finder)
        for number, target in enumerate(targets, 1):
            tell(f"Measuring at {target.name} ({number} of {len(targets)})")
            fit = tour.inspection(target)
        tell("Driving home")
        moves.go_to(floor.home, path_finder)
    except RouteError as error:
        raise CalibrationError(str(error)) from None
    finally:
        wheels.disconnect("the calibration has ended")
    return conclude(fit)


class _Tour:
    """It fits after every turn, so that each move is made with all that is known by then."""

    def __init__(self, moves: SlowMoves, floor: Floor, path_finder: PathFinder) -> None:
        self._moves = moves
        self._floor = floor
        self._path_finder = path_finder
        self._inspections: list[Inspection] = []
        self._fit: Fit | None = None
        self._start = moves.infrared = self._look_round()

    def inspection(self, target: Target) -> Fit:
        moves = self._moves
        moves.go_to(target.facing(STANDOFF), self._path_finder)
        self._inspections.append(Inspection(target, len(moves.log) - 1, len(moves.log)))
        # Turning both ways, at both gaps, tells the sensors' latency from their angles.
        turn = math.tau if len(self._inspections) % 2 else -math.tau
        room = self._approach(_FAR_GAP, target.gap(moves.pose) - _NEAR_GAP)
        if self._front_signal() < _FAINTEST * moves.infrared.noise:
            raise CalibrationError(
                f"the robot can't see {target.name}; is it in its place, with pale, matt sides,"
                " and did the robot start at home?"
            )
        moves.spin(turn)
        self._refit()
        moves.turn_to(target.facing(0.0).heading)
        self._approach(_NEAR_GAP, min(room, target.gap(moves.pose) - _NEAR_GAP))
        moves.spin(-turn)
        moves.creep(min(target.gap(moves.pose) - STANDOFF, 0.0))
        return self._refit()

    def _look_round(self) -> Infrared:
        """The noise, and rough floors. Turning there and back cancels a wrong wheel base."""
        moves = self._moves
        moves.stand(_NOISE_READINGS)
        still = np.array([sample.readings for sample in moves.log], dtype=float)
        strays = np.abs(still - np.median(still, axis=0))
        noise = math.sqrt(np.mean(strays[strays <= 4 * np.quantile(strays, 0.9)] ** 2))
        moves.spin(math.pi)
        moves.spin(-math.pi)
        moves.turn_to(self._floor.home.heading)
        floors = np.quantile([sample.readings for sample in moves.log[len(still) :]], 0.25, axis=0)
        return Infrared(floors=tuple(floors.tolist()), noise=max(noise, _LEAST_NOISE))

    def _approach(self, gap: float, room: float) -> float:
        """Creep until the side looks that near, at most by `room`. Returns what is left of it."""
        moves, infrared = self._moves, self._moves.infrared
        expected = max(
            infrared.gains[sensor] * infrared.response(ROBOT_RADIUS + gap - infrared.xs[sensor])
            for sensor in _FRONT_SENSORS
        )
        start = moves.pose
        moves.creep(max(room, 0.0), lambda: self._front_signal() >= expected)
        return room - moves.pose.distance_to(start)

    def _front_signal(self) -> float:
        return max(map(self._moves.signal, _FRONT_SENSORS))

    def _refit(self) -> Fit:
        moves = self._moves
        self._inspections[-1] = self._inspections[-1]._replace(last=len(moves.log))
        measurements = Measurements(self._floor, self._start, moves.log, list(self._inspections))
        fit = self._fit = fit_measurements(measurements, self._fit)
        require_sound(fit)
        pose = measurements.pose_at(fit.values, len(self._inspections) - 1, len(moves.log) - 1)
        moves.pose = replace(pose, heading=wrap_angle(pose.heading))
        moves.drivetrain = drivetrain_of(fit.values)
        moves.infrared = measurements.unknowns.infrared(fit.values)
        return fit
