"""A routing table: a row for each way to do an operation. docs/tables.md describes it."""

import re
from collections import Counter
from functools import partial
from itertools import islice, pairwise

from gwo_scheduler.documents.errors import InputError, LimitError, listed
from gwo_scheduler.documents.names import Names, fold, lookalikes
from gwo_scheduler.documents.numbers import is_number
from gwo_scheduler.documents.sheets.sheet import Row, is_blank, require_result
from gwo_scheduler.formats.reading import WAYS, Reading
from gwo_scheduler.formats.tables.columns import Header, require_within_header, without_totals
from gwo_scheduler.formats.tables.routing.machine_lists import MachineLists
from gwo_scheduler.formats.tables.routing.piece_times import PieceTimes
from gwo_scheduler.formats.tables.routing.routing_columns import REQUIRED, checked_columns
from gwo_scheduler.formats.tables.routing.routing_jobs import Job, Routing, products_and_orders
from gwo_scheduler.formats.tables.routing.routing_network import (
    Step,
    build_part,
    drop_unable_ways,
    in_sequence,
    split_list,
)
from gwo_scheduler.formats.tables.routing.routing_rows import (
    require_known_order,
    require_one_version,
    without_ditto_marks,
)
from gwo_scheduler.formats.tables.table_values import TableValues
from gwo_scheduler.formats.tables.unread_columns import (
    OTHER_MACHINES,
    note_columns,
    require_no_binding_column,
)
from gwo_scheduler.model.cell import FIRST
from gwo_scheduler.model.limits import MAX_MACHINES
from gwo_scheduler.model.part import Option, Part

_MOST_LOOKALIKES = 5
_MARKS = ".,;:"
_JOB_FIELDS = ("quantity", "lot", "release", "due", "weight")


def read_routing(header: Header, machines: Names | None, reading: Reading) -> Routing:
    """`machines` are those that a cell's YAML lists, if it does."""
    rows = without_ditto_marks(without_totals(header, "machine", reading), reading)
    header = checked_columns(header, rows, reading)
    require_one_version(header, rows, reading)
    require_known_order(header, rows, reading)
    require_no_binding_column(header, rows, reading)
    return _RoutingReader(header, rows, machines, reading).read()


class _RoutingReader:
    def __init__(
        self, header: Header, rows: list[Row], declared: Names | None, reading: Reading
    ) -> None:
        self.header, self.sheet, self.reading = header, header.sheet, reading
        self.rows, self.declared = rows, declared
        self.values = TableValues(header, rows, reading)
        self.timed = "time" if self._has("time") else "lot_time"
        self.times = PieceTimes(self.values, reading)
        self.lists = MachineLists((self._cell(row, "machine") for row in rows), declared)
        named = ("part", "order", "machine", "tool", "family")
        self.spellings = {kind: self._spellings(kind) for kind in named}
        self.ditto = self._columns_with_ditto()
        self.has_float_names = all(
            re.fullmatch(r"(\d+\.0)?", self._cell(row, "operation")) for row in self.rows
        )
        self.jobs: dict[tuple[str, str], Job] = {}
        self.machines: dict[str, str] = {}
        self.above: dict[str, str] = {}

    def read(self) -> Routing:
        if not self.rows:
            raise self._error(self.header.row, "part", "the table has no rows below its header")
        faults, flawed = self.reading.faults, set()
        placed = []
        for row in self.rows:
            try:
                placed += self._place(row)
            except InputError as error:
                faults.add(error)
                flawed.add(self.above.get("part"))
        for row, job, step in placed:  # a lot's time needs a quantity, which any row may give
            with faults.caught():
                self._add_ways(row, job, step)
        self._note_reading()
        if not faults:
            steps = [step for job in self.jobs.values() for step in job.steps.values()]
            drop_unable_ways(steps, len(self.machines), self.timed, self.reading)
        made, ordered = [], {job.part for job in self.jobs.values() if job.order}
        for job in self.jobs.values():
            if not job.order and job.part in ordered:
                faults.add(self._error(job.first_row, "order", "the name is missing"))
            if job.steps:
                made.append((job, self._part(job)))
            elif job.part not in flawed:
                faults.add(self._error(job.first_row, "part", f"{job.name!r} has no operation"))
        if any(map(self._has, ("setup", *_JOB_FIELDS))):
            self._refuse_stray_marks()
        else:  # such tables have always been read, with `shaft.` as a part of its own
            self._note_stray_marks()
        if self.declared is None:
            self._note_lookalikes()
        products, orders, part_names = products_and_orders(made, self.reading)
        lot_time = self.times.unsized
        unit, is_english = self.values.unit(self.timed), self.header.is_english
        return Routing(products, orders, self.machines, part_names, unit, lot_time, is_english)

    def _part(self, job: Job) -> Part:
        steps = list(job.steps.values())
        if self._has("sequence"):
            steps = self.reading.faults.attempt(in_sequence, steps, self.reading) or steps
        return build_part(job.part, steps, self.header.title("operation"), self.reading)

    def _note_reading(self) -> None:
        note = self.reading.note
        note_columns(self.values, self.reading)
        if only_listed := self.lists.only_listed():
            note(f"These machines are named only within lists: {listed(only_listed)}.")
        if self.lists.has_lists:
            note("Machines that are listed in one cell are alternatives.")
        if not self._has("operation"):
            note("With no column of operations, each row is its part's next one.")
        self.times.note()

    def _refuse_stray_marks(self) -> None:
        for kind in filter(self._has, ("part", "order", "machine", "family")):
            rows = {self._cell(row, kind): row for row in reversed(self.rows)}
            for name, row in rows.items():
                if name != (bare := name.strip(_MARKS)) and bare and bare in rows:
                    cause = f"{name!r} could be {bare!r} or another; spell them alike, or apart"
                    self.reading.faults.add(self._error(row, kind, cause))

    def _note_stray_marks(self) -> None:
        """`shaft.` in one row would take that operation away from `shaft`."""
        parts = dict.fromkeys(job.part for job in self.jobs.values())
        strays = (p for p in parts if p != p.strip(_MARKS) and p.strip(_MARKS) in parts)
        for name in islice(strays, _MOST_LOOKALIKES):
            self.reading.note(
                f"{name!r} is a part of its own; did you mean {name.strip(_MARKS)!r}?"
            )

    def _note_lookalikes(self) -> None:
        """With no list of machines, a misspelt one would pass for a further machine."""
        commonest_first = [
            name for name in self.spellings["machine"].values() if name in self.machines
        ]
        for name, usual in islice(lookalikes(commonest_first), _MOST_LOOKALIKES):
            self.reading.note(
                f"{self.machines[name]}: {name!r} is a machine of its own; did you mean {usual!r}?"
            )
        if doubtful := [name for name in commonest_first if self.lists.is_in_doubt(name)]:
            names = listed(map(repr, doubtful))
            self.reading.note(f"Each of these was taken for one machine, not a list: {names}.")

    def _place(self, row: Row) -> list[tuple[Row, Job, Step]]:
        require_within_header(self.sheet, self.header.row, row)
        job = self._job(row)
        for kind in filter(self._has, _JOB_FIELDS):
            value = self.values.order_field(row, kind)
            if value is not None and job.fields.setdefault(kind, value) != value:
                raise self._error(row, kind, f"{job.name} has another one in an earlier row")
        if not any(self._cell(row, kind) for kind in ("operation", "machine", self.timed)):
            return []  # a heading for the rows below
        return [(row, job, self._step(row, job))]

    def _add_ways(self, row: Row, job: Job, step: Step) -> None:
        self._require_whole_time(row, step)
        time, is_per_lot = self.times.of(row, job)
        setup = self.values.time(row, "setup") if self._name(row, "setup") else 0.0
        tads = tuple(dict.fromkeys(map(_tad, split_list(self._name(row, "tads")))))
        tool, family = self._name(row, "tool") or None, self._name(row, "family") or None
        if family == FIRST:
            raise self._error(row, "family", f"{FIRST!r} is the changeovers' first row")
        for machine in self._machines(row):
            self.reading.count(WAYS, len(tads) or 1, step.error_at("machine"))
            if (way := (machine, tool, tads)) in step.options:
                raise self._error(
                    row,
                    "operation",
                    f"{step.name!r} of {job.name} is given twice for {machine}, first in row"
                    f" {step.options[way][0]}; if it is done twice, give the second a new name",
                )
            option = Option(machine, time, tool, tads, setup, family, is_per_lot)
            step.options[way] = (row.number, option)

    def _job(self, row: Row) -> Job:
        order = self._name(row, "order")
        if order and order != self.above.get("order"):
            self.above = {"order": order, "part": self.above.get("part", "")}
        elif not order and not ("order" in self.ditto or not self._name(row, "part")):
            self.above.pop("order", None)
        part = self._name_or_above(row, "part")
        order = self.above.get("order", "")
        if (key := (fold(order), part)) not in self.jobs:
            self.jobs[key] = Job(part, order, row)
        return self.jobs[key]

    def _step(self, row: Row, job: Job) -> Step:
        name = str(len(job.steps) + 1)
        if self._has("operation"):
            name = self._name_or_above(row, "operation")
        name = name.removesuffix(".0") if self.has_float_names else name
        if version := self._name(row, "version"):
            name = f"{name} {version}"
        position = self._position(row, job, name) if self._has("sequence") else None
        step = job.steps.get((fold(name), position))
        if step is None:
            self.reading.count("operations", 1, partial(self._error, row, "operation"))
            step = Step(name, partial(self._error, row), position)
            job.steps[fold(name), position] = step
        elif step is not job.latest and position is None and not re.search(r"\d", name):
            raise self._error(
                row,
                "operation",
                f"{name!r} comes again after other operations of {job.name}; if it is done twice,"
                " give the second a new name, and if this is another way to do it, move the row up",
            )
        job.latest = step
        if version:
            label = re.sub("[/:,;|]", " ", version)
            step.links["alternative"] = f"{label}/{self._name(row, 'alternative')}"
        for kind in ("after", "alternative"):
            text = self._name(row, kind) or self._cell(row, kind)
            if version and kind == "alternative":
                continue
            if text and fold(step.links.setdefault(kind, text)) != fold(text):
                raise self._error(
                    row,
                    kind,
                    f"operation {name!r} of {job.name} has {step.links[kind]!r} in an earlier row,"
                    f" and {text!r} here; rows with one name are ways to do one operation",
                )
        return step

    def _position(self, row: Row, job: Job, name: str) -> float | None:
        text = self.values.text(row, "sequence")
        if not text and job.latest and fold(job.latest.name) == fold(name):
            return job.latest.position
        if is_number(text):
            return self.values.number(row, "sequence", 1e15)
        if not (found := re.fullmatch(r"\D*(\d{1,15}(?:[.,]\d+)?)\D*", text[:100])):
            raise self._error(row, "sequence", f"expected a number, not {text[:40]!r}")
        return float(found[1].replace(",", "."))

    def _machines(self, row: Row) -> list[str]:
        if not self._name(row, "machine"):
            raise self._error(row, "machine", "the name is missing")
        try:
            texts = self.lists.split(self._cell(row, "machine"))
            others = map(row.cell, self.header.candidates.get(OTHER_MACHINES, []))
            more = [
                name for text in others if not is_blank(text) for name in self.lists.split(text)
            ]
        except InputError as error:
            raise self._error(row, "machine", str(error)) from None
        if (
            texts[1:]
            and self._cell(row, self.timed).count(",") == 1
            and self.sheet.separator != ";"
        ):
            cause = "could be a time for each machine; give each its own row, or write a point"
            raise self._error(row, self.timed, cause)
        return list(dict.fromkeys(self._machine(row, text) for text in (*texts, *more)))

    def _machine(self, row: Row, text: str) -> str:
        name = " ".join(self.spellings["machine"].setdefault(fold(text), text).split())
        if self.declared is not None:
            if not (found := self.declared.find(text)):
                raise self._error(row, "machine", self.declared.unknown(name))
            name = found
        if name not in self.machines:
            self.machines[name] = self.sheet.place(row, self.header.column("machine") or 0)
            if len(self.machines) > MAX_MACHINES:
                cause = f"a cell has at most {MAX_MACHINES:,} machines"
                raise LimitError(str(self._error(row, "machine", cause)))
        return name

    def _require_whole_time(self, row: Row, step: Step) -> None:
        """Between commas, 2,5 would pass for a 2 with a 5 in the next column."""
        column, titles = self.header.candidates[self.timed][0], self.header.row
        is_stray = len(row.cells) > len(titles.cells) or not titles.cell(column + 1)
        halves = row.cell(column), row.cell(column + 1)
        if self.sheet.separator == "," and is_stray and all(map(str.isdigit, halves)):
            cause = f"{','.join(halves)} is split by its comma; write {'.'.join(halves)}"
            raise self._error(row, self.timed, cause)
        for kind in (self.timed, "setup"):
            if self.header.column(kind) in row.inherited and not step.options:
                cause = "is merged over several operations, so it could be for each or for all"
                raise self._error(row, kind, f"{cause}; give each its own")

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
        """Where no name is ever repeated, a blank means the one above."""

        def repeats(kind: str) -> bool:
            at = self.header.column(kind)
            texts = ["" if at in row.inherited else row.cell(at) for row in self.rows]
            return any(upper and upper == lower for upper, lower in pairwise(texts))

        kinds = [] if repeats("order") else ["order"]
        if not repeats("part"):
            kinds += ["part"] if repeats("operation") else ["part", "operation"]
        return kinds

    def _name_or_above(self, row: Row, kind: str) -> str:
        if name := self._name(row, kind):
            if kind == "part" and name != self.above.get(kind):
                self.above.pop("operation", None)
                if not self._name(row, "order") and self.above.pop("order", ""):
                    self.reading.note(f"With its order left blank, {name} is an order of its own.")
            self.above[kind] = name
        elif kind in self.ditto and self.above.get(kind):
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
        return self.values.error(row, kind if self._has(kind) else "part", cause)


def _tad(text: str) -> str:
    """+Z is +z."""
    axis = fold(text).replace("−", "-").replace("–", "-")
    return axis if re.fullmatch(r"[-+][xyz]", axis) else text
