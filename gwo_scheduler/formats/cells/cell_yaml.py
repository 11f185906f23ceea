"""A cell as YAML. docs/cells.md describes the format."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from gwo_scheduler.documents.bundled import config_folder
from gwo_scheduler.documents.dates import parse_date
from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.documents.names import Names, fold
from gwo_scheduler.documents.numbers import is_unit
from gwo_scheduler.documents.sheets.sheet import Sheet
from gwo_scheduler.documents.yaml_entry import Entry
from gwo_scheduler.floor.robot import Robot
from gwo_scheduler.formats.cell_robot import read_robot, robot_from
from gwo_scheduler.formats.cells.cell_floor import CellFloor, find_floor, is_floor
from gwo_scheduler.formats.cells.machines_yaml import read_calendars, read_changeovers, read_places
from gwo_scheduler.formats.cells.orders_yaml import read_orders
from gwo_scheduler.formats.cells.part_yaml import read_part
from gwo_scheduler.formats.cells.travel_yaml import read_matrix
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.tables.cell_tables import read_travel
from gwo_scheduler.formats.tables.find_routing import find_routing
from gwo_scheduler.formats.tables.routing.routing_jobs import Routing
from gwo_scheduler.formats.tables.routing.routing_table import read_routing
from gwo_scheduler.formats.tables.rules.orders_table import with_table_of_orders
from gwo_scheduler.formats.tables.rules.workbook_rules import WorkbookRules
from gwo_scheduler.model.cell import OBJECTIVES, Cell, Transport
from gwo_scheduler.model.limits import MAX_MACHINES, MAX_ROBOTS
from gwo_scheduler.model.orders import Order, Product

FORMAT = 1
MAX_SET_UPS = 2_000  # the search keeps a time for each pair of them

_CELL_KEYS = ("format", "machines", "name", "note", "objective", "floor", "travel", "columns")
_CHANGE_KEYS = ("tool_change_time", "setup_time")
_TRANSPORT_KEYS = ("robots", "robot", "depot", "loading_time", "unloading_time", "return_to_depot")
_RULE_KEYS = (
    "unit",
    "start",
    "orders",
    "changeovers",
    "places",
    "closed",
    "shifts",
    "pausing",
    "exchanges",
)
_NEEDS_TRAVEL = "needs a `travel` matrix or a `floor`"


def read_cell(top: Entry, travel: Path | None, reading: Reading) -> Cell:
    """`travel` names a table to use instead of the cell's own times."""
    _require_cell(top)
    if top.has_key("format"):
        top.require_format(FORMAT)
    else:
        reading.faults.attempt(top.require_format, FORMAT)
    optional = [*_CELL_KEYS, *_CHANGE_KEYS, *_TRANSPORT_KEYS, *_RULE_KEYS]
    fields = top.fields(["parts"], optional, reading.faults)
    if "machines" not in fields and not fields["parts"].is_text:
        raise top.error("the key 'machines' is missing")
    return _CellReader(top.path, fields, travel, reading).read()


def _require_cell(top: Entry) -> None:
    if not top.is_mapping:
        raise top.error(
            "this is neither a cell in YAML, which begins with `format: 1`, nor a routing table"
            " with the columns part, operation, machine and time, nor a benchmark file"
        )
    if top.has_key("operations") and top.has_key("trips"):
        raise top.error("this is a schedule, where a cell should be")
    if is_floor(top):
        raise top.error("this is a floor, where a cell should be; name it in a cell's `floor`")


class _CellReader:
    """After a fault it goes on with a default, in search of more."""

    def __init__(
        self, path: Path, fields: dict[str, Entry], travel: Path | None, reading: Reading
    ) -> None:
        self.path, self.fields, self.travel = path, fields, travel
        self.reading, self.faults = reading, reading.faults
        self.has_transport = bool(travel or fields.keys() & {"travel", "floor"})
        self.machines: tuple[str, ...] = ()
        self.uses: Mapping[str, str] = {}  # of machines that only a routing table names
        self.routing: Routing | None = None
        self.book = WorkbookRules([], (), reading)  # the sheets beside that table

    def read(self) -> Cell:
        attempt, fields = self.faults.attempt, self.fields
        if "machines" in fields:
            self.machines = self._read_machines(fields["machines"])
        attempt(self._read_clock)
        attempt(self._read_columns)
        products = attempt(self._read_parts, fields["parts"]) or ()
        tool_change, setup = (self.reading.yaml_time(fields.get(key)) for key in _CHANGE_KEYS)
        cell = Cell(
            name=self._text("name") or self.path.stem,
            machines=self.machines,
            parts=(),
            products=products,
            start_date=self.reading.start_date,
            tool_change_time=tool_change,
            setup_time=setup,
            floor=attempt(find_floor, fields["floor"], self.reading) if "floor" in fields else None,
            note=self._text("note") or "",
            robot=attempt(read_robot, fields.get("robot")) or {},
        )
        cell = attempt(self._with_orders, cell) or cell
        cell = replace(cell, objective=attempt(self._read_objective, cell) or "makespan")
        if self.machines:
            cell = self._with_machine_rules(cell)
        attempt(self._require_few_set_ups, cell)
        if self.has_transport:
            cell = replace(cell, transport=self._read_transport(cell.floor, robot_from(cell.robot)))
        for key in _TRANSPORT_KEYS:
            if key in fields and not self.has_transport:
                self.faults.add(fields[key].error(_NEEDS_TRAVEL))
        if self.routing:
            self._note_unread(self.routing)
        return cell

    def _text(self, key: str) -> str | None:
        return self.faults.attempt(self.fields[key].text) if key in self.fields else None

    def _sheets(self, entry: Entry) -> list[Sheet]:
        """A file that is not there is the fault of the line that names it."""
        path, bundled = entry.file(), config_folder() / "cells" / entry.file().name
        if not os.path.exists(path) and entry.text() == path.name and os.path.isfile(bundled):
            self.reading.note(f"There is no {path}, so the tables are the bundled {path.name}.")
            path = bundled
        try:
            return self.reading.sheets(path)
        except InputError as error:
            raise (error if os.path.isfile(path) else entry.error(str(error))) from None

    def _read_machines(self, entry: Entry) -> tuple[str, ...]:
        names: dict[str, None] = {}
        if not 1 <= len(entry.items()) <= MAX_MACHINES:
            raise entry.error(f"a cell has 1 to {MAX_MACHINES:,} machines")
        for item in entry.items():
            if (name := self.faults.attempt(item.text)) in names:
                self.faults.add(item.error(f"{name!r} is listed twice"))
            elif name:
                names[name] = None
        return tuple(names)

    def _read_parts(self, entry: Entry) -> tuple[Product, ...]:
        declared = Names("machine", self.machines)
        if entry.is_text:
            header, others = find_routing(self._sheets(entry), self.reading)
            given = [*self.fields, "travel", *(["orders"] if self.reading.orders else [])]
            self.book = WorkbookRules(others, given, self.reading)
            routing = read_routing(header, declared if self.machines else None, self.reading)
            if not self.machines:
                self.machines, self.uses = tuple(routing.machines), routing.machines
            self.routing = routing
            return routing.products
        parts = [
            self.faults.attempt(read_part, key.text(), part, declared, self.reading)
            for key, part in entry.pairs(self.faults)
        ]
        if not parts:
            raise entry.error("the cell has no part")
        return tuple(filter(None, parts))

    def _note_unread(self, routing: Routing) -> None:
        self.book.set_travel_aside(self.machines)
        if unread := self.book.unread(routing):
            hint = " To use travel times from there, name the workbook under `travel` too."
            has_times = self.travel or "travel" in self.fields
            name = self.fields["parts"].file().name
            self.reading.note(
                f"Sheets of {name} that are not read: {unread}.{'' if has_times else hint}"
            )

    def _read_columns(self) -> None:
        if entry := self.fields.get("columns"):
            pairs = entry.pairs(self.faults)
            columns = {
                kind.text(): [t.text() for t in titles.one_or_more()] for kind, titles in pairs
            }
            try:
                self.reading.columns.add(columns)
            except InputError as cause:
                raise entry.error(str(cause).removeprefix("--columns: ")) from None
            self.reading.unit = self.reading.unit or self.reading.columns.unit

    def _read_clock(self) -> None:
        if unit := self.fields.get("unit"):
            if ":" in unit.text() or not is_unit(fold(unit.text())):
                raise unit.error(f"expected s, min, h or days, not {unit.text()!r}")
            self.reading.unit = fold(unit.text())
        if start := self.fields.get("start"):
            try:
                self.reading.start_date = self.reading.start_date or parse_date(start.text())
            except InputError as cause:
                raise start.error(str(cause)) from None

    def _with_orders(self, cell: Cell) -> Cell:
        reading, routing, given = self.reading, self.routing, self.fields.get("orders")
        if not cell.products:
            return cell
        if reading.orders:
            return with_table_of_orders(cell, reading.sheets(reading.orders), routing, reading)
        if given and given.is_text:
            return with_table_of_orders(cell, self._sheets(given), routing, reading)
        if routing and self.book.has_orders:
            return self.book.with_orders(cell, routing)
        orders = list(routing.orders) if routing else [Order(name) for name in cell.catalogue]
        if given:
            orders = read_orders(given, Names("part", cell.catalogue), reading)
        try:
            return cell if self.faults and not orders else cell.with_orders(orders)
        except InputError as cause:
            raise (given or self.fields["parts"]).error(str(cause)) from None

    def _with_machine_rules(self, cell: Cell) -> Cell:
        attempt, fields, reading = self.faults.attempt, self.fields, self.reading
        machines = Names("machine", self.machines)
        if entry := fields.get("changeovers"):
            steps = (step for product in cell.products for step in product.part.operations)
            families = Names("family", (w.family for s in steps for w in s.options if w.family))
            tables = attempt(read_changeovers, entry, machines, families, reading)
            cell = replace(cell, changeovers=tables or {})
        if entry := fields.get("places"):
            cell = replace(cell, places=attempt(read_places, entry, machines, reading) or {})
        cell = replace(
            cell,
            calendars=attempt(read_calendars, fields, machines, reading) or {},
            exchanges="exchanges" not in fields or bool(attempt(fields["exchanges"].flag)),
            pausing="pausing" in fields and bool(attempt(fields["pausing"].flag)),
        )
        if self.routing:
            cell = self.book.with_machine_rules(cell, self.routing)
        return cell

    def _read_objective(self, cell: Cell) -> str:
        if "objective" not in self.fields:
            if cell.has_due_dates:
                return "tardiness"
            return "travel" if self.has_transport else "makespan"
        name = self.fields["objective"].one_of(Names("objective", OBJECTIVES))
        if name == "tardiness" and not (cell.has_due_dates or self.faults):
            raise self.fields["objective"].error("the objective 'tardiness' needs a `due` date")
        if name in ("loaded", "travel") and not self.has_transport:
            raise self.fields["objective"].error(f"the objective {name!r} {_NEEDS_TRAVEL}")
        return name

    def _require_few_set_ups(self, cell: Cell) -> None:
        set_ups = {
            (cell.tool_change_time and option.tool, cell.setup_time and tad)
            for part in cell.parts
            for operation in part.operations
            for option in operation.options
            for tad in option.tads or [None]
        }
        if len(set_ups) > MAX_SET_UPS:
            raise self.fields[_CHANGE_KEYS[0] if cell.tool_change_time else _CHANGE_KEYS[1]].error(
                f"with change times, a cell has at most {MAX_SET_UPS:,} pairs of a tool and a TAD"
            )

    def _read_transport(self, floor: Path | None, robot: Robot) -> Transport:
        attempt, fields = self.faults.attempt, self.fields
        transport = Transport({}, depot=self._text("depot"))
        if transport.depot in self.machines:
            cause = f"{transport.depot!r} is a machine; the depot needs a name of its own"
            self.faults.add(fields["depot"].error(cause))
            transport = Transport({})
        has_times = self.travel or "travel" in fields
        if has_times and (self.machines or self.travel or fields["travel"].is_text):
            transport = attempt(self._with_given_times, transport) or transport
        if floor:
            named = CellFloor(fields["floor"], floor, robot, self._stations(transport), self.uses)
            if has_times:
                attempt(named.check, self.reading)
            else:
                transport = replace(transport, times=attempt(named.times, self.reading) or {})
        returns = "return_to_depot" in fields and bool(attempt(fields["return_to_depot"].flag))
        if returns and "depot" not in fields and transport.depot is None:
            self.faults.add(fields["return_to_depot"].error("needs a `depot`"))
        loading, unloading = (
            self.reading.yaml_time(fields[key]) if key in fields else robot.gripping_time
            for key in ("loading_time", "unloading_time")
        )
        robots = attempt(fields["robots"].integer, 1, MAX_ROBOTS) if "robots" in fields else None
        return replace(
            transport,
            robots=robots or 1,
            loading_time=loading,
            unloading_time=unloading,
            return_to_depot=returns,
        )

    def _with_given_times(self, transport: Transport) -> Transport:
        if self.travel or self.fields["travel"].is_text:
            sheets = (
                self.reading.sheets(self.travel)
                if self.travel
                else self._sheets(self.fields["travel"])
            )
            return read_travel(sheets, self.machines, transport.depot, self.uses, self.reading)
        times = read_matrix(self.fields["travel"], self._stations(transport), self.reading)
        return replace(transport, times=times)

    def _stations(self, transport: Transport) -> tuple[str, ...]:
        return (*filter(None, [transport.depot]), *self.machines)
