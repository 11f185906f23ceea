"""What a row's time is for: a piece, so many pieces, a lot, or a rate."""

import math
import re
from dataclasses import replace

from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.documents.numbers import parse_time
from gwo_scheduler.documents.sheets.sheet import Row
from gwo_scheduler.documents.sheets.titles import (
    Title,
    basis_named,
    meaning_of,
    mentions,
    parse_title,
    parse_unit,
)
from gwo_scheduler.formats.column_choices import IGNORE
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.tables.columns import caption_bases, own_unit_of, unit_column, unit_row
from gwo_scheduler.formats.tables.routing.routing_jobs import Job
from gwo_scheduler.formats.tables.table_values import TableValues
from gwo_scheduler.model.limits import MAX_QUANTITY, MAX_TIME

_WHOLE = ("lot", "order", "total")
_MEANINGS = {
    "piece": "per piece",
    "lot": "for a lot",
    "order": "for the whole quantity",
    "total": "for the whole quantity",
    "rate": "rates",
}


class PieceTimes:
    def __init__(self, values: TableValues, reading: Reading) -> None:
        self._values, self._header, self._reading = values, values.header, reading
        self._kinds: list[str] = [
            kind for kind in ("time", "lot_time") if kind in self._header.candidates
        ]
        self._units = {kind: unit_column(self._header, kind) for kind in self._kinds}
        self._stated = {kind: self._column_basis(kind) for kind in self._kinds}
        self._meanings: dict[str, None] = {}
        self._is_assumed = False
        self.unsized = ""  # why an order's own quantity can't scale the times, if it can't

    def of(self, row: Row, job: Job) -> tuple[float, bool]:
        """With True, the time is that of any lot, and else that of one piece."""
        given = [kind for kind in self._kinds if self._values.text(row, kind)] or self._kinds[:1]
        times = [self._read(row, kind, job) for kind in given]
        if times[1:] and all(times) and not math.isclose(*times, rel_tol=0.01):
            title = self._header.title("lot_time")
            kinds = [IGNORE] if "setup" in self._header.candidates else ["setup", IGNORE]
            flags = " or ".join(self._reading.columns.flag([(kind, title)]) for kind in kinds)
            cause = f"could add to {self._header.title('time')!r}, or replace it; give {flags}"
            raise self._values.error(row, "lot_time", cause)
        kind, time = (given[0], times[0]) if times[0] else (given[-1], times[-1])
        if self._row_basis(row, kind).per == "lot" and not self._has_chosen_base(row):
            return self._values.time(row, kind), True
        return time, False

    def _has_chosen_base(self, row: Row) -> bool:
        return "base" in self._header.chosen and bool(self._values.text(row, "base"))

    def note(self) -> None:
        header, kind = self._header, self._kinds[0]
        is_counted = not header.candidates.keys().isdisjoint(("quantity", "lot"))
        is_plain = self._meanings.keys() <= {"per piece", "for the whole quantity"}
        if not self._meanings or (is_plain and not (is_counted and self._is_assumed)):
            return
        other = "lot_time" if kind == "time" else "time"
        flag = self._reading.columns.flag([(other, header.title(kind))])
        is_open = is_plain and not header.layout and "base" not in header.candidates
        meanings = " or ".join(self._meanings)
        self._reading.note(
            f"Times are {meanings}" + (f"; if not, give {flag}." if is_open else ".")
        )

    def _read(self, row: Row, kind: str, job: Job) -> float:
        basis, time = self._row_basis(row, kind), self._values.time(row, kind)
        if not basis.per:
            self._is_assumed = True
            basis = Title("", per="piece" if kind == "time" else "total")
        has_base = bool(self._values.text(row, "base"))
        if basis.per in _WHOLE and not self._has_chosen_base(row):
            self._meanings[_MEANINGS[basis.per]] = None
            return time and time / self._lot_size(row, kind, basis.per, job)
        base = (self._values.number(row, "base", MAX_QUANTITY) or 1) if has_base else 1
        if base not in (1, basis.pieces) and (basis.pieces != 1 or basis.per == "rate"):
            flag = self._reading.columns.flag([(IGNORE, self._header.title("base"))])
            cause = f"disagrees with what {self._header.title(kind)!r} is for; give {flag}"
            raise self._values.error(row, "base", cause)
        meaning = _MEANINGS["rate" if basis.per == "rate" else "piece"]
        self._meanings[f"per {basis.pieces} pieces" if basis.pieces > 1 else meaning] = None
        if basis.per == "rate":
            return self._from_rate(row, kind, time, basis.unit)
        return time / (base if base != 1 else basis.pieces)

    def _from_rate(self, row: Row, kind: str, read: float, unit: str) -> float:
        """`read` is the figure as if it were a time in that unit."""
        seconds = parse_time("1", unit=unit)[0]
        if unit.startswith("day"):
            raise self._values.error(row, kind, "a day's hours are unknown; give pieces per hour")
        if read * MAX_TIME < seconds**2:
            raise self._values.error(row, kind, "expected a rate above 0")
        return seconds**2 / read

    def _lot_size(self, row: Row, kind: str, per: str, job: Job) -> float:
        title, lot = self._header.title, job.fields.get("lot")
        quantity = job.fields.get("quantity") or lot or 1
        if not lot and (per == "lot" or "quantity" not in job.fields):
            flag = self._reading.columns.flag([("time", title(kind))])
            is_assumed = kind == "lot_time" and not parse_title(title(kind)).per
            self.unsized = self.unsized or (
                f"{title(kind)!r} is for a lot of no stated size; add a column `lot size` to the"
                " routing" + (f", or if it is per piece, give {flag}" if is_assumed else "")
            )
        if not lot or lot >= quantity or per == "order":
            return quantity
        if per == "lot":
            return lot
        for_lot, for_all = (
            self._reading.columns.flag([(size, title(size)), ("base", title(size))])
            for size in ("lot", "quantity")
        )
        cause = f"could be for a lot or for all {quantity:g} pieces; give {for_lot} or {for_all}"
        raise self._values.error(job.first_row, kind, cause)

    def _row_basis(self, row: Row, kind: str) -> Title:
        """All that speak of it must agree."""
        said = [self._stated[kind], own_unit_of(self._values.text(row, kind))[1]]
        if kind == self._kinds[0]:
            said.append(parse_unit(row.cell(self._units[kind])))
            if text := self._values.text(row, "per"):
                said.append(basis_named(text))
                if not said[-1].per:
                    flag = self._reading.columns.flag([(IGNORE, self._header.title("per"))])
                    cause = f"expected piece, lot or a number, not {text[:40]!r}; or give {flag}"
                    raise self._values.error(row, "per", cause)
        said = [basis for basis in said if basis.per]
        if len({(basis.per, basis.pieces) for basis in said}) > 1:
            cause = "this row and the header disagree on what the time is for; mend one"
            raise self._values.error(row, kind, cause)
        figure = own_unit_of(self._values.text(row, kind))[0]
        if said and said[0].per == "rate" and not re.fullmatch(r"[\d., ']+", figure):
            raise self._values.error(row, kind, "expected a number of pieces")
        return said[-1] if said else Title("")

    def _column_basis(self, kind: str) -> Title:
        header, title = self._header, self._header.title(kind)
        below = unit_row(header.sheet, header.index)
        basis = parse_title(title)
        if not basis.per and below:
            basis = parse_unit(below.cell(header.column(kind)))
        if kind == "lot_time" and kind in header.chosen and basis.per not in ("", *_WHOLE):
            flag = self._reading.columns.flag([("time", title)])
            raise self._error(kind, f"by its title it is no lot's time; rename it, or give {flag}")
        if basis.per:
            return basis
        is_told = self._units[kind] is not None or header.layout or meaning_of(title, self._kinds)
        is_ratio = re.search(r"/ ?(h|hr|min|s)\W*$", title, re.I) and not mentions(title, "times")
        if not is_told and (is_ratio or mentions(title, "rates") or mentions(title, "output")):
            raise self._error(kind, "could be a rate or a time; title it (pcs/h) or Time (h)")
        if kind == "lot_time" and mentions(title, "lot"):
            return replace(basis, per="lot")
        return self._caption_basis(kind) if kind == self._kinds[0] else basis

    def _caption_basis(self, kind: str) -> Title:
        header = self._header
        said = caption_bases(header.sheet, header.index)
        if said[1:] or any(basis.per == "rate" for basis in said):
            cause = "the lines above leave open what it is for; title it (min/pc) or the like"
            raise self._error(kind, cause)
        is_left_to_rows = "per" in header.candidates
        return said[0] if said and not is_left_to_rows else Title("")

    def _error(self, kind: str, cause: str) -> InputError:
        return self._values.error(self._header.row, kind, cause)
