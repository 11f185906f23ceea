"""A route's steps as the Khepera takes them: driving, gripping and waiting."""

from gwo_scheduler.floor.errors import RouteError
from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.floor.shortest_paths import PathFinder
from gwo_scheduler.vehicles.route import Step
from gwo_scheduler.vehicles.route_progress import RouteProgress
from khepera_driver.localisation.drivetrain import STILL, Velocity
from khepera_driver.localisation.localiser import Localiser
from khepera_driver.motion.leg_and_detours import Leg
from khepera_driver.motion.obstacle_map import ObstacleMap
from khepera_driver.motion.settings import Settings
from khepera_driver.motion.wheels import Wheels


class RouteSteps:
    def __init__(
        self, route: RouteProgress, obstacles: ObstacleMap, localiser: Localiser, settings: Settings
    ) -> None:
        """Raises RouteError for a station that is out of reach."""
        for name in dict.fromkeys(visit.station for visit in route.visits):
            _require_reachable(name, obstacles.floor, obstacles.path_finder)
        self.progress = route
        self.leg: Leg | None = None  # while driving
        self._obstacles = obstacles
        self._localiser = localiser
        self._settings = settings

    def steer(self, wheels: Wheels, now: float, seconds: float) -> Velocity:
        """One control cycle. At most one step begins in it, so each has a stamp of its own."""
        route = self.progress
        if not route.step_has_begun:
            route.begin_step(now)
            return STILL
        if route.step is Step.DRIVING:
            velocity = self._drive(route.visit.station, wheels.at_rest, now, seconds)
            if velocity is not None:
                return velocity
        elif route.must_wait or self._is_gripping(wheels, now):
            return STILL
        route.end_step()
        return STILL if route.finished else self.steer(wheels, now, seconds)

    def _is_gripping(self, wheels: Wheels, now: float) -> bool:
        step = self.progress.step
        if step not in (Step.PICKING_UP, Step.PUTTING_DOWN):
            return False
        try:
            return not wheels.handle("pick_up" if step is Step.PICKING_UP else "put_down", now)
        except RouteError as error:
            raise RouteError(f"at {self.progress.visit.station}: {error}") from None

    def _drive(self, station: str, at_rest: bool, now: float, seconds: float) -> Velocity | None:
        """None once the robot rests at the station."""
        if self.leg is None:
            goal = self._obstacles.floor.stations[station].pose
            on_path = self.progress.listener.path_planned
            self.leg = Leg(goal, self._localiser, self._obstacles, self._settings, on_path, now)
        try:
            velocity = self.leg.steer(at_rest, now, seconds)
        except RouteError as error:
            raise type(error)(f"on the way to {station}: {error}") from None
        if velocity is None:
            self.leg = None
        return velocity


def _require_reachable(name: str, floor: Floor, path_finder: PathFinder) -> None:
    try:
        path_finder.plan(floor.home.position, floor.stations[name].pose.position)
    except RouteError as error:
        raise RouteError(f"station {name} can't be reached from home: {error}") from None
