"""Differential-drive kinematics: between the body's motion and the two wheels'."""

from dataclasses import dataclass

from khepera_driver.protocol.wire import MAX_SPEED, SPEED_PERIOD
from khepera_driver.size_and_limits import KHEPERA


@dataclass(frozen=True)
class Velocity:
    linear: float = 0.0  # m/s forward
    angular: float = 0.0  # rad/s anticlockwise


STILL = Velocity()


@dataclass(frozen=True)
class Drivetrain:
    wheel_separation: float = KHEPERA.steering.wheel_separation  # m
    pulse_length: float = 0.00008  # m of travel, the mean of the two wheels
    wheel_ratio: float = 1.0  # the right wheel's travel per pulse over the left's
    # Slip is a random walk: its standard deviation in m after one wheel has rolled 1 m.
    wheel_slip: float = 0.0001
    # How well the three dimensions are known: standard deviations, as shares of their values.
    wheel_separation_error: float = 0.02  # of the separation in pulses, which is what a turn shows
    pulse_length_error: float = 0.015
    wheel_ratio_error: float = 0.004

    def travel(self, left_pulses: float, right_pulses: float) -> tuple[float, float]:
        """How far each wheel rolls in so many pulses, in m."""
        left_pulse = 2 * self.pulse_length / (1 + self.wheel_ratio)
        return left_pulses * left_pulse, right_pulses * left_pulse * self.wheel_ratio

    def arc(self, left: float, right: float) -> tuple[float, float]:
        """The length and the turn of the arc that these wheel travels make."""
        return (left + right) / 2, (right - left) / self.wheel_separation

    def wheel_speeds(self, velocity: Velocity) -> tuple[float, float]:
        """In speed units. What is too fast is slowed along the same curve."""
        rim = velocity.angular * (self.wheel_separation / 2)
        half_fastest = abs(velocity.linear) / 2 + abs(rim) / 2  # halved, so it can't overflow
        left_unit, right_unit = self.travel(1 / SPEED_PERIOD, 1 / SPEED_PERIOD)
        half_top = MAX_SPEED / 2 * min(left_unit, right_unit)
        scale = half_top / max(half_fastest, half_top)
        linear, rim = velocity.linear * scale, rim * scale
        return (linear - rim) / left_unit, (linear + rim) / right_unit
