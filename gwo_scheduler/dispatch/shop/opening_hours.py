"""Fitting work into the time for which a machine is open."""

import math

from gwo_scheduler.model.calendar import Calendar

_ROUNDING = 1e-6  # s


def first_opening(calendar: Calendar, ready: float, unbroken: float = 0.0) -> float:
    """The first moment from which the machine stays open for this long. Infinite if none."""
    longest = calendar.longest_opening
    if ready < math.inf and longest > 0 and unbroken <= longest + _ROUNDING:
        for opens, closes in calendar.open_between(ready, math.inf):
            if closes - opens > max(_ROUNDING, unbroken - _ROUNDING):
                return opens
    return math.inf


def end_of(calendar: Calendar, start: float, work: float) -> float:
    """Of work that stands while the machine is closed."""
    if not work:
        return start
    if calendar.longest_opening > 0:
        for opens, closes in calendar.open_between(start, math.inf):
            if work <= closes - opens + _ROUNDING:
                return round(opens + work, 6)
            work -= closes - opens
    return math.inf
