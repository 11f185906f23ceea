"""The driver and a simulated robot in virtual time, joined by the real protocol code."""

import math
import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.floor.geometry import Point, Pose, wrap_angle
from gwo_scheduler.floor.robot import Robot
from gwo_scheduler.vehicles.route import Step, Visit
from khepera_driver.calibration.results import Calibration
from khepera_driver.calibration.tour import calibrate
from khepera_driver.motion.driver import CONTROL_PERIOD, Driver
from khepera_driver.motion.settings import Settings
from khepera_driver.protocol.khepera import DEFAULT_BAUD
from khepera_driver.simulation.camera import Camera, CameraSettings
from khepera_driver.simulation.faults import Faults
from khepera_driver.simulation.flaws import Flaws
from khepera_driver.simulation.robot import SimulatedRobot
from khepera_driver.simulation.virtual_time import VirtualTime
from khepera_driver.size_and_limits import KHEPERA

WORKSHOP_FILE = Path(__file__).parent / "floors" / "workshop.yaml"

_CHI_SQUARED_95 = 5.991  # in two dimensions
_PLACING_ERROR = (0.001, 0.001, math.radians(0.5))  # standard deviations of a robot put at home
_CYCLES_PER_SAMPLE = 3  # which shares no factor with the camera's period


@dataclass(frozen=True)
class Case:
    camera: bool = False
    infrared: bool = True
    calibrated: bool = False
    baud: int = DEFAULT_BAUD
    damaged: float = 0.0
    flaws: Flaws = field(default_factory=Flaws)
    robot: Robot = KHEPERA  # for its limits and clearance


@dataclass
class Stop:
    time: float
    miss: float  # m between the true pose and the station's
    turn: float  # rad


class Drive:
    """One robot, from home. It is the listener of its own routes."""

    def __init__(self, floor: Floor, case: Case, seed: int) -> None:
        self._floor = floor
        robot = _robot_at_home(floor, case, seed, "drive")
        self.body = robot.body
        self.time = VirtualTime(robot)
        self._camera = Camera(CameraSettings() if case.camera else CameraSettings(rate=0), seed)
        self._driver = Driver(self.time.connect, floor, _settings(floor, case, seed))
        self._stations: Sequence[str] = ()
        self._driving = False
        self._cycles = 0
        self.stops: list[Stop] = []  # of the latest route
        self.failure: str | None = None
        self.samples = 0
        self.inside_ellipse = 0

    def follow(self, stations: Sequence[str]) -> None:
        self._stations, self.stops, self._driving = stations, [], True
        self._driver.start_route([Visit(station) for station in stations], self)
        while self._driving:
            began, true = self.time.now, self.body.pose
            for frame in self._camera.watch(true, began):
                self._driver.observe_pose(frame)
            self._cycles += 1
            if self._driver.cycle(began) and self._cycles % _CYCLES_PER_SAMPLE == 0:
                self._judge_ellipse(true)
            self.time.advance(began + CONTROL_PERIOD - self.time.now)

    def step_began(self, visit: int, step: Step, now: float) -> None:
        if step is Step.DONE:
            true, wanted = self.body.pose, self._floor.stations[self._stations[visit]].pose
            turn = abs(wrap_angle(true.heading - wanted.heading))
            self.stops.append(Stop(now, true.distance_to(wanted), turn))

    def path_planned(self, path: Sequence[Point], goal: Pose) -> None:
        """Only the stops are measured."""

    def route_ended(self, visits_done: int, failure: str | None, blocked: bool) -> None:
        self._driving, self.failure = False, failure

    def _judge_ellipse(self, true: Pose) -> None:
        """Against where the robot was at the cycle's stamp, as a subscriber would."""
        estimate = self._driver.estimate
        error = np.subtract(true.position, estimate.pose.position)
        self.samples += 1
        spread = estimate.covariance[:2, :2]
        self.inside_ellipse += bool(error @ np.linalg.solve(spread, error) < _CHI_SQUARED_95)


@dataclass(frozen=True)
class _Clock:
    monotonic: Callable[[], float]
    sleep: Callable[[float], None]


def random_route(floor: Floor, legs: int, seed: int) -> list[str]:
    """Each is a real leg: none ends where it starts."""
    chance = random.Random(seed)
    route: list[str] = []
    here = floor.home
    while len(route) < legs:
        route.append(chance.choice([n for n, s in floor.stations.items() if s.pose != here]))
        here = floor.stations[route[-1]].pose
    return route


def run_calibration(floor: Floor, case: Case, seed: int) -> tuple[Calibration, VirtualTime]:
    """Of the same robot as this seed's `Drive`, put at home on another occasion."""
    time = VirtualTime(_robot_at_home(floor, case, seed, "calibration"))
    return calibrate(time.connect, floor, _Clock(lambda: time.now, time.advance)), time


def _robot_at_home(floor: Floor, case: Case, seed: int, occasion: str) -> SimulatedRobot:
    faults = Faults(damaged=case.damaged)
    robot = SimulatedRobot(floor, seed=seed, flaws=case.flaws, faults=faults, baud=case.baud)
    chance = random.Random(f"{occasion} {seed}")
    robot.body.pose = floor.home.compose(Pose(*(chance.gauss(0, e) for e in _PLACING_ERROR)))
    return robot


def _settings(floor: Floor, case: Case, seed: int) -> Settings:
    """The driver's defaults, or what a calibration finds. Never the simulator's true values."""
    settings = Settings(limits=case.robot.limits, clearance=case.robot.clearance)
    if case.calibrated:
        found, _ = run_calibration(floor, case, seed)
        settings = replace(settings, drivetrain=found.drivetrain, infrared=found.infrared)
    if not case.infrared:
        blind = replace(settings, infrared_localisation=False, obstacle_detection=False)
        return replace(blind, max_uncertainty=math.inf)
    return settings
