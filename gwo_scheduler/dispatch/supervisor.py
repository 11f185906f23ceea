"""Joins a run to the robot, and gives up on a driver or a clock that has gone quiet."""

from gwo_scheduler.dispatch.robot import Robot, RouteStatus
from gwo_scheduler.dispatch.run import Run, RunError
from gwo_scheduler.dispatch.watchdog import Watchdog

# In real seconds. DDS itself takes about 20 to notice that a process was killed.
SILENCE_LIMIT = 5.0
STANDSTILL_LIMIT = 20.0


class Supervisor:
    def __init__(self, run: Run, robot: Robot, driver_timeout: float) -> None:
        self.run = run
        self.started = False
        self._robot = robot
        self._route = RouteStatus(ended=True)
        self._earlier_heartbeats = robot.heartbeats
        self._first_time: float | None = None
        self._latest_time = 0.0
        self._start_watch = Watchdog(driver_timeout)
        self._clock_watch = Watchdog(SILENCE_LIMIT)
        self._driver_watch = Watchdog(SILENCE_LIMIT)
        self._motion_watch = Watchdog(STANDSTILL_LIMIT)

    @property
    def robot_stopped(self) -> bool:
        return self._route.ended

    @property
    def finished(self) -> bool:
        return self.started and self.run.finished and self.robot_stopped

    def step(self, now: float, real_time: float) -> None:
        """`now` is the cell's clock, which may be simulated. Raises RunError."""
        if self._first_time is None:
            self._first_time = now
        self._latest_time = max(now, self._latest_time)
        if not self.started:
            self._start_when_ready(now > self._first_time, real_time)
            return
        released = self.run.released
        self.run.advance(now, self._route.reached, self._route.left)
        if self._route.failure is not None:
            raise RunError(f"the driver ended the route: {self._route.failure}")
        if self.run.released > released:
            self._robot.release(self.run.visits[released].wait_for)
        if self._clock_watch.expired(real_time, self._latest_time):
            raise RunError(f"the clock has not advanced for {SILENCE_LIMIT:g} s")
        if not self._route.ended:
            self._watch_driver(real_time)

    def stop(self) -> None:
        self.run.abandoned = True
        if not self._route.ended:
            self._robot.stop()

    def _start_when_ready(self, clock_runs: bool, real_time: float) -> None:
        """A driver that is never heard still gets the route in the end, to answer with why."""
        robot, visits = self._robot, self.run.visits
        is_late = self._start_watch.expired(real_time)
        is_heard = robot.heartbeats > self._earlier_heartbeats
        if clock_runs and (not visits or (robot.available and (is_heard or is_late))):
            self.started = True
            if visits:
                self._route = robot.follow(visits)
        elif is_late:
            waited = f"within {self._start_watch.seconds:g} s"
            if visits and not robot.available:
                raise RunError(f"no driver served follow_route {waited}; is driver_node running?")
            raise RunError(f"the clock did not advance {waited}; is simulator_node running?")

    def _watch_driver(self, real_time: float) -> None:
        if self._driver_watch.expired(real_time, self._robot.heartbeats):
            raise RunError(f"lost the driver: it has been silent for {SILENCE_LIMIT:g} s")
        # A restarted driver has a heartbeat, but has forgotten the route.
        motion = real_time if self.run.holds_robot else (self.run.left, self._robot.pose)
        if self._motion_watch.expired(real_time, motion):
            raise RunError(f"the driver has not moved the robot for {STANDSTILL_LIMIT:g} s")
