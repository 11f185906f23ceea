"""Which readings of the wheel counters to believe, on a line that has no checksum."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from khepera_driver.protocol.wire import MAX_SPEED, SPEED_PERIOD, wrap_counter

Pair = tuple[int, int]

_TOLERANCE = 5.0  # pulses
_MOTOR_LAG = 0.04  # s. A guess: if it is wrong, more readings are merely checked.
_JITTER = 0.025  # s: by how much a reading's time may be off in the usual run
_SLACK = 0.1  # s: and after a delay on the line
_LATEST_REPLY = 0.5  # s


class _Reading(NamedTuple):
    time: float  # of the request, since it is replies that come late
    counters: Pair

    def since(self, earlier: "_Reading") -> Pair:
        (left, right), (left_before, right_before) = self.counters, earlier.counters
        return wrap_counter(left - left_before), wrap_counter(right - right_before)


class Progress(NamedTuple):
    pulses: Pair
    lost_pulses: float = 0.0  # the most that may have gone uncounted
    reset: bool = False


class Counters:
    """A reading that fits the speeds commanded is believed. Any other needs two more behind it.

    So a changed digit never counts as travel, while a stall, a push or a damaged speed does.
    """

    def __init__(self) -> None:
        self.doubted = 0  # readings so far that were checked and thrown out
        self.banner_seen = False  # only a hint: it may be an old one
        self._trusted: _Reading | None = None
        self._commanded: Pair = (0, 0)
        # The motors' expected state, and their turning since the trusted reading.
        self._time = 0.0
        self._speeds = [0.0, 0.0]
        self._expected = [0.0, 0.0]
        self._speed_ranges = [(0.0, 0.0), (0.0, 0.0)]

    def note_speeds(self, speeds: Pair, now: float) -> None:
        self._run_motors(now)
        self._commanded = speeds
        self._speed_ranges = list(map(_widened, self._speed_ranges, speeds))

    def read(
        self, read_counters: Callable[[], Pair], clock: Callable[[], float]
    ) -> Progress | None:
        """None if the readings contradict each other."""
        first = _Reading(clock(), read_counters())
        if self._is_expected(first):
            return self._accept(first)
        second = _Reading(clock(), read_counters())
        if self._is_expected(second):
            self.doubted += 1
            return self._accept(second)
        third = _Reading(clock(), read_counters())
        ranges = self._speed_ranges
        if self._trusted is not None:
            periods = max(first.time - self._trusted.time, _JITTER) / SPEED_PERIOD
            implied = (pulses / periods for pulses in first.since(self._trusted))
            ranges = list(map(_widened, ranges, implied))
        if not all(
            _within(ranges, later.since(earlier), later.time - earlier.time + _SLACK)
            for earlier, later in ((first, second), (second, third))
        ):
            self.doubted += 1
            return None
        return self._accept(second, surprising=True)  # it is bounded from both sides

    def _is_expected(self, reading: _Reading) -> bool:
        if self._trusted is None or self.banner_seen:
            return False
        self._run_motors(reading.time)
        left, right = reading.since(self._trusted)
        left_error, right_error = left - self._expected[0], right - self._expected[1]
        left_speed, right_speed = self._speeds
        if norm := left_speed**2 + right_speed**2:
            # An error in the time shows on both wheels, and a changed digit on one.
            limit = _JITTER / SPEED_PERIOD
            shift = (left_error * left_speed + right_error * right_speed) / norm
            shift = min(max(shift, -limit), limit)
            left_error -= shift * left_speed
            right_error -= shift * right_speed
        return max(abs(left_error), abs(right_error)) <= _TOLERANCE

    def _accept(self, reading: _Reading, surprising: bool = False) -> Progress:
        if self._trusted is None:
            progress = Progress((0, 0))
        elif surprising:
            progress = self._explain(reading, self._trusted)
        else:
            progress = Progress(reading.since(self._trusted))
        self._run_motors(reading.time)
        self._trusted = reading
        self._expected = [0.0, 0.0]
        self._speed_ranges = [
            (min(0, actual, wanted), max(0, actual, wanted))
            for actual, wanted in zip(self._speeds, self._commanded, strict=True)
        ]
        self.banner_seen = False
        return progress

    def _explain(self, reading: _Reading, trusted: _Reading) -> Progress:
        """The counters really hold this. Either the wheels have turned, or the count is new."""
        pulses, ranges = reading.since(trusted), self._speed_ranges
        seconds = max(0.0, reading.time - trusted.time)
        lost = max(max(-lowest, highest) for lowest, highest in ranges) * seconds / SPEED_PERIOD
        if _within(ranges, reading.counters, seconds + _SLACK) and (
            self.banner_seen
            or reading.counters == (0, 0) != trusted.counters
            or not _within(ranges, pulses, seconds + _SLACK)
        ):
            return Progress(reading.counters, lost, reset=True)
        if not _within(2 * [(-MAX_SPEED, MAX_SPEED)], pulses, seconds + _LATEST_REPLY):
            return Progress((0, 0), lost, reset=True)
        return Progress(pulses)

    def _run_motors(self, now: float) -> None:
        seconds, self._time = max(0.0, now - self._time), now
        decay = math.exp(-seconds / _MOTOR_LAG)
        for wheel, wanted in enumerate(self._commanded):
            excess = self._speeds[wheel] - wanted
            turned = wanted * seconds + excess * (1 - decay) * _MOTOR_LAG
            self._expected[wheel] += turned / SPEED_PERIOD
            self._speeds[wheel] = wanted + excess * decay


def _widened(speeds: tuple[float, float], speed: float) -> tuple[float, float]:
    return max(min(speeds[0], speed), -MAX_SPEED), min(max(speeds[1], speed), MAX_SPEED)


def _within(speed_ranges: Sequence[tuple[float, float]], pulses: Pair, seconds: float) -> bool:
    periods = max(0.0, seconds) / SPEED_PERIOD
    return all(
        lowest * periods - _TOLERANCE <= turned <= highest * periods + _TOLERANCE
        for (lowest, highest), turned in zip(speed_ranges, pulses, strict=True)
    )
