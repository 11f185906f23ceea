"""How soon a machine can have been open for so long, in ticks, without walking its calendar."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import accumulate

Period = tuple[int, int]


class _Stopwatch:
    """It stands still during the periods, which are in order."""

    def __init__(self, periods: Sequence[Period]) -> None:
        self._opens = [opens for _, opens in periods]
        self._lost = [0, *accumulate(opens - closes for closes, opens in periods)]
        self._stops = [
            closes - lost for (closes, _), lost in zip(periods, self._lost, strict=False)
        ]

    def shows(self, time: int) -> int:
        past = bisect_right(self._opens, time)
        shown = time - self._lost[past]
        return min(shown, self._stops[past]) if past < len(self._stops) else shown

    def first_shows(self, shown: int) -> int:
        return shown + self._lost[bisect_left(self._stops, shown)]


class OpenClock:
    def __init__(self, closed: Sequence[Period], weekly: Sequence[Period], week: int) -> None:
        self._always_open = not (closed or weekly)
        self._weekly, self._week = _Stopwatch(weekly), week
        self._per_week = max(1, self._weekly.shows(week))
        self._once = _Stopwatch([(self._in_shifts(a), self._in_shifts(b)) for a, b in closed])

    def finish(self, start: int, work: int) -> int:
        """Of work that may pause."""
        if self._always_open or work <= 0:
            return start + work
        in_shifts = self._once.first_shows(self._once.shows(self._in_shifts(start)) + work)
        weeks, rest = divmod(in_shifts - 1, self._per_week)
        return weeks * self._week + self._weekly.first_shows(rest + 1)

    def _in_shifts(self, time: int) -> int:
        weeks, rest = divmod(time, self._week)
        return weeks * self._per_week + self._weekly.shows(rest)
