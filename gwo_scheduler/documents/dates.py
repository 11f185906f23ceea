"""Dates, days and hours as people type them. Errors give the cause; the caller adds the place."""

import re
from collections.abc import Iterable
from datetime import datetime, timedelta

from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.documents.names import fold

_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_ALL_DAYS = {"daily": "mon-sun", "weekdays": "mon-fri", "weekend": "sat-sun"}
_DAY = 86_400
_DATE = re.compile(
    r"(\d{4})-(\d\d?)-(\d\d?)(?:[ T]+(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))?)?", re.ASCII
)
_LOCAL_DATE = re.compile(r"(\d\d?)([-./])(\d\d?)\2(\d{4}|\d\d)\b,?(.*)", re.ASCII)
_HOUR = re.compile(r"(\d\d?)(?::([0-5]\d)(?::([0-5]\d))?)?", re.ASCII)
_TO = r"\s*(?:-|–|\bto\b)\s*"


def is_date(text: str) -> bool:
    """Whether it is meant as one, even if `parse_date` refuses it."""
    return bool(re.match(r"\d{1,4}([-./])\d\d?\1\d", text, re.ASCII))


def has_hours(text: str) -> bool:
    """Whether a time of day stands in it, or it is a span such as `6-14`."""
    return bool(re.search(r"\b\d\d?:[0-5]\d\b|^\d\d?(\.\d\d)? ?[-–] ?\d\d?(\.\d\d)?$", text))


def without_midnight(text: str) -> str:
    return re.sub(r",?[ T]+0?0:00(:00(\.0+)?)?$", "", text)


def parse_date(text: str, *, day_ends: bool = False) -> datetime:
    """A date with no hour is its day's beginning, or with `day_ends` its end."""
    if found := _DATE.fullmatch(text):
        year, month, day, hour, minute = (int(part or 0) for part in found.groups()[:5])
        hour = 24 if day_ends and found[4] is None else hour
        within = timedelta(hours=hour, minutes=minute, seconds=float(found[6] or 0))
        if minute < 60 and within <= timedelta(days=1):
            try:
                return datetime(year, month, day) + within
            except (ValueError, OverflowError):
                pass
    raise InputError(
        f"expected a date such as 2026-03-02 or 2026-03-02 06:30, with no zone, not {text[:40]!r}"
    )


def day_orders(texts: Iterable[str]) -> list[str]:
    """Which of `day first` and `month first` fit all these dates. With points, the day is first."""
    dates = [found for text in texts if (found := _LOCAL_DATE.fullmatch(text))]
    fits = {
        "day first": all(int(date[3]) <= 12 for date in dates),
        "month first": all(int(date[1]) <= 12 and date[2] != "." for date in dates),
    }
    return [order for order in fits if fits[order]]


def to_iso(text: str, orders: list[str]) -> str:
    """A table's date as `parse_date` takes it. `orders` is what `day_orders` gave."""
    if not (date := _LOCAL_DATE.fullmatch(text)):
        return re.sub(r"^(\d{4})[./](\d\d?)[./]", r"\1-\2-", text)
    first, _, second, year, hour = date.groups()
    year = year if len(year) == 4 else f"20{year}"
    readings = {"day first": (second, first), "month first": (first, second)}
    dates = list(dict.fromkeys("{}-{:0>2}-{:0>2}".format(year, *readings[o]) for o in orders))
    if dates[1:]:
        raise InputError(f"{text!r} could be {' or '.join(dates)}; write it in that form")
    return dates[0] + hour if dates else text


def parse_days(text: str) -> list[int] | None:
    """Monday is 0. It takes `mon-fri`, `sat, sun` and `daily`, and gives None for other text."""
    days = []
    for span in re.split(r"\s*[,;]\s*", _ALL_DAYS.get(fold(text), fold(text))):
        ends = [_day(word) for word in re.split(_TO, span)]
        if len(ends) > 2 or min(ends) < 0:
            return None
        days += [(ends[0] + later) % 7 for later in range((ends[-1] - ends[0]) % 7 + 1)]
    return days


def parse_hours(text: str) -> tuple[int, int]:
    """From `06:00-14:00`, the seconds since midnight. `22:00-06:00` ends on the next day."""
    ends = [_HOUR.fullmatch(word) for word in re.split(_TO, text.strip())]
    seconds = [3600 * int(e[1]) + 60 * int(e[2] or 0) + int(e[3] or 0) for e in ends if e]
    if len(ends) != 2 or len(seconds) != 2 or max(seconds) > _DAY:
        raise InputError(f"expected hours such as 06:00-14:00, not {text[:40]!r}")
    opens, closes = seconds
    if opens == closes:
        raise InputError(f"{text!r} could be no time or all day; for all day, write 00:00-24:00")
    return opens, closes if closes > opens else closes + _DAY


def _day(word: str) -> int:
    matching = (n for n, day in enumerate(_DAYS) if len(word) > 1 and day.startswith(word))
    return next(matching, -1)
