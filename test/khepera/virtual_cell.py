"""The driver and the simulated robot, joined through the real protocol code in virtual time."""

from dataclasses import dataclass

from khepera.virtual_port import VirtualPort

from gwo_scheduler.floor.geometry import Pose, wrap_angle
from gwo_scheduler.vehicles.route import Step, Visit
from khepera_driver.motion.driver import CONTROL_PERIOD, Driver
from khepera_driver.motion.settings import Settings
from khepera_driver.navigation.floor_yaml import load_floor
from khepera_driver.protocol.khepera import Khepera
from khepera_driver.simulation.body import Body
from khepera_driver.simulation.camera import Camera, CameraSettings
from khepera_driver.simulation.firmware import Firmware
from khepera_driver.simulation.flaws import Flaws
from khepera_driver.simulation.gripper import Turret
from support import ROOT

WORKSHOP_FILE = ROOT / "benchmarks" / "floors" / "workshop.yaml"
WORKSHOP = load_floor(WORKSHOP_FILE)
PAPER_ROUTE = ["M3", "M8", "M3", "M1", "M6", "M1", "M6", "M1", "M6"]


@dataclass
class Report:
    visit: int
    step: Step
    time: float
    true_pose: Pose
    moving: bool


class VirtualCell:
    """Also the route's listener. `line` may be replaced, to put faults between the two."""

    def __init__(
        self,
        floor=WORKSHOP,
        seed=0,
        settings=None,
        flaws=None,
        camera=None,
        counters=(0, 0),
        gripper=False,
    ):
        self.floor = floor
        self.body = Body(floor, flaws or Flaws(), seed)
        self.camera = Camera(camera or CameraSettings(), seed)
        self.turret = Turret(self.body, floor) if gripper else None
        self.firmware = Firmware(self.body, self.turret)
        self.firmware.receive(b"G,%d,%d\n" % counters)
        self.line = self.firmware.receive
        self.driver = Driver(
            lambda: Khepera(VirtualPort(lambda data: self.line(data))),
            floor,
            settings or Settings(),
        )
        self.driver.connect()
        self.now = 0.0
        self.reports = []
        self.paths = []
        self.outcome = None
        self.samples = []  # the true pose and the wheel speeds after each cycle

    def step_began(self, visit, step, now):
        self.reports.append(Report(visit, step, now, self.body.pose, self.body.moving))

    def path_planned(self, path, goal):
        self.paths.append(path)

    def route_ended(self, visits_done, failure, blocked):
        self.blocked = blocked
        self.outcome = (visits_done, failure)
        self.moving_at_end = self.body.moving

    def tick(self, seconds=CONTROL_PERIOD):
        self.firmware.advance(seconds)
        self.now += seconds
        for frame in self.camera.watch(self.body.pose, self.now):
            self.driver.observe_pose(frame)
        self.driver.cycle(self.now)
        self.samples.append((self.body.pose, self.body.speeds))

    def run_for(self, seconds):
        for _ in range(round(seconds / CONTROL_PERIOD)):
            self.tick()

    def run_until(self, condition, period=lambda: CONTROL_PERIOD):
        deadline = self.now + 10_000
        while not condition():
            assert self.now < deadline
            self.tick(period())

    def start(self, *visits):
        self.visits = [Visit(visit) if isinstance(visit, str) else visit for visit in visits]
        self.outcome = None
        self.reports = []
        self.driver.start_route(self.visits, self)

    def drive(self, *visits, period=lambda: CONTROL_PERIOD):
        self.start(*visits)
        self.run_until(lambda: self.outcome, period)
        return self.outcome

    def stop_errors(self):
        """The true distance and heading error at each stop."""
        errors = []
        for report in self.reports:
            if report.step is Step.DONE:
                wanted = self.floor.stations[self.visits[report.visit].station].pose
                turn = abs(wrap_angle(report.true_pose.heading - wanted.heading))
                errors.append((report.true_pose.distance_to(wanted), turn))
        return errors
