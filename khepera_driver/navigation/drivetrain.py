"""Differential-drive kinematics: between the body's motion and the two wheels'."""

from dataclasses import dataclass

from khepera_driver.protocol.wire import MAX_SPEED, SPEED_PERIOD


@dataclass(frozen=True)
class Velocity:
    linear: float = 0.0  # m/s forward
    angular: float = 0.0  # rad/s anticlockwise


STILL = Velocity()


@dataclass(frozen=True)
class Drivetrain:
    wheel_separation: float = 0.0525  # m
    pulse_length: float = 0.00008  # m of travel
    # Slip is a random walk: its standard deviation in m after one wheel has rolled 1 m.
    wheel_slip: float = 0.0001

    @property
    def speed_unit(self) -> float:
        """The firmware's smallest step of wheel speed, in m/s."""
        return self.pulse_length / SPEED_PERIOD

    def arc(self, left: float, right: float) -> tuple[float, float]:
        """The length and the turn of the arc that these wheel travels make."""
        return (left + right) / 2, (right - left) / self.wheel_separation

    def wheel_speeds(self, velocity: Velocity) -> tuple[float, float]:
        """In speed units. What is too fast is slowed along the same curve."""
        rim = velocity.angular * (self.wheel_separation / 2)
        half_fastest = abs(velocity.linear) / 2 + abs(rim) / 2  # halved, so it can't overflow
        scale = MAX_SPEED / 2 / max(half_fastest, MAX_SPEED / 2 * self.speed_unit)
        return velocity.linear * scale - rim * scale, velocity.linear * scale + rim * scale
