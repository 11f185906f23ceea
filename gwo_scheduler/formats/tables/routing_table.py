"""A routing table: a row for each way to do an operation. docs/tables.md describes it."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import partial
from itertools import islice, pairwise

from gwo_scheduler.documents.errors import InputError, LimitError
from gwo_scheduler.documents.names import Names, fold, lookalikes
from gwo_scheduler.documents.sheets.sheet import Row, is_blank, require_result
from gwo_scheduler.formats.reading import WAYS, Reading
from gwo_scheduler.formats.tables.columns import (
    Header,
    TimeReader,
    data_rows,
    is_total,
    require_within_header,
    stated_unit,
    unit_column,
)
from gwo_scheduler.formats.tables.routing_columns import REQUIRED, checked_columns
from gwo_scheduler.formats.tables.routing_network import Step, build_part, split_list
from gwo_scheduler.model.limits import MAX_MACHINES
from gwo_scheduler.model.part import Option, Part

_MOST_LOOKALIKES = 5


@dataclass(frozen=True)
class Routing:
    parts: tuple[Part, ...]
    machines: dict[str, str]  # each with the place of its first use


def read_routing(header: Header, machines: Names | None, reading: Reading) -> Routing:
    """`machines` are those that a cell's YAML lists, if it does."""
    return _RoutingReader(checked_columns(header, reading), machines, reading).read()


class _RoutingReader:
    def __init__(self, header: Header, declared: Names | None, reading: Reading) -> None:
        self.header, self.sheet, self.reading = header, header.sheet, reading
        self.declared = declared
        self.rows = [
            row
            for row in data_rows(self.sheet, header.index)
            if self._cell(row, "machine") or not is_total(row)
        ]
        self.spellings = {kind: self._spellings(kind) for kind in ("part", "machine", "tool")}
        self.ditto = self._columns_with_ditto()
        self.has_float_names = all(
            re.fullmatch(r"(\d+\.0)?", self._cell(row, "operation")) for row in self.rows
        )
        self.times = {kind: self._time_reader(kind) for kind in ("time", "release")}
        self.steps: dict[str, dict[str, Step]] = {}
        self.first_rows: dict[str, Row] = {}
        self.releases: dict[str, float] = {}
        self.machines: dict[str, str] = {}
        self.latest_steps: dict[str, Step] = {}
        self.above: dict[str, str] = {}

    def read(self) -> Routing:
        if not self.rows:
            raise self._error(self.header.row, "part", "the table has no rows below its header")
        faults, flawed = self.reading.faults, set()
        for row in self.rows:
            try:
                self._read_row(row)
            except InputError as error:
                faults.add(error)
                flawed.add(self.above.get("part"))
        parts = []
        for name, steps in self.steps.items():
            if steps:
                release = self.releases.get(name, 0.0)
                parts.append(build_part(name, list(steps.values()), release, self.reading))
            elif name not in flawed:
                faults.add(self._error(self.first_rows[name], "part", f"{name!r} has no operation"))
        if self.declared is None:
            self._note_lookalikes()
        return Routing(tuple(parts), self.machines)

    def _note_lookalikes(self) -> None:
        """With no list of machines, a misspelt one would pass for a further machine."""
        commonest_first = [
            name for name in self.spellings["machine"].values() if name in self.machines
        ]
        for name, usual in islice(lookalikes(commonest_first), _MOST_LOOKALIKES):
            self.reading.note(
                f"{self.machines[name]}: {name!r} is a machine of its own; did you mean {usual!r}?"
            )

    def _read_row(self, row: Row) -> None:
        require_within_header(self.sheet, self.header.row, row)
        part = self._name_or_above(row, "part")
        self.first_rows.setdefault(part, row)
        self.steps.setdefault(part, {})
        self._read_release(row, part)
        if not any(self._cell(row, kind) for kind in ("operation", "machine", "time")):
            return  # a heading for the rows below
        step = self._step(row, part)
        self._require_whole_time(row)
        time = self._time(row, "time")
        tads = tuple(dict.fromkeys(map(_tad, split_list(self._name(row, "tads")))))
        option = Option(self._machine(row), time, self._name(row, "tool") or None, tads)
        self.reading.count(WAYS, len(tads) or 1, step.error_at("operation"))
        way = (option.machine, option.tool, tads)
        if way in step.options:
            raise self._error(
                row,
                "operation",
                f"{step.name!r} of {part} is given twice for {option.machine}, first in row"
                f" {step.options[way][0]}; if it is done twice, give the second a new name",
            )
        step.options[way] = (row.number, option)

    def _step(self, row: Row, part: str) -> Step:
        name = self._name_or_above(row, "operation")
        name = name.removesuffix(".0") if self.has_float_names else name
        step = self.steps[part].get(fold(name))
        if step is None:
            self.reading.count("operations", 1, partial(self._error, row, "operation"))
            step = self.steps[part][fold(name)] = Step(name, partial(self._error, row))
        elif step is not self.latest_steps[part] and not re.search(r"\d", name):
            raise self._error(
                row,
                "operation",
                f"{name!r} comes again after other operations of {part}; if it is done twice, give"
                " the second a new name, and if this is another way to do it, move the row up",
            )
        self.latest_steps[part] = step
        for kind in ("after", "alternative"):
            text = self._name(row, kind) or self._cell(row, kind)
            if text and fold(step.links.setdefault(kind, text)) != fold(text):
                raise self._error(
                    row,
                    kind,
                    f"operation {name!r} of {part} has {step.links[kind]!r} in an earlier row, and"
                    f" {text!r} here; rows with one operation name are ways to do one operation",
                )
        return step

    def _machine(self, row: Row) -> str:
        name = self._name(row, "machine")
        if not name:
            raise self._error(row, "machine", "the name is missing")
        if self.declared is not None:
            if not (found := self.declared.find(self._cell(row, "machine"))):
                raise self._error(row, "machine", self.declared.unknown(name))
            name = found
        elif name not in self.machines and self._lists_machines(name):
            raise self._error(row, "machine", f"{name!r} lists several; give each its own row")
        if name not in self.machines:
            self.machines[name] = self.sheet.place(row, self.header.column("machine") or 0)
            if len(self.machines) > MAX_MACHINES:
                cause = f"a cell has at most {MAX_MACHINES:,} machines"
                raise LimitError(str(self._error(row, "machine", cause)))
        return name

    def _lists_machines(self, name: str) -> bool:
        pieces = re.split(r" ?[,;|/] ?| or | ", fold(name))
        known = self.spellings["machine"]
        return len(pieces) > 1 and all(p in known or re.fullmatch(r"m\d+", p) for p in pieces)

    def _read_release(self, row: Row, part: str) -> None:
        if self._name(row, "release"):
            release = self._time(row, "release")
            if self.releases.setdefault(part, release) != release:
                raise self._error(row, "release", f"{part} has another one in an earlier row")

    def _require_whole_time(self, row: Row) -> None:
        """Between commas, 2,5 would pass for a 2 with a 5 in the next column."""
        column, titles = self.header.candidates["time"][0], self.header.row
        is_stray = len(row.cells) > len(titles.cells) or not titles.cell(column + 1)
        halves = row.cell(column), row.cell(column + 1)
        if self.sheet.separator == "," and is_stray and all(map(str.isdigit, halves)):
            cause = f"{','.join(halves)} is split by its comma; write {'.'.join(halves)}"
            raise self._error(row, "time", cause)

    def _time_reader(self, kind: str) -> TimeReader:
        columns = [self.header.candidates[k][0] for k in (kind, "time") if self._has(k)]
        unit = stated_unit(self.sheet, self.header.index, columns)
        texts = (row.cell(column) for row in self.rows for column in columns)
        return TimeReader(self.sheet, texts, unit, unit_column(self.header), self.reading)

    def _time(self, row: Row, kind: str) -> float:
        column = self.header.candidates[kind][0]
        return self.times[kind].read(row, column, self.header.row.cell(column))

    def _spellings(self, kind: str) -> dict[str, str]:
        """As in a spreadsheet's look-ups, `m1` is `M1`. The commonest spelling stands for all."""
        spellings: dict[str, str] = {}
        others = []
        for text, _ in Counter(self._cell(row, kind) for row in self.rows).most_common():
            if spellings.setdefault(fold(text), text) != text:
                others.append(text)
        if others and not (kind == "machine" and self.declared):
            more = f", and so for {len(others) - 1} more" if others[1:] else ""
            usual = spellings[fold(others[0])]
            self.reading.note(f"The {kind} {others[0]!r} was taken for {usual!r}{more}.")
        return spellings

    def _columns_with_ditto(self) -> list[str]:
        """Where no name is ever repeated, as with merged cells, a blank means the one above."""
        kinds = []
        for kind in ("part", "operation"):
            texts = [self._cell(row, kind) for row in self.rows]
            if any(upper and upper == lower for upper, lower in pairwise(texts)):
                break
            kinds.append(kind)
        return kinds

    def _name_or_above(self, row: Row, kind: str) -> str:
        if name := self._name(row, kind):
            if kind == "part" and name != self.above.get(kind):
                self.above.clear()
            self.above[kind] = name
        elif kind in self.ditto and kind in self.above:
            self.reading.note(f"A blank {kind} was taken for the one above.")
        else:
            raise self._error(row, kind, "the name is missing")
        return self.above[kind]

    def _name(self, row: Row, kind: str) -> str:
        text = self._cell(row, kind)
        if is_blank(text):
            return ""
        try:
            require_result(text)
        except InputError as cause:
            raise self._error(row, kind, str(cause)) from None
        return " ".join(
            (self.spellings[kind][fold(text)] if kind in self.spellings else text).split()
        )

    def _has(self, kind: str) -> bool:
        return kind in self.header.candidates

    def _cell(self, row: Row, kind: str) -> str:
        text = row.cell(self.header.column(kind))
        return "-" if kind not in REQUIRED and text.lower() in ("n/a", "none") else text

    def _error(self, row: Row, kind: str, cause: str) -> InputError:
        column = self.header.candidates[kind][0]
        return self.sheet.error(row, column, f"{self.header.row.cell(column)}: {cause}")


def _tad(text: str) -> str:
    """+Z is +z."""
    axis = fold(text).replace("−", "-").replace("–", "-")
    return axis if re.fullmatch(r"[-+][xyz]", axis) else text
