"""Two robots for a scheduler in virtual time: the real driver, and a quick stand-in."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial

import shapely

from gwo_scheduler.dispatch.robot import RouteStatus
from gwo_scheduler.formats.floor_travel import travel_times
from gwo_scheduler.model.cell import Cell
from khepera_driver.navigation.driver import CONTROL_PERIOD, Driver
from khepera_driver.navigation.errors import RouteError
from khepera_driver.navigation.floor import Floor
from khepera_driver.navigation.geometry import Point, Pose
from khepera_driver.navigation.gripping import HANDLING_SECONDS
from khepera_driver.navigation.planner import Planner
from khepera_driver.navigation.route import Step, Visit
from khepera_driver.navigation.settings import Settings
from khepera_driver.simulation.camera import Camera, CameraSettings
from khepera_driver.simulation.robot import SimulatedRobot
from khepera_driver.simulation.virtual_time import VirtualTime


class VirtualRobot:
    """A dispatch.robot.Robot. While it is not `alive`, it neither drives nor answers."""

    period: float

    def __init__(self) -> None:
        self.available = self.alive = True
        self.heartbeats = 0
        self.now = 0.0
        self.status = RouteStatus(ended=True)
        self.visits: Sequence[Visit] = ()
        self.grip: str | None = None
        self.places: dict[str, str] = {}  # where it has really put each part
        self._events: set[str] = set()

    @property
    def pose(self) -> Pose:
        raise NotImplementedError

    def tick(self) -> None:
        self.now += self.period
        if self.alive:
            self.heartbeats += 1
            self._cycle()

    def follow(self, visits: Sequence[Visit]) -> RouteStatus:
        assert self.status.ended, "another route is being driven"
        self.status, self.visits, self._events = RouteStatus(), visits, set()
        self._begin()
        return self.status

    def release(self, event: str) -> None:
        self._events.add(event)

    def stop(self) -> None:
        if self.alive and not self.status.ended:
            self._cancel()

    def reclaim(self) -> RouteStatus:
        self.stop()
        return RouteStatus(ended=True)

    def events(self) -> Collection[str]:
        return self._events

    def step_began(self, visit: int, step: Step, now: float) -> None:
        self.status.note_step(visit, step, now)
        here = self.visits[visit]
        if step is Step.WAITING and here.put_down and self.grip:
            self.places[self.grip], self.grip = here.station, None
        elif step is Step.DONE and here.pick_up and self.grip is None:
            lies_at = self.places.pop(here.pick_up, here.station)
            assert lies_at == here.station, f"{here.pick_up} lies at {lies_at}"
            self.grip = here.pick_up

    def route_ended(self, visits_done: int, failure: str | None, blocked: bool) -> None:
        self.status.note_end(visits_done, failure, blocked)

    def _begin(self) -> None:
        raise NotImplementedError

    def _cycle(self) -> None:
        raise NotImplementedError

    def _cancel(self) -> None:
        raise NotImplementedError


class DrivenRobot(VirtualRobot):
    """The driver and the simulator with its default errors, through the real protocol code."""

    period = CONTROL_PERIOD

    def __init__(self, cell: Cell, floor: Floor, seed: int = 0) -> None:
        super().__init__()
        self.simulated = SimulatedRobot(floor, seed=seed, gripper=bool(cell.robot.get("gripper")))
        self._time = VirtualTime(self.simulated)
        self._camera = Camera(CameraSettings(), seed)
        self.driver = Driver(self._time.connect, floor, Settings())
        self.driver.connect()

    @property
    def pose(self) -> Pose:
        return self.simulated.body.pose

    def path_planned(self, path: Sequence[Point], goal: Pose) -> None:
        """The scheduler only shows paths."""

    def _begin(self) -> None:
        try:
            self.driver.start_route(self.visits, self)
        except RouteError as error:
            self.route_ended(0, str(error), False)

    def _cycle(self) -> None:
        self.now = max(self.now, self._time.now)
        self._time.advance(self.now - self._time.now)
        for frame in self._camera.watch(self.pose, self.now):
            self.driver.observe_pose(frame)
        self.driver.cycle(self.now)

    def _cancel(self) -> None:
        self.driver.stop("cancelled")


class TimedRobot(VirtualRobot):
    """Takes the floor's travel times, times `slowness()` for each leg.

    Half way to a station for which `is_blocked` holds, it gives up.
    """

    period = 0.1

    def __init__(self, cell: Cell, floor: Floor) -> None:
        super().__init__()
        self.slowness: Callable[[], float] = lambda: 1.0
        self.is_blocked: Callable[[str], bool] = lambda _: False
        self._floor, self._times = floor, travel_times(cell, floor)
        self._planner = Planner(floor, Settings.clearance)
        self._gripping = HANDLING_SECONDS if cell.robot.get("gripper") else 0.0
        self._place: Callable[[], Pose] = lambda: floor.home
        self._steps: list[tuple[int, Step]] = []
        self._began = self._ends = 0.0

    @property
    def pose(self) -> Pose:
        return self._place()

    def _begin(self) -> None:
        steps = [(n, step) for n, visit in enumerate(self.visits) for step in visit.steps()]
        self._steps = steps[::-1]
        self._enter()

    def _cycle(self) -> None:
        while not self.status.ended:
            index, step = self._steps[-1]
            visit = self.visits[index]
            is_half_way = self._began < self._ends <= 2 * self.now - self._began
            if step is Step.DRIVING and is_half_way and self.is_blocked(visit.station):
                self._halt("an obstacle is in the way", blocked=True)
            elif self.now < self._ends or (
                step is Step.WAITING and visit.wait_for not in self._events
            ):
                return
            elif len(self._steps) == 1:
                self.route_ended(len(self.visits), None, False)
            else:
                self._steps.pop()
                self._enter()

    def _enter(self) -> None:
        index, step = self._steps[-1]
        self._hold()
        self._began = self._ends = self.now
        station = self.visits[index].station
        start, goal = self.pose, self._floor.stations[station].pose
        if step is Step.DRIVING and start != goal:
            self._ends += self._times.seconds(start, station) * self.slowness()
            path = shapely.LineString(self._planner.plan(start.position, goal.position))
            self._place = partial(self._along, path, goal)
        elif step in (Step.PUTTING_DOWN, Step.PICKING_UP):
            self._ends += self._gripping
        self.step_began(index, step, self.now)

    def _along(self, path: shapely.LineString, goal: Pose) -> Pose:
        if self.now >= self._ends:
            return goal
        share = (self.now - self._began) / (self._ends - self._began)
        x, y = path.interpolate(share, normalized=True).coords[0]
        return replace(goal, x=x, y=y)

    def _hold(self) -> None:
        pose = self.pose
        self._place = lambda: pose

    def _cancel(self) -> None:
        self._halt("cancelled", blocked=False)

    def _halt(self, reason: str, blocked: bool) -> None:
        self._hold()
        self.route_ended(self._steps[-1][0], reason, blocked)
