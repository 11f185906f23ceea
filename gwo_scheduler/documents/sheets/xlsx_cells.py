"""A workbook's cells as the text that the sheet shows."""

import datetime
import re
from functools import lru_cache
from typing import Any

from gwo_scheduler.documents.sheets.titles import parse_title
from gwo_scheduler.documents.text_encoding import tidy

_MERGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})""")
_ESCAPED_CONTROL = re.compile(r"_x00[01][0-9A-Fa-f]_")
_DAY_ZERO = {1900: datetime.datetime(1899, 12, 31), 1904: datetime.datetime(1904, 1, 1)}


def cell_text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, float | int) and not isinstance(value, bool):
        number = f"{value:.15g}" if isinstance(value, float) else str(value)
        return f"{number} {_unit_shown(cell.number_format or '')}".rstrip()
    if isinstance(value, datetime.datetime) and value.year in _DAY_ZERO:
        value -= _DAY_ZERO[value.year]  # a day or more, in a clock's format
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        return _clock(value.total_seconds(), cell.number_format)
    if isinstance(value, datetime.datetime) and "h" not in cell.number_format.lower():
        return str(value).removesuffix(" 00:00:00")
    return tidy(_ESCAPED_CONTROL.sub(" ", str(value))).strip()


@lru_cache(maxsize=256)
def _unit_shown(number_format: str) -> str:
    """The unit of time in a format such as `0.0" min"`."""
    literals = re.findall(r'"([^"]*)"|\\(.)', number_format.partition(";")[0])
    shown = "".join(quoted or escaped for quoted, escaped in literals).strip(" ()")
    return parse_title(f"({shown})").unit if shown else ""


def _clock(seconds: float, number_format: str) -> str:
    """As the sheet shows it: whoever typed 1:30 may not have meant the hours that were stored.

    A format of elapsed time, such as [s] or [h]:mm, was chosen, and leaves no such doubt.
    """
    minutes, rest = divmod(round(seconds, 3), 60)
    hours_and_minutes = f"{int(minutes // 60)}:{int(minutes % 60):02}"
    if not rest and not re.search(r"ss|:s|\[(h+|m+|s)\]", number_format.lower()):
        return hours_and_minutes
    return f"{hours_and_minutes}:{rest:06.3f}"


class MergedCells:
    """A label holds for every row that it spans, and a number for every column too."""

    def __init__(self, xml: bytes) -> None:
        self._spans: dict[int, dict[int, tuple[int, int]]] = {}  # by their first row and column
        for left, top, right, bottom in _MERGE.findall(xml):
            self._spans.setdefault(int(top), {})[_column(left)] = (int(bottom), _column(right))
        self._open: dict[int, tuple[int, str]] = {}  # by column: the last row, and the text

    def fill(self, number: int, texts: list[str]) -> frozenset[int]:
        """Takes the rows that hold something, in order. Gives the columns filled from above."""
        self._open = {column: span for column, span in self._open.items() if span[0] >= number}
        for column, (_, text) in self._open.items():
            texts += [""] * (column + 1 - len(texts))
            texts[column] = text
        inherited, reached = frozenset(self._open), -1
        for left, (bottom, right) in sorted(self._spans.get(number, {}).items()):
            if reached < left < len(texts) and (text := texts[left]):
                reached = right if re.fullmatch(r"[\d.]+( \w+)?", text) and left else left
                texts[left : reached + 1] = [text] * (reached + 1 - left)
                self._open |= dict.fromkeys(range(left, reached + 1), (bottom, text))
        return inherited


def _column(letters: bytes) -> int:
    return sum((code - 64) * 26**place for place, code in enumerate(reversed(letters))) - 1
