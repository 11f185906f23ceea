"""Numbers and times as people type them. Errors give the cause, and the caller adds the place."""

import math
import re

from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.documents.names import fold

_PLAIN = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)
_DOUBTFUL = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)  # 1,234
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([ '.,])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?", re.ASCII)
_CLOCK = re.compile(r"(?:(\d{1,9}):(?=\d\d?:))?(\d{1,9}):([0-5]?\d)([.,]\d+)?", re.ASCII)
_DAYS_AND_CLOCK = re.compile(r"(\d{1,9}) days?,? (\d\d?:\d\d:.+)", re.ASCII)  # as pandas writes it
_COMPOUND = re.compile(
    r"(?:(\d{1,9}) ?h ?)?(?:(\d{1,9}) ?m(?:in)? ?)?(?:(\d\d?(?:[.,]\d\d?)?) ?s(?:ec)?)?", re.ASCII
)
_TO_ASCII = {0x2212: "-", 0x2019: "'"} | {
    code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)
}

# Seconds in each. A clock's pattern gives those of its last field.
_UNITS = {
    **dict.fromkeys(["ms", "millisecond", "milliseconds"], 0.001),
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds"], 1.0),
    **dict.fromkeys(["min", "mins", "minute", "minutes"], 60.0),
    **dict.fromkeys(["h", "hr", "hrs", "hour", "hours"], 3600.0),
    **dict.fromkeys(["day", "days"], 86400.0),
}
_CLOCKS = {"m:ss": 1.0, "mm:ss": 1.0, "h:mm": 60.0, "hh:mm": 60.0, "h:mm:ss": 1.0, "hh:mm:ss": 1.0}


def is_number(text: str) -> bool:
    return bool(_PLAIN.fullmatch(text))


def decimal_mark(text: str) -> str:
    """The point or comma that is certainly this number's decimal mark, if any."""
    if is_number(text) and not _DOUBTFUL.fullmatch(text):
        return "," if "," in text else "." if "." in text else ""
    grouped = _GROUPED.fullmatch(text)
    return grouped[3][0] if grouped and grouped[3] else ""


def parse_number(text: str, mark: str = ".") -> float:
    """Either decimal mark will do, but only `mark` where it could also set off thousands."""
    plain = text if text.isascii() else text.translate(_TO_ASCII)
    if (doubtful := _DOUBTFUL.fullmatch(plain)) and doubtful[1] != mark:
        whole = plain.replace(doubtful[1], "")
        decimal = plain.rstrip("0").rstrip(".,") if plain.endswith("0") else f"{plain}0"
        decimal = decimal.replace(doubtful[1], mark or doubtful[1])
        raise InputError(
            f"{text!r} could be a decimal or a number of thousands; write {decimal} or {whole}"
        )
    if not is_number(plain):
        if not (grouped := _GROUPED.fullmatch(plain)):
            raise InputError(f"expected a number such as 2.5, not {text[:40]!r}")
        plain = plain.replace(grouped[1], "")
    number = float(plain.replace(",", "."))
    if not math.isfinite(number):
        raise InputError(f"expected a finite number, not {text[:40]!r}")
    return number + 0.0


def is_unit(text: str) -> bool:
    return text in _UNITS or text in _CLOCKS


def parse_time(text: str, mark: str = ".", unit: str = "") -> tuple[float, float | None]:
    """The time in seconds, and how many seconds its unit has.

    `unit` holds for a text with none. If neither gives one, the number stays as it is, with None.
    """
    seconds = _UNITS.get(unit)
    if not is_number(text):
        if (duration := _duration(text, unit)) is not None:
            return duration, 1.0
        suffix = re.search(r"[a-z]{1,12}(?=\.?$)", fold(text[-14:]))
        if suffix and suffix[0] in _UNITS and text[0].isdigit():
            text, seconds = text.rstrip(".")[: -len(suffix[0])].rstrip(), _UNITS[suffix[0]]
    if unit in _CLOCKS and seconds is None and parse_number(text, mark):
        raise InputError(f"expected a time as {unit}, not {text!r}")
    number = parse_number(text, mark)
    return (number if seconds in (None, 1) else round(number * (seconds or 1), 9)), seconds


def _duration(text: str, unit: str) -> float | None:
    """The seconds in a time of several fields: 0:01:30, 0 days 00:01:30 or 1 min 30 s."""
    days = _DAYS_AND_CLOCK.fullmatch(text)
    if clock := _CLOCK.fullmatch(days[2] if days else text):
        return _clock_seconds(clock, unit) + (int(days[1]) * _UNITS["day"] if days else 0)
    compound = _COMPOUND.fullmatch(text.lower())
    if compound and compound.groups().count(None) < 2:
        hours, minutes, seconds = map(parse_number, compound.groups(default="0"))
        return 3600 * hours + 60 * minutes + seconds
    return None


def _clock_seconds(clock: re.Match[str], unit: str) -> float:
    hours, middle, last, fraction = clock.groups(default="")
    whole = 3600 * int(hours or 0) + 60 * int(middle) + int(last)
    if hours or fraction or not whole:
        return float(f"{whole}.{fraction[1:]}")
    if unit.count(":") != 1:
        raise InputError(
            f"{clock[0]!r} could be minutes and seconds or hours and minutes;"
            f" write 0:{middle:0>2}:{last} or {clock[0]}:00"
        )
    return whole * _CLOCKS[unit]


def require_time(time: float, unit: float | None, text: str, maximum: float) -> float:
    """For what `parse_time` gave. A converted time is held against the limit in seconds."""
    if unit not in (None, 1) and time > maximum:
        raise InputError(f"must be at most {maximum:,.10g} s, but {text} is {time:,.10g} s")
    return require_range(time, text, 0, maximum)


def require_range(number: float, text: str, minimum: float, maximum: float) -> float:
    if number < minimum:
        raise InputError(f"must be at least {minimum:,.10g}, not {text}")
    if number > maximum:
        raise InputError(f"must be at most {maximum:,.10g}, not {text}")
    return number
