"""Two robots for a scheduler in virtual time: the real driver, and a quick stand-in."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import shapely

from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.floor.geometry import Point, Pose
from gwo_scheduler.floor.shortest_paths import PathFinder
from gwo_scheduler.floor.travel_times import TravelTimes
from gwo_scheduler.formats.cell_robot import robot_from
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.vehicles.route import RouteListener, RouteStatus, Step, Visit
from gwo_scheduler.vehicles.route_progress import RouteProgress
from gwo_scheduler.vehicles.vehicle import Vehicle
from khepera_driver.motion.driver import CONTROL_PERIOD, Driver
from khepera_driver.motion.settings import Settings
from khepera_driver.simulation.camera import Camera, CameraSettings
from khepera_driver.simulation.robot import SimulatedRobot
from khepera_driver.simulation.virtual_time import VirtualTime


class VirtualRobot(Vehicle):
    """Notes where it really puts each part. While not `alive`, it neither drives nor answers."""

    period: float
    available = True

    def __init__(self) -> None:
        self.alive = True
        self.now = 0.0
        self.has_route = False
        self.visits: Sequence[Visit] = ()
        self.grip: str | None = None
        self.places: dict[str, str] = {}
        self._listener: RouteListener = RouteStatus()

    def tick(self) -> None:
        self.now += self.period
        if self.alive:
            self.heartbeats += 1
            self._cycle()

    def start_route(self, visits: Sequence[Visit], listener: RouteListener) -> None:
        assert not self.has_route, "another route is being driven"
        self.visits, self._listener = visits, listener
        self._begin()
        self.has_route = True

    def stop(self, reason: str) -> None:
        if self.alive and self.has_route:
            self._halt(reason)

    def path_planned(self, path: Sequence[Point], goal: Pose) -> None:
        self._listener.path_planned(path, goal)

    def step_began(self, visit: int, step: Step, now: float) -> None:
        self._listener.step_began(visit, step, now)
        here = self.visits[visit]
        if step is Step.WAITING and here.put_down and self.grip:
            self.places[self.grip], self.grip = here.station, None
        elif step is Step.DONE and here.pick_up and self.grip is None:
            lies_at = self.places.pop(here.pick_up, here.station)
            assert lies_at == here.station, f"{here.pick_up} lies at {lies_at}"
            self.grip = here.pick_up

    def route_ended(self, visits_done: int, failure: str | None, blocked: bool) -> None:
        self.has_route = False
        self._listener.route_ended(visits_done, failure, blocked)

    @abstractmethod
    def _begin(self) -> None: ...

    @abstractmethod
    def _cycle(self) -> None: ...

    @abstractmethod
    def _halt(self, reason: str) -> None: ...


class DrivenRobot(VirtualRobot):
    """The driver and the simulator with its default errors, through the real protocol code."""

    period = CONTROL_PERIOD

    def __init__(self, cell: Cell, floor: Floor, seed: int = 0) -> None:
        super().__init__()
        self.simulated = SimulatedRobot(floor, seed=seed, gripper=bool(cell.robot.get("gripper")))
        self._time = VirtualTime(self.simulated)
        self._camera = Camera(CameraSettings(), seed)
        robot = robot_from(cell.robot)
        settings = Settings(limits=robot.limits, clearance=robot.clearance)
        self.driver = Driver(self._time.connect, floor, settings)
        self.driver.connect()
        self._floor = floor
        self.misses: list[float] = []  # m between the true pose and each stop

    @property
    def pose(self) -> Pose:
        return self.simulated.body.pose

    def release(self, event: str) -> None:
        self.driver.release(event)

    def step_began(self, visit: int, step: Step, now: float) -> None:
        if step is Step.WAITING:
            stop = self._floor.stations[self.visits[visit].station].pose
            self.misses.append(self.pose.distance_to(stop))
        super().step_began(visit, step, now)

    def _begin(self) -> None:
        self.driver.start_route(self.visits, self)

    def _cycle(self) -> None:
        self.now = max(self.now, self._time.now)
        self._time.advance(self.now - self._time.now)
        for frame in self._camera.watch(self.pose, self.now):
            self.driver.observe_pose(frame)
        self.driver.cycle(self.now)

    def _halt(self, reason: str) -> None:
        self.driver.stop(reason)


class TimedRobot(VirtualRobot):
    """Takes the floor's travel times, times `slowness()` for each leg.

    Half way to a station for which `is_blocked` holds, it gives up.
    """

    period = 0.1

    def __init__(self, cell: Cell, floor: Floor) -> None:
        super().__init__()
        self.slowness: Callable[[], float] = lambda: 1.0
        self.is_blocked: Callable[[str], bool] = lambda _: False
        robot = robot_from(cell.robot)
        self._floor, self._times = floor, TravelTimes(floor, robot)
        self._path_finder = PathFinder(floor, robot.radius, robot.clearance)
        self._gripping = robot.gripping_time
        self._place: Callable[[], Pose] = lambda: floor.home
        self._route: RouteProgress
        self._began = self._ends = 0.0

    @property
    def pose(self) -> Pose:
        return self._place()

    def release(self, event: str) -> None:
        self._route.released.add(event)

    def _begin(self) -> None:
        self._route = RouteProgress(self.visits, self, self._floor)
        self._enter()

    def _cycle(self) -> None:
        while self.has_route:
            route = self._route
            is_half_way = self._began < self._ends <= 2 * self.now - self._began
            if route.step is Step.DRIVING and is_half_way and self.is_blocked(route.visit.station):
                self._halt("an obstacle is in the way", blocked=True)
            elif self.now < self._ends or route.must_wait:
                return
            else:
                route.end_step()
                if route.finished:
                    route.end(None, False)
                else:
                    self._enter()

    def _enter(self) -> None:
        step, station = self._route.step, self._route.visit.station
        self._hold()
        self._began = self._ends = self.now
        start, goal = self.pose, self._floor.stations[station].pose
        if step is Step.DRIVING and start != goal:
            self._ends += self._times.seconds(start, station) * self.slowness()
            path = shapely.LineString(self._path_finder.plan(start.position, goal.position))
            self._place = partial(self._along, path, goal)
        elif step in (Step.PUTTING_DOWN, Step.PICKING_UP):
            self._ends += self._gripping
        self._route.begin_step(self.now)

    def _along(self, path: shapely.LineString, goal: Pose) -> Pose:
        if self.now >= self._ends:
            return goal
        share = (self.now - self._began) / (self._ends - self._began)
        x, y = path.interpolate(share, normalized=True).coords[0]
        return replace(goal, x=x, y=y)

    def _hold(self) -> None:
        pose = self.pose
        self._place = lambda: pose

    def _halt(self, reason: str, blocked: bool = False) -> None:
        self._hold()
        self._route.end(reason, blocked)
