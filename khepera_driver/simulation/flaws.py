"""How the simulated robot differs from the one in the driver's defaults."""

from dataclasses import dataclass, fields

from gwo_scheduler.documents.arguments import settle_numbers


@dataclass(frozen=True)
class Flaws:
    """0 switches a flaw off. The seed picks the signs, the spreads' values and all noise."""

    # Shares of the nominal value. Each is exactly this large, one way or the other.
    wheel_mismatch: float = 0.003
    wheel_separation_error: float = 0.01
    pulse_length_error: float = 0.01
    wheel_slip: float = 0.0001  # m: the standard deviation after a wheel has rolled 1 m
    motor_lag: float = 0.04  # s: the time constant of a wheel's speed
    infrared_noise: float = 4.0  # a faint reading's standard deviation; a bright one has more
    # Each sensor, or each wall, is off by up to this much.
    infrared_floor_spread: float = 45.0  # counts
    infrared_gain_spread: float = 0.25  # share
    infrared_position_spread: float = 0.001  # m
    infrared_angle_spread: float = 0.05  # rad
    wall_brightness_spread: float = 0.1  # share

    def __post_init__(self) -> None:
        settle_numbers(self)


FLAWLESS = Flaws(*(0.0 for _ in fields(Flaws)))
