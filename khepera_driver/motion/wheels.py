"""The robot's wheels, sensors and gripper in SI units, over a link that comes and goes."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeVar

from khepera_driver.localisation.counter_checks import Counters, Progress
from khepera_driver.localisation.drivetrain import STILL, Drivetrain, Velocity
from khepera_driver.motion.gripping import Action, GripperSettings, Handling
from khepera_driver.protocol.errors import LinkError, ReplyError, RestartError
from khepera_driver.protocol.gripper import Gripper
from khepera_driver.protocol.khepera import Khepera
from khepera_driver.protocol.wire import MAX_SPEED

T = TypeVar("T")

_READINGS_FOR_REST = 2
# In seconds since one kind of request began to fail.
_BLIND_LIMIT = 0.09  # the wheels are stopped
_FAULT_LIMIT = 1.4  # the link is given up; with the last wait, that is within 2 s
_SLOW_REPLY = 0.1  # s: when replies take longer, the wheels are slowed in proportion


@dataclass
class LinkHealth:
    """Counts since the start."""

    connections: int = 0
    failed_requests: int = 0
    doubted_readings: int = 0
    resets: int = 0

    @property
    def faults(self) -> int:
        return self.failed_requests + self.doubted_readings


class Wheels:
    """A short fault is ridden out at rest. A long one raises LinkError.

    The port is then closed, and `connect` must be called again.
    """

    def __init__(
        self,
        open_robot: Callable[[], Khepera],
        drivetrain: Drivetrain,
        gripper: GripperSettings | None = None,
    ) -> None:
        self._open_robot = open_robot
        self._drivetrain = drivetrain
        self._robot: Khepera | None = None
        self._counters = Counters()
        self._remainders = (0.0, 0.0)
        self._still_readings = 0
        self._driven = False
        self._pace = 1.0
        self._gripper: Gripper | None = None
        self._handling = Handling(gripper or GripperSettings())
        self._failing_since: dict[str, float] = {}  # by kind of request
        self._asked: set[str] = set()  # the kinds since the last `read_travel`
        self.health = LinkHealth()
        self.lost_travel = 0.0  # m that may have gone uncounted, as when the robot resets
        self.fault: str | None = "not connected yet"  # None while the link is up

    @property
    def has_gripper(self) -> bool:
        return self._gripper is not None

    @property
    def speeds_acknowledged(self) -> bool:
        """Whether the robot has answered the latest `drive`."""
        return self.fault is None and "speeds" not in self._failing_since

    @property
    def at_rest(self) -> bool:
        """Told to stop, and seen to have stopped."""
        return not self._driven and self._still_readings >= _READINGS_FOR_REST

    def connect(self) -> None:
        """Stops the wheels. Travel made while the link was down comes with the next reading."""
        try:
            self._robot = robot = self._open_robot()
            self._counters.note_speeds((0, 0), robot.clock())
            self._gripper = robot.find_gripper()
        except LinkError as error:
            self._drop(str(error))
            raise
        robot.set_attempts(1)
        self.fault = None
        self.health.connections += 1

    def read_travel(self) -> tuple[float, float] | None:
        """How far each wheel has rolled since the last reading.

        None if no reading can be trusted now. The travel then comes with the next one.
        """
        # A kind of request that is no longer made can't be failing.
        for kind in self._failing_since.keys() - self._asked:
            del self._failing_since[kind]
        self._asked.clear()
        progress = self._ask("counters", self._read_progress)
        if progress is None:
            return None
        if progress.reset:
            self.health.resets += 1
            self.lost_travel += progress.lost_pulses * self._drivetrain.pulse_length
        self._still_readings = self._still_readings + 1 if progress.pulses == (0, 0) else 0
        return self._drivetrain.travel(*progress.pulses)

    def take_lost_travel(self) -> float:
        lost, self.lost_travel = self.lost_travel, 0.0
        return lost

    def read_proximity(self) -> tuple[int, ...] | None:
        """The eight infrared readings, or None if no good reply came."""
        return self._ask("proximity", Khepera.read_proximity)

    def handle(self, action: Action, now: float) -> bool:
        """Call in each cycle, at rest, until it returns True. Raises RouteError if it fails."""
        gripper = self._gripper
        if gripper is None:
            return True
        return bool(self._ask("gripper", lambda _: self._handling.step(gripper, action, now)))

    def abandon_handling(self) -> None:
        """The arm stays where it is, and is raised when the wheels next turn."""
        self._handling.abandon()

    def drive(self, velocity: Velocity, *, dither: bool = False) -> None:
        """Speeds come in steps of 8 mm/s. Dithering between two steps makes their mean right.

        A closed loop runs more smoothly without, except when it creeps at less than one step.
        """
        self._driven = velocity != STILL
        if self._driven:
            self._still_readings = 0
            if (gripper := self._gripper) and not self._handling.arm_stowed:
                self._ask("gripper", lambda _: self._handling.stow_arm(gripper))
        pace = 0.0 if self._failing_since else self._pace
        speeds = [pace * speed for speed in self._drivetrain.wheel_speeds(velocity)]
        if not (dither or max(map(abs, speeds)) < 1) or not any(speeds):
            self._remainders = (0.0, 0.0)
        wanted = [speed + rest for speed, rest in zip(speeds, self._remainders, strict=True)]
        left, right = (max(-MAX_SPEED, min(MAX_SPEED, round(speed))) for speed in wanted)
        self._remainders = (wanted[0] - left, wanted[1] - right)
        self._ask("speeds", lambda robot: self._set_speeds(robot, left, right))

    def disconnect(self, reason: str) -> None:
        """Sees the wheels come to rest first, if the line allows."""
        try:
            if self._robot is not None:
                with suppress(LinkError):
                    self._robot.stop()
        finally:
            self._drop(reason)

    def _drop(self, reason: str) -> None:
        robot, self._robot = self._robot, None
        self.fault = reason
        self._driven = False
        self._still_readings = 0
        self._failing_since.clear()
        self._handling.abandon()
        if robot is not None:
            robot.close()

    def _read_progress(self, robot: Khepera) -> Progress:
        progress = self._counters.read(robot.read_counters, robot.clock)
        self.health.doubted_readings = self._counters.doubted
        if progress is None:
            raise ReplyError(f"{robot.port.name}: the counters' readings contradict each other")
        return progress

    def _set_speeds(self, robot: Khepera, left: int, right: int) -> None:
        self._counters.note_speeds((left, right), robot.clock())
        sent = robot.port.now()
        robot.set_speeds(left, right)
        seconds = robot.port.now() - sent
        # A cycle has three such waits, and the robot should cover no more ground in it than usual.
        self._pace = _SLOW_REPLY / (3 * seconds) if seconds > _SLOW_REPLY else 1.0

    def _ask(self, kind: str, request: Callable[[Khepera], T]) -> T | None:
        """None if the request has failed, and the wheels have been told to stop."""
        robot = self._robot
        if robot is None:
            raise LinkError(self.fault)
        self._asked.add(kind)
        try:
            return self._try(robot, kind, request)
        except LinkError as error:
            self._drop(str(error))
            raise

    def _try(self, robot: Khepera, kind: str, request: Callable[[Khepera], T]) -> T | None:
        began = robot.port.now()
        for last_try in (False, True):
            try:
                result = request(robot)
            except (ReplyError, RestartError) as error:
                self.health.failed_requests += 1
                if isinstance(error, RestartError):
                    self._counters.banner_seen = True
                    self._handling.arm_stowed = False
                failing = robot.port.now() - self._failing_since.setdefault(kind, began)
                if robot.port.now() - min(self._failing_since.values()) > _FAULT_LIMIT:
                    raise LinkError(f"{error}, after {_FAULT_LIMIT} s of faults") from None
                if last_try or failing > _BLIND_LIMIT:
                    break
            else:
                self._failing_since.pop(kind, None)
                return result
        self._counters.note_speeds((0, 0), robot.clock())
        robot.send_stop()
        return None
