"""The simulated infrared sensors. Their curve and beam are on purpose not the driver's model."""

import math
import random
from collections.abc import Sequence

import numpy as np

from gwo_scheduler.floor.geometry import Pose
from khepera_driver.localisation.infrared import SATURATED, SENSORS, Infrared
from khepera_driver.localisation.walls import Wall, cast
from khepera_driver.simulation.flaws import Flaws

SIGHT = 0.09  # m from a sensor

# Counts above the floor by mm from the sensor, after readings published for a dull arena wall.
_CURVE = {0: 4000, 10: 950, 20: 208, 30: 85, 40: 40, 50: 22, 60: 12, 70: 7, 80: 4, 90: 1}
_STEP = 0.0001  # m
_SIGNALS: list[float] = np.exp(
    np.interp(
        np.log(np.arange(0, SIGHT + 2 * _STEP, _STEP) * 1000 + 5),
        np.log(np.array(list(_CURVE)) + 5),
        np.log(list(_CURVE.values())),
    )
).tolist()
# A beam 30 degrees wide, brightest in the middle: each ray's angle and weight.
_BEAM = tuple(
    zip(np.radians([-12, -6, 0, 6, 12]).tolist(), (0.1, 0.25, 0.3, 0.25, 0.1), strict=True)
)
_MEAN_FLOOR = 75.0
_GRAZING_SHARE = 0.25  # of the light comes back even from a wall that is met edge on
_NOISE_DOUBLES_AT = 200.0  # counts of signal


class ProximitySensors:
    def __init__(self, flaws: Flaws, seed: int) -> None:
        self._flaws = flaws
        self._seed = seed
        self._random = random.Random(f"infrared {seed}")
        self._brightness: dict[Wall, float] = {}
        nominal = Infrared()
        shift, turn = flaws.infrared_position_spread, flaws.infrared_angle_spread
        self._mounts = [
            nominal.mount(sensor).compose(Pose(*map(self._within, (shift, shift, turn))))
            for sensor in range(SENSORS)
        ]
        self._floors = [_MEAN_FLOOR + self._within(flaws.infrared_floor_spread) for _ in nominal.xs]
        self._gains = [1 + self._within(flaws.infrared_gain_spread) for _ in nominal.xs]

    def read(self, pose: Pose, walls: Sequence[Wall]) -> tuple[int, ...]:
        cos, sin = math.cos(pose.heading), math.sin(pose.heading)
        readings = []
        for mount, floor, gain in zip(self._mounts, self._floors, self._gains, strict=True):
            signal = 0.0
            if walls:
                x = pose.x + cos * mount.x - sin * mount.y
                y = pose.y + sin * mount.x + cos * mount.y
                signal = gain * self._signal(walls, x, y, pose.heading + mount.heading)
            noise = self._flaws.infrared_noise * (1 + signal / _NOISE_DOUBLES_AT)
            reading = 4 * round(self._random.gauss(floor + signal, noise) / 4)
            readings.append(min(max(reading, 0), SATURATED))
        return tuple(readings)

    def _signal(self, walls: Sequence[Wall], x: float, y: float, axis: float) -> float:
        cos, sin = math.cos(axis), math.sin(axis)
        walls = [wall for wall in walls if cos * wall.dy - sin * wall.dx > -0.21]
        signal = 0.0
        for angle, weight in _BEAM if walls else ():
            if hit := cast(walls, x, y, axis + angle, SIGHT):
                distance, cosine, wall = hit
                returned = self._brightness_of(wall) * (_GRAZING_SHARE * (1 - cosine) + cosine)
                signal += weight * returned * _SIGNALS[round(distance / _STEP)]
        return signal

    def _brightness_of(self, wall: Wall) -> float:
        if wall not in self._brightness:
            draw = random.Random(f"{self._seed} {wall}").uniform(-1, 1)
            self._brightness[wall] = 1 + draw * self._flaws.wall_brightness_spread
        return self._brightness[wall]

    def _within(self, spread: float) -> float:
        return self._random.uniform(-spread, spread)
