"""Corrects the filter with infrared readings: of the known walls, and of nothing at all."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gwo_scheduler.floor.geometry import Pose
from khepera_driver.localisation.drivetrain import Velocity
from khepera_driver.localisation.infrared import SATURATED, SENSORS, Infrared
from khepera_driver.localisation.pose_filter import (
    ANGLES,
    BRIGHTNESSES,
    FLOORS,
    GAINS,
    LATENCY,
    SIZE,
    WALLS_KEPT,
    PoseFilter,
)
from khepera_driver.localisation.walls import Wall, cast

SIGHT = 0.09  # m from a sensor, beyond which a wall adds nothing to a reading

# Readings from one place share their errors, so the wheels must roll this far between two.
_SPACING = 0.003  # m
_OPEN_SPACING = 0.04  # m, with no wall near
_FIRST_READINGS = 4  # are taken at once, to learn the floors
_FLOOR_DRIFT = 0.5**2  # counts² per metre
_BRIGHTNESS_ERROR = 0.06  # as a share, from one wall to the next
_BRIGHTNESS_DRIFT = 0.002**2  # per reading, as no wall is evenly bright
_ECHO_STRENGTH = 4.5  # of the noise
_FAINTEST = 2.0  # of the noise: a wall that adds less tells nothing
_STEEPEST = 0.5  # the cosine of incidence, beyond which the model is too rough
_CURVE_ERROR = 0.05  # as a share of the signal
_EDGE_MARGIN = 0.003  # m between the beam and the end of a wall
_GATE = 3.5**2
_DARKER_THAN_FLOOR = 5  # readings in a row, after which a floor is learnt anew
_BRIGHTER_THAN_FLOOR = 25  # likewise: no obstacle follows the robot for so long
# Page's CUSUM test on the squared innovations, in variances: the allowance and the threshold.
_USUAL_MISFIT = 2.0
_MOST_MISFITS = 20.0
_DOUBT = np.diag(np.square([0.005, 0.005, math.radians(0.7)]))


class _Row(NamedTuple):
    """One reading as a measurement."""

    sensor: int
    innovation: float
    variance: float
    slopes: dict[int, float]  # by the index of a state
    of_wall: bool


class InfraredCorrection:
    def __init__(self, estimate: PoseFilter, infrared: Infrared, localise: bool) -> None:
        """Without `localise`, only the sensors' floors are learnt."""
        self._estimate = estimate
        self._infrared = infrared
        self._localise = localise
        self._mounts = [infrared.mount(sensor) for sensor in range(SENSORS)]
        self._rolled = 0.0
        self._readings = 0
        self._floor_misses = [0] * SENSORS  # in a row; negative for readings below the floor
        self._misfits = 0.0
        self._brightnesses: dict[Wall, int] = {}  # each one's state; the latest seen come last
        self.accepted = 0  # readings of walls
        self.rejected = 0

    def sees_something(self, sensor: int, reading: int) -> bool:
        """Whether a reading is too bright for noise, or for a floor that is not yet well known."""
        signal = self.signal(sensor, reading) - _ECHO_STRENGTH * self._infrared.noise
        return signal > 0 and signal**2 > 4 * self._estimate.variance(FLOORS + sensor)

    def signal(self, sensor: int, reading: int) -> float:
        """By how much a reading is above the sensor's floor."""
        return reading - self._infrared.floors[sensor] - self._estimate.state[FLOORS + sensor]

    def gain(self, sensor: int) -> float:
        return self._infrared.gains[sensor] * math.exp(self._estimate.state[GAINS + sensor])

    def pose_at_reading(self, velocity: Velocity) -> Pose:
        latency = self._estimate.state[LATENCY]
        return self._estimate.pose.after_arc(velocity.linear * latency, velocity.angular * latency)

    def roll(self, distance: float) -> None:
        self._rolled += distance

    def update(self, readings: Sequence[int], walls: Sequence[Wall], velocity: Velocity) -> None:
        self._readings += 1
        spacing = _SPACING if walls else _OPEN_SPACING
        if self._rolled < spacing and self._readings > _FIRST_READINGS:
            return
        self._drift()
        pose = self.pose_at_reading(velocity)
        rows = []
        for sensor, reading in enumerate(readings):
            if row := self._measurement(sensor, reading, pose, walls, velocity):
                rows.append(row)
        if rows:
            self._correct(rows)

    def _drift(self) -> None:
        rolled, self._rolled = self._rolled, 0.0
        for sensor in range(SENSORS):
            self._estimate.drift(FLOORS + sensor, _FLOOR_DRIFT * rolled)

    def _measurement(
        self, sensor: int, reading: int, pose: Pose, walls: Sequence[Wall], velocity: Velocity
    ) -> _Row | None:
        mount, infrared = self._mounts[sensor], self._infrared
        cos, sin = math.cos(pose.heading), math.sin(pose.heading)
        x, y = pose.x + cos * mount.x - sin * mount.y, pose.y + sin * mount.x + cos * mount.y
        axis = pose.heading + mount.heading + self._estimate.state[ANGLES + sensor]
        signal = self.signal(sensor, reading)
        hit = cast(walls, x, y, axis, SIGHT)
        if hit is None:
            # The beam lies within a disc that has the line of sight as its diameter.
            half = SIGHT / 2
            middle = (x + half * math.cos(axis), y + half * math.sin(axis))
            if any(wall.distance(*middle) < half for wall in walls):
                return None
            return _Row(sensor, signal, infrared.noise**2, {FLOORS + sensor: 1.0}, False)
        knows_floor = self._estimate.variance(FLOORS + sensor) < (2 * infrared.noise) ** 2
        if not (self._localise and knows_floor) or reading >= SATURATED:
            return None
        return self._wall_measurement(sensor, signal, Pose(x, y, axis), hit[2], velocity)

    def _wall_measurement(
        self, sensor: int, signal: float, eye: Pose, wall: Wall, velocity: Velocity
    ) -> _Row | None:
        infrared, estimate = self._infrared, self._estimate
        gap = (eye.y - wall.y) * wall.dx - (eye.x - wall.x) * wall.dy
        incidence = math.remainder(eye.heading - math.atan2(-wall.dx, wall.dy), math.tau)
        if math.cos(incidence) < _STEEPEST:
            return None
        # At a corner the reading hangs on just how much of the beam is caught.
        foot = (eye.x - wall.x) * wall.dx + (eye.y - wall.y) * wall.dy
        margin = _EDGE_MARGIN + estimate.uncertainty / 2
        first = foot + gap * math.tan(incidence - infrared.beam_width / 2)
        last = foot + gap * math.tan(incidence + infrared.beam_width / 2)
        if first < margin or last > wall.length - margin:
            return None

        brightness = self._brightness_index(wall)
        gain = self.gain(sensor) * math.exp(estimate.state[brightness]) / len(infrared.rays)
        expected = by_gap = by_angle = 0.0
        for ray in infrared.rays:
            cosine, tangent = math.cos(incidence + ray), math.tan(incidence + ray)
            distance = gap / cosine
            share = gain * infrared.response(distance, cosine)
            by_distance = -share * infrared.falloff / (distance + infrared.depth)
            expected += share
            by_gap += by_distance / cosine
            by_angle += (by_distance * distance - share * infrared.obliquity) * tangent
        if expected < _FAINTEST * infrared.noise:
            return None

        pose = estimate.pose
        by_x, by_y = -by_gap * wall.dy, by_gap * wall.dx
        by_heading = by_angle - by_x * (eye.y - pose.y) + by_y * (eye.x - pose.x)
        by_travel = by_x * math.cos(pose.heading) + by_y * math.sin(pose.heading)
        slopes = {
            0: by_x,
            1: by_y,
            2: by_heading,
            brightness: expected,
            LATENCY: by_travel * velocity.linear + by_heading * velocity.angular,
            FLOORS + sensor: 1.0,
            GAINS + sensor: expected,
            ANGLES + sensor: by_angle,
        }
        # The curve's log is nearly straight. The lift keeps noise off the log's pole.
        lift = 4 * infrared.noise
        innovation = (expected + lift) * math.log(max(signal + lift, 1.0) / (expected + lift))
        error = _CURVE_ERROR * expected / math.cos(incidence)
        return _Row(sensor, innovation, infrared.noise**2 + error**2, slopes, True)

    def _brightness_index(self, wall: Wall) -> int:
        kept = self._brightnesses
        index = kept.pop(wall, None)
        if index is None:
            full = len(kept) == WALLS_KEPT
            index = kept.pop(next(iter(kept))) if full else BRIGHTNESSES + len(kept)
            self._estimate.renew(index, _BRIGHTNESS_ERROR**2)
        kept[wall] = index
        self._estimate.drift(index, _BRIGHTNESS_DRIFT)
        return index

    def _correct(self, rows: Sequence[_Row]) -> None:
        jacobian = np.zeros((len(rows), SIZE))
        for number, row in enumerate(rows):
            for index, slope in row.slopes.items():
                jacobian[number, index] = slope
        innovation = np.array([row.innovation for row in rows])
        noise = np.diag([row.variance for row in rows])
        spreads = self._estimate.expected_spread(jacobian, noise).diagonal().tolist()
        fits = []
        for row, spread in zip(rows, spreads, strict=True):
            misfit = row.innovation**2 / spread
            fits.append(misfit < _GATE)
            if row.of_wall:
                self._note_wall(row, misfit)
            else:
                self._note_floor(row, fits[-1])
        if all(fits):
            self._estimate.correct(jacobian, innovation, noise)
        elif any(fits):
            self._estimate.correct(jacobian[fits], innovation[fits], noise[fits][:, fits])

    def _note_wall(self, row: _Row, misfit: float) -> None:
        """When the walls keep being elsewhere the filter is wrong, and must be free to move."""
        if misfit < _GATE:
            self.accepted += 1
        else:
            self.rejected += 1
            # Too bright a reading may be an obstacle's, but nothing excuses a missing wall.
            misfit = _GATE / 2 if row.innovation < 0 else _GATE / 4
        self._misfits = max(self._misfits + misfit - _USUAL_MISFIT, 0.0)
        if self._misfits > _MOST_MISFITS:
            self._misfits = 0.0
            self._estimate.widen(_DOUBT)

    def _note_floor(self, row: _Row, fitted: bool) -> None:
        """A floor moves with the light, or was first learnt with an obstacle in sight."""
        step = 0 if fitted else int(math.copysign(1, row.innovation))
        before = self._floor_misses[row.sensor]
        misses = before + step if before * step > 0 else step
        if not -_DARKER_THAN_FLOOR < misses < _BRIGHTER_THAN_FLOOR:
            self._estimate.drift(FLOORS + row.sensor, row.innovation**2)
            misses = 0
        self._floor_misses[row.sensor] = misses
