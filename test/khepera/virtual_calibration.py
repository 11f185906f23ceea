"""A simulated robot to calibrate in virtual time."""

from khepera_driver.calibration.tour import calibrate
from khepera_driver.navigation.floor_yaml import load_floor
from khepera_driver.simulation.robot import SimulatedRobot
from khepera_driver.simulation.virtual_time import VirtualTime
from support import ROOT

FLOOR_FILES = [*ROOT.glob("config/floors/*.yaml"), *ROOT.glob("benchmarks/floors/*.yaml")]
FLOORS = {path.stem: load_floor(path) for path in FLOOR_FILES}


class Workbench:
    """Also the routine's clock. `real` is the floor as it really is, if that differs."""

    def __init__(self, floor, real=None, **robot):
        self.floor = floor
        self.robot = SimulatedRobot(real or floor, **robot)
        self.time = VirtualTime(self.robot)
        self._event = None

    def at(self, time, happen):
        self._event = (time, happen)

    def monotonic(self):
        return self.time.now

    def sleep(self, seconds):
        self.time.advance(seconds)
        if self._event and self.time.now >= self._event[0]:
            (_, happen), self._event = self._event, None
            happen()

    def calibrate(self):
        return calibrate(self.time.connect, self.floor, self)
