"""The robot's wheels in metres and seconds, over a link that comes and goes."""

from collections.abc import Callable
from typing import TypeVar

from khepera_driver.navigation.drivetrain import STILL, Drivetrain, Velocity
from khepera_driver.navigation.gripping import Action, GripperSettings, Handling
from khepera_driver.protocol.errors import LinkError, ReplyError, RestartError
from khepera_driver.protocol.gripper import Gripper
from khepera_driver.protocol.khepera import Khepera
from khepera_driver.protocol.wire import MAX_SPEED, wrap_counter

T = TypeVar("T")

_READINGS_FOR_REST = 2


class Wheels:
    """After a LinkError the port is closed, and `connect` must be called again."""

    def __init__(
        self,
        open_robot: Callable[[], Khepera],
        drivetrain: Drivetrain,
        gripper: GripperSettings | None = None,
    ) -> None:
        self._open_robot = open_robot
        self._drivetrain = drivetrain
        self._robot: Khepera | None = None
        self._counters: tuple[int, int] | None = None
        self._remainders = (0.0, 0.0)
        self._still_readings = 0
        self._driven = False
        self._gripper: Gripper | None = None
        self._handling = Handling(gripper or GripperSettings())
        self.lost_travel = 0.0  # m that may have gone uncounted, as when the robot resets
        self.fault: str | None = "not connected yet"  # None while the link is up

    @property
    def has_gripper(self) -> bool:
        return self._gripper is not None

    @property
    def at_rest(self) -> bool:
        """Told to stop, and seen to have stopped."""
        return not self._driven and self._still_readings >= _READINGS_FOR_REST

    def connect(self) -> None:
        try:
            self._robot = self._open_robot()
        except LinkError as error:
            self.fault = str(error)
            raise
        self.fault = None
        self._gripper = self._ask(Khepera.find_gripper)
        counters = self._ask(Khepera.read_counters)
        # Zeros mean a restart. Any other change is real travel, made while the link was down.
        if self._counters is None or counters == (0, 0):
            self._counters = counters

    def read_travel(self) -> tuple[float, float] | None:
        """How far each wheel has rolled since the last reading.

        None if no reading can be trusted now. The travel then comes with the next one.
        """
        counters = self._ask(Khepera.read_counters)
        before, self._counters = self._counters or counters, counters
        self._still_readings = self._still_readings + 1 if counters == before else 0
        return self._drivetrain.travel(
            wrap_counter(counters[0] - before[0]), wrap_counter(counters[1] - before[1])
        )

    def take_lost_travel(self) -> float:
        lost, self.lost_travel = self.lost_travel, 0.0
        return lost

    def read_proximity(self) -> tuple[int, ...] | None:
        """The eight infrared readings, or None if no good reply came."""
        return self._ask(Khepera.read_proximity)

    def handle(self, action: Action, now: float) -> bool:
        """Call in each cycle, at rest, until it returns True. Raises RouteError if it fails."""
        gripper = self._gripper
        return gripper is None or self._ask(lambda _: self._handling.step(gripper, action, now))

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
                self._ask(lambda _: self._handling.stow_arm(gripper))
        speeds = self._drivetrain.wheel_speeds(velocity)
        if not (dither or max(map(abs, speeds)) < 1) or not self._driven:
            self._remainders = (0.0, 0.0)
        wanted = [speed + rest for speed, rest in zip(speeds, self._remainders, strict=True)]
        left, right = (max(-MAX_SPEED, min(MAX_SPEED, round(speed))) for speed in wanted)
        self._remainders = (wanted[0] - left, wanted[1] - right)
        self._ask(lambda robot: robot.set_speeds(left, right))

    def disconnect(self, reason: str) -> None:
        robot, self._robot = self._robot, None
        self.fault = reason
        self._driven = False
        self._still_readings = 0
        if robot is not None:
            robot.close()

    def _ask(self, request: Callable[[Khepera], T]) -> T:
        if self._robot is None:
            raise LinkError(self.fault)
        try:
            try:
                return request(self._robot)
            except ReplyError:
                self._robot.stop()  # never drive blind while finding out what is wrong
                return request(self._robot)
        except LinkError as error:
            if isinstance(error, RestartError):
                self._counters = None
            self.disconnect(str(error))
            raise
