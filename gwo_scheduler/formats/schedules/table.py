"""A table of results, whose times are dates and durations if the cell has a start."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

Value = str | float | datetime | timedelta | None


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[Value]]

    @classmethod
    def of(cls, records: Iterable[dict[str, Value]], always: Collection[str] = ()) -> "Table":
        """It begins with the columns of `always`. Any other is left out if it is empty."""
        rows = list(records)
        titles = dict.fromkeys(title for row in rows for title in row if title not in always)
        filled = (title for title in titles if any(row.get(title) is not None for row in rows))
        header = [*always, *filled]
        return cls(header, [[row.get(title) for title in header] for row in rows])


@dataclass(frozen=True)
class Clock:
    start: datetime | None

    def moment(self, time: float | None) -> float | datetime | None:
        """Dates are to the second."""
        if self.start is None or time is None:
            return time
        try:
            return self.start + timedelta(seconds=round(time))
        except OverflowError:
            return time

    def length(self, time: float | None) -> float | timedelta | None:
        """To the second, but never nothing for something."""
        if self.start is None or time is None:
            return time
        return timedelta(seconds=max(round(time), time > 0))


def has_seconds(values: Iterable[Value]) -> bool:
    """Whether any date or duration is not a whole minute."""
    return any(
        value.second if isinstance(value, datetime) else value.seconds % 60
        for value in values
        if isinstance(value, datetime | timedelta)
    )


def time_text(value: datetime | timedelta, with_seconds: bool = True) -> str:
    """As 2026-03-02 06:30:00, or as hours and minutes: 26:05:00."""
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds" if with_seconds else "minutes")
    minutes, seconds = divmod(round(value.total_seconds()), 60)
    return f"{minutes // 60}:{minutes % 60:02}" + f":{seconds:02}" * with_seconds
