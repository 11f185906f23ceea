"""A schedule from a table that `save_table` wrote, which may have been edited since."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from gwo_scheduler.documents.errors import Faults, InputError, read_each
from gwo_scheduler.documents.names import fold
from gwo_scheduler.documents.numbers import parse_number
from gwo_scheduler.documents.sheets.sheet import Row, Sheet, require_result
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.schedules.schedule_table import FORMAT
from gwo_scheduler.model.cell import OBJECTIVES
from gwo_scheduler.model.schedule import Schedule, ScheduledOperation, Trip

_KINDS = ("operation", "trip", "order", "total")
_AS_WRITTEN = "as `solve --table` writes it"
_GUARD = re.compile(r"""(^|;)'(?=[ "]*[-+=@])""")


def read_table(path: Path) -> tuple[Schedule, list[tuple[str, float]]]:
    """The schedule, and the (objective, value) pairs that the file claims for it."""
    sheets = Reading().sheets(path)
    if sheets[0].name:
        named = {fold(sheet.name): sheet for sheet in sheets}
        if "operations" not in named:
            raise InputError(f"{path}: a schedule has the sheet 'operations', {_AS_WRITTEN}")
        operations = _lines(named["operations"])
        trips = _lines(named["trips"]) if "trips" in named else []
        claims = _summary_claims(_lines(named["summary"])) if "summary" in named else []
    else:
        kinds = _by_kind(_lines(sheets[0]))
        operations, trips = kinds["operation"], kinds["trip"]
        claims = [("tardiness", line.number("tardiness")) for line in kinds["total"]]
    with Faults() as faults:
        done = faults.attempt(read_each, _operation, operations) or ()
        return Schedule(tuple(done), tuple(read_each(_trip, trips))), claims


@dataclass(frozen=True)
class _Line:
    sheet: Sheet
    row: Row
    columns: dict[str, int]

    def error(self, title: str, cause: str) -> InputError:
        return self.sheet.error(self.row, self.columns[title], cause)

    def optional(self, title: str) -> str | None:
        text = self.row.cell(self.columns.get(title))
        return (text if self.sheet.name else _GUARD.sub(r"\1", text)) or None

    def name(self, title: str) -> str:
        if title not in self.columns:
            raise InputError(f"{self.sheet}: a schedule has the column {title!r}, {_AS_WRITTEN}")
        if (text := self.optional(title)) is None:
            raise self.error(title, f"{title!r} is empty")
        return text

    def number(self, title: str) -> float:
        text = self.name(title)
        try:
            return parse_number(require_result(text))
        except InputError as cause:
            raise self.error(title, f"{title}: {cause}") from None


def _lines(sheet: Sheet) -> list[_Line]:
    header, *rows = sheet.rows
    columns: dict[str, int] = {}
    for column, title in enumerate(map(fold, header.cells)):
        if title and columns.setdefault(title, column) != column:
            raise sheet.error(header, column, f"the column {title!r} is given twice")
    if not (sheet.name or "kind" in columns):
        raise InputError(f"{sheet}: a schedule has the column 'kind', {_AS_WRITTEN}")
    return [_Line(sheet, row, columns) for row in rows]


def _by_kind(lines: Iterable[_Line]) -> dict[str, list[_Line]]:
    kinds: dict[str, list[_Line]] = {kind: [] for kind in _KINDS}
    for line in lines:
        if (kind := fold(line.name("kind"))) not in kinds:
            raise line.error("kind", f"expected one of {', '.join(_KINDS)}, not {kind[:40]!r}")
        kinds[kind].append(line)
    return kinds


def _operation(line: _Line) -> ScheduledOperation:
    return ScheduledOperation(
        part=line.name("part"),
        operation=line.name("operation"),
        machine=line.name("machine"),
        tool=line.optional("tool"),
        tad=line.optional("tad"),
        start=line.number("start"),
        end=line.number("end"),
        arrives=line.number("arrives") if line.optional("arrives") else None,
    )


def _trip(line: _Line) -> Trip:
    return Trip(
        robot=line.name("robot"),
        part=line.optional("part"),
        origin=line.name("from"),
        destination=line.name("to"),
        start=line.number("start"),
        end=line.number("end"),
    )


def _summary_claims(lines: Iterable[_Line]) -> list[tuple[str, float]]:
    fields = {fold(line.optional("field") or ""): line for line in lines}
    if "format" in fields and fields["format"].number("value") != FORMAT:
        cause = f"the format must be {FORMAT}; a later one needs a newer gwo_scheduler"
        raise fields["format"].error("value", cause)
    claims = [(name, fields[name].number("value")) for name in OBJECTIVES if name in fields]
    if "value" in fields and "objective" in fields:
        if (objective := fields["objective"].name("value")) not in OBJECTIVES:
            raise fields["objective"].error("value", f"expected one of {', '.join(OBJECTIVES)}")
        claims.append((objective, fields["value"].number("value")))
    return claims
