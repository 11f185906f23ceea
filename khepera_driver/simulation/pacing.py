"""How simulated time keeps pace with the wall clock."""

TICK_NS = 50_000_000  # /clock's resolution, and the driver's control period

_FINE_STEP_NS = 10_000_000
_IDLE_AFTER_NS = 1_000_000_000
_IDLE_LEAD_NS = 2 * TICK_NS  # setting off takes five cycles, and each may last this long
_PATIENCE = 0.3  # real seconds; less than the driver waits for a silent clock


class Pacer:
    """Runs at `speed`, but above 1 it keeps in step with the host.

    Each speed request buys one tick, or two while the robot is idle. So a busy computer slows the
    simulation down instead of changing it. Once a request is overdue, time goes on without: at the
    real rate while the wheels turn, so that a host is never worse off than with a real robot.
    """

    def __init__(self, speed: float, wall_time: float) -> None:
        self._speed = speed
        self._stepped_at = wall_time
        self._bought_until_ns: int | None = None
        self._idle_from_ns = 0
        # In real time the driver may be on the wall clock, and so out of phase with the ticks.
        self.step_ns = TICK_NS if speed > 1 else _FINE_STEP_NS
        self.now_ns = 0

    def note_work(self) -> None:
        """The wheels or the gripper are moving."""
        self._idle_from_ns = self.now_ns + _IDLE_AFTER_NS

    def note_speed_request(self) -> None:
        if self._speed > 1:
            is_idle = self.now_ns >= self._idle_from_ns
            self._bought_until_ns = self.now_ns + (_IDLE_LEAD_NS if is_idle else TICK_NS)

    def due(self, moving: bool) -> float:
        """The wall time of the next step."""
        if self._is_waiting:
            return self._stepped_at + _PATIENCE
        is_unwatched = moving and self._bought_until_ns is None
        speed = min(self._speed, 1.0) if is_unwatched else self._speed
        return self._stepped_at + self.step_ns / 1e9 / speed

    def step(self, moving: bool, wall_time: float) -> None:
        # Small delays are made up for, so that the mean speed is right. Long ones are dropped.
        self._stepped_at = max(self.due(moving), wall_time - self.step_ns / 1e9 / self._speed)
        if self._is_waiting:
            self._bought_until_ns = None
        self.now_ns += self.step_ns

    @property
    def _is_waiting(self) -> bool:
        return self._bought_until_ns is not None and self.now_ns >= self._bought_until_ns
