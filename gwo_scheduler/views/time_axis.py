"""A time axis with dates, on which the hours when the whole shop rests can be narrowed."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from itertools import count, takewhile

from gwo_scheduler.model.calendar import DAY, WEEK, Period, make_calendar
from gwo_scheduler.model.cell import Cell

_MOST_WEEKS = 260  # beyond these, weekly closed times are too fine to draw
_SHORTEST_REST = 3 * 3600
_SHARE_OF_RESTS = 0.1  # the most that they take up together, beside the rest of the axis
_STEPS = (
    *(1, 2, 5, 10, 15, 30),
    *(60 * minutes for minutes in (1, 2, 5, 10, 15, 30)),
    *(3600 * hours for hours in (1, 2, 3, 6, 12, 24, 48)),
    *(WEEK * 2**power for power in range(20)),
)


def closed_periods(cell: Cell, span: float) -> dict[str, tuple[Period, ...]]:
    """Of each machine that has some, up to the end of the axis."""
    drawn: dict[int, tuple[Period, ...]] = {}  # machines often share a calendar
    for calendar in cell.calendars.values():
        if id(calendar) not in drawn:
            shown = calendar if span <= _MOST_WEEKS * WEEK else make_calendar(calendar.closed)
            drawn[id(calendar)] = make_calendar(shown.closed_between(0, span)).closed
    return {name: drawn[id(each)] for name, each in cell.calendars.items() if drawn[id(each)]}


def rests(closed: Iterable[Sequence[Period]], busy: Iterable[Period], span: float) -> list[Period]:
    """The long periods in which every one of the machines is `closed`, and no robot is `busy`."""
    active = list(busy)
    for periods in {id(each): each for each in closed}.values():
        active += make_calendar(periods).open_between(0, span)
    quiet = make_calendar(active).open_between(0, span) if active else ()
    return [(start, end) for start, end in quiet if end - start >= _SHORTEST_REST]


class TimeAxis:
    def __init__(self, start: datetime, span: float, narrowed: Sequence[Period] = ()) -> None:
        self._start, self._span, self._narrowed = start, span, narrowed
        kept = span - sum(end - begin for begin, end in narrowed)
        width = kept * min(0.012, _SHARE_OF_RESTS / max(1, len(narrowed)))
        # Corners of the line from a time to its place. It runs on past both ends.
        self.times, self.places = [-span], [-span]
        for begin, end in narrowed:
            place = self.places[-1] + begin - self.times[-1]
            self.times += [begin, end]
            self.places += [place, place + min(width, end - begin)]
        self.places.append(self.places[-1] + 3 * span - self.times[-1])
        self.times.append(3 * span)

    def share(self, time: float) -> float:
        """How far along the axis it is, from 0 to 1."""
        return self._place(time) / self._place(self._span)

    def ticks(self, most: int) -> list[tuple[float, str, str]]:
        """Each one's time, its hour, and its day if that is a new one. Either may be empty."""
        step = next((s for s in _STEPS if s * most >= self._place(self._span)), _STEPS[-1])
        ticks: list[tuple[float, str, str]] = []
        last_day, last_share = None, -1.0
        for time in self._spaced(step, 0.7 / most):
            try:
                date = self._start + timedelta(seconds=round(time))
            except OverflowError:
                break
            if self.share(time) - last_share >= 0.7 / most:
                hour = "" if step >= DAY else f"{date:%H:%M:%S}" if step < 60 else f"{date:%H:%M}"
                day = "" if date.date() == last_day else f"{date:%a} {date.date()}"
                ticks.append((time, hour, day))
                last_day, last_share = date.date(), self.share(time)
        return ticks

    def _spaced(self, step: float, room: float) -> Iterator[float]:
        """Round times. One in a rest moves to its end, and crowds out the one before it."""
        midnight = self._start.replace(hour=0, minute=0, second=0, microsecond=0)
        since_monday = self._start.weekday() * DAY + (self._start - midnight).total_seconds()
        rounds = takewhile(lambda time: time <= self._span, count(-since_monday % step, step))
        times = [self._after_rest(0.0)] if step < DAY or self._narrowed else []
        for time in rounds:
            moved = self._after_rest(time)
            has_priority = moved != time and step < DAY and len(times) > 1
            if has_priority and self.share(moved) - self.share(times[-1]) < room:
                times.pop()
            if moved < self._span:
                times.append(moved)
        yield from times

    def _after_rest(self, time: float) -> float:
        index = bisect_right(self.times, time)
        return self.times[index] if index % 2 == 0 else time

    def _place(self, time: float) -> float:
        index = min(max(bisect_right(self.times, time), 1), len(self.times) - 1)
        (early, late), (left, right) = (e[index - 1 : index + 1] for e in (self.times, self.places))
        return left + (right - left) * (time - early) / (late - early)
