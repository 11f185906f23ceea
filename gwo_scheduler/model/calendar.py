"""When a machine is closed."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from heapq import merge
from itertools import count, pairwise

DAY = 86_400
WEEK = 7 * DAY

Period = tuple[float, float]  # from, and up to


@dataclass(frozen=True)
class Calendar:
    """Each list is in order, and its periods don't touch. `make_calendar` sees to that."""

    closed: tuple[Period, ...] = ()
    weekly: tuple[Period, ...] = ()  # closed within the first week, and again in every other

    @property
    def longest_opening(self) -> float:
        """Of those that come again and again."""
        if not self.weekly:
            return math.inf
        wrapped = (*self.weekly, (self.weekly[0][0] + WEEK, math.inf))
        return round(max(later[0] - earlier[1] for earlier, later in pairwise(wrapped)), 6)

    def closed_between(self, start: float, end: float) -> Iterator[Period]:
        """In order, and cut to that span. They may overlap."""
        first = bisect_right(self.closed, start, key=lambda period: period[1])
        once = (self.closed[index] for index in range(first, len(self.closed)))
        weeks = count(math.floor(start / WEEK) * WEEK, WEEK) if self.weekly else ()
        weekly = ((week + a, week + b) for week in weeks for a, b in self.weekly)
        for closes, opens in merge(once, weekly):
            if closes >= end:
                return
            if opens > start:
                yield max(closes, start), min(opens, end)

    def open_between(self, start: float, end: float) -> Iterator[Period]:
        """An endless span needs a machine that opens now and then."""
        for closes, opens in self.closed_between(start, end):
            if closes > start:
                yield start, closes
            start = max(start, opens)
        if start < end:
            yield start, end

    def open_time(self, start: float, end: float) -> float:
        regular = max(start, self.closed[-1][1] if self.closed else 0.0)
        if not self.weekly or end - regular <= WEEK:
            return math.fsum(closes - opens for opens, closes in self.open_between(start, end))
        # Whole weeks are counted, not walked through, however far off the end is.
        weeks, rest = divmod(end - regular, WEEK)
        usual, phase = Calendar((), self.weekly), regular % WEEK
        whole = weeks * usual.open_time(0, WEEK)
        return self.open_time(start, regular) + whole + usual.open_time(phase, phase + rest)

    def seen_from(self, zero: float) -> "Calendar":
        """The same calendar, on a clock that begins at `zero`."""

        def earlier(periods: Iterable[Period]) -> list[Period]:
            return [(round(a - zero, 6), round(b - zero, 6)) for a, b in periods]

        week = Calendar((), self.weekly).closed_between(zero, zero + WEEK)
        return Calendar(_merged(earlier(self.closed)), _merged(earlier(week)))


ALWAYS_OPEN = Calendar()


def make_calendar(
    closed: Iterable[Period], shifts: Iterable[Period] | None = None, start: datetime | None = None
) -> Calendar:
    """`shifts` are the open hours, in seconds from Monday's midnight. They need the `start`."""
    if shifts is None:
        return Calendar(_merged(closed))
    assert start
    midnight = start.replace(hour=0, minute=0, second=0, microsecond=0)
    zero = start.weekday() * DAY + (start - midnight).total_seconds()
    opened = [(a + week - zero, b + week - zero) for a, b in shifts for week in (-WEEK, 0, WEEK)]
    between = Calendar(_merged(opened)).open_between(0, WEEK)
    return Calendar(_merged(closed), tuple(between))


def _merged(periods: Iterable[Period]) -> tuple[Period, ...]:
    """Without what lies before time 0."""
    whole: list[Period] = []
    for start, end in sorted((max(a, 0.0), b) for a, b in periods if b > max(a, 0)):
        if whole and start <= whole[-1][1]:
            whole[-1] = (whole[-1][0], max(whole[-1][1], end))
        else:
            whole.append((start, end))
    return tuple(whole)
