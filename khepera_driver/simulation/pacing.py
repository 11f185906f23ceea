"""How simulated time keeps pace with the wall clock."""

TICK_NS = 50_000_000  # /clock's resolution, and the driver's control period

_FINE_STEP_NS = 10_000_000


class Pacer:
    """Runs at `speed`, except that turning wheels get only one fast tick per speed request.

    Beyond that tick time passes at the real rate. So a driver that is starved of CPU slows the
    simulation down, and is never worse off than it would be with a real robot.
    """

    def __init__(self, speed: float, wall_time: float) -> None:
        self._speed = speed
        self._stepped_at = wall_time
        self._fast_until_ns = 0
        # In real time the driver may be on the wall clock, and so out of phase with the ticks.
        self.step_ns = TICK_NS if speed > 1 else _FINE_STEP_NS
        self.now_ns = 0

    def note_speed_request(self) -> None:
        self._fast_until_ns = self.now_ns + TICK_NS

    def due(self, moving: bool) -> float:
        """The wall time of the next step."""
        held_back = moving and self.now_ns >= self._fast_until_ns
        speed = min(self._speed, 1.0) if held_back else self._speed
        return self._stepped_at + self.step_ns / 1e9 / speed

    def step(self, moving: bool, wall_time: float) -> None:
        # Small delays are made up for, so that the mean speed is right. Long ones are dropped.
        self._stepped_at = max(self.due(moving), wall_time - self.step_ns / 1e9 / self._speed)
        self.now_ns += self.step_ns
