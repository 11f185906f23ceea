"""Starts a run when the driver and the clock are there, and gives up on one that goes quiet."""

from gwo_scheduler.dispatch.errors import RunError
from gwo_scheduler.dispatch.options import Options
from gwo_scheduler.dispatch.run import Run
from gwo_scheduler.floor.geometry import Pose, wrap_angle
from gwo_scheduler.vehicles.vehicle import Vehicle
from gwo_scheduler.vehicles.wait_limit import WaitLimit

# In real seconds. DDS itself takes about 20 to notice that a process was killed.
SILENCE_LIMIT = 5.0
# More than a pose estimate wanders by itself.
_LEAST_MOVE, _LEAST_TURN = 0.02, 0.3  # m, rad


class WatchedRun:
    def __init__(self, run: Run, vehicle: Vehicle, options: Options) -> None:
        self.run = run
        self.started = False
        self._vehicle = vehicle
        self._earlier_heartbeats = vehicle.heartbeats
        self._first_time: float | None = None
        self._latest_time = 0.0
        self._moved_to, self._moved_at = Pose(), 0.0
        self._start_watch = WaitLimit(options.driver_timeout)
        self._clock_watch = WaitLimit(SILENCE_LIMIT)
        self._driver_watch = WaitLimit(SILENCE_LIMIT)
        self._motion_watch = WaitLimit(options.standstill_timeout)

    def step(self, now: float, real_time: float) -> None:
        """`now` is the cell's clock, which may be simulated. Raises RunError."""
        if not self._first_time:  # a simulated clock reads zero until it is first heard
            self._first_time = now
        self._latest_time = max(now, self._latest_time)
        if not self.started:
            self._start_when_ready(now, now > self._first_time, real_time)
            return
        self.run.advance(now)
        if self._clock_watch.expired(real_time, self._latest_time):
            raise RunError(f"the clock has not advanced for {SILENCE_LIMIT:g} s")
        self._watch_driver(now, real_time)

    def _start_when_ready(self, now: float, clock_runs: bool, real_time: float) -> None:
        """A driver that is never heard still gets the route in the end, to answer with why."""
        vehicle, state = self._vehicle, self.run.state
        needs_robot = bool(state.errands or state.robot.target or state.trips)
        is_late = self._start_watch.expired(real_time)
        is_heard = vehicle.heartbeats > self._earlier_heartbeats
        if clock_runs and (not needs_robot or (vehicle.available and (is_heard or is_late))):
            self.started = True
            self.run.begin(now)
        elif is_late:
            waited = f"within {self._start_watch.seconds:g} s"
            if needs_robot and not vehicle.available:
                raise RunError(f"no driver served follow_route {waited}; is driver_node running?")
            raise RunError(f"the clock did not advance {waited}; is simulator_node running?")

    def _watch_driver(self, now: float, real_time: float) -> None:
        robot_control = self.run.robot_control
        heard = self._vehicle.heartbeats if robot_control.has_route else real_time
        if self._driver_watch.expired(real_time, heard):
            raise RunError(f"lost the driver: it has been silent for {SILENCE_LIMIT:g} s")
        # A restarted driver has a heartbeat, but has forgotten the route.
        should_move = robot_control.has_route and not (
            robot_control.holds_robot and robot_control.is_settled
        )
        if self._has_moved() or not should_move:
            self._moved_at = now
        is_stale = self._motion_watch.expired(real_time, self._moved_at)
        limit = self._motion_watch.seconds
        if is_stale and now - self._moved_at > limit:  # the cell's clock may run slower
            raise RunError(f"the driver has not moved the robot for {limit:g} s")

    def _has_moved(self) -> bool:
        pose, before = self._vehicle.pose, self._moved_to
        if pose is None:
            return False
        turn = abs(wrap_angle(pose.heading - before.heading))
        if pose.distance_to(before) < _LEAST_MOVE and turn < _LEAST_TURN:
            return False
        self._moved_to = pose
        return True
