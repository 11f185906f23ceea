"""The sheets beside a routing. Each is read, named as unread, or refused."""

import re
from collections.abc import Collection
from dataclasses import replace

from gwo_scheduler.documents.dates import is_date
from gwo_scheduler.documents.errors import InputError, listed
from gwo_scheduler.documents.names import Names, fold
from gwo_scheduler.documents.sheets.sheet import MAX_TITLE_ROWS, Sheet
from gwo_scheduler.documents.sheets.titles import is_one_of, meaning_of, mentions, parse_title
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.tables.columns import is_time
from gwo_scheduler.formats.tables.routing.routing_jobs import Routing
from gwo_scheduler.formats.tables.rules.changeover_table import with_changeovers
from gwo_scheduler.formats.tables.rules.machine_tables import (
    places_header,
    read_calendars,
    read_places,
    read_settings,
)
from gwo_scheduler.formats.tables.rules.orders_table import orders_header, with_table_of_orders
from gwo_scheduler.formats.tables.travel_layouts import has_names
from gwo_scheduler.formats.tables.unread_columns import is_harmless
from gwo_scheduler.model.calendar import ALWAYS_OPEN, Calendar
from gwo_scheduler.model.cell import Cell

_NAMED_ROLES = ("changeovers", "shifts", "closed", "settings")


def named_role(sheet: Sheet) -> str | None:
    """What a sheet's name or heading says that it holds, other than a routing."""
    heading = [row.filled[0] for row in sheet.rows[:3] if row.filled]
    texts = [sheet.name, *heading]
    is_timed = any(mentions(text, "times") or parse_title(text).unit for text in texts)
    if not is_timed and any(mentions(text, "distances") or "(m)" in text for text in texts):
        return "distances"
    if mentions(sheet.name, "travel"):
        return "travel"
    if role := next((role for role in _NAMED_ROLES if mentions(sheet.name, role)), None):
        return role
    is_headed = any(mentions(text, "changeovers") for text in heading)
    return "changeovers" if is_headed and has_names(sheet, ()) else None


class WorkbookRules:
    def __init__(self, sheets: list[Sheet], given: Collection[str], reading: Reading) -> None:
        """`given` are the rules that come from elsewhere, so that their sheets are not read."""
        self._reading = reading
        self._sheets: dict[str | None, list[Sheet]] = {}
        self._unread: list[Sheet] = []
        for sheet in sheets:
            role = "ignored" if reading.columns.ignores(sheet.name) else self._role(sheet)
            if role in given or role == "ignored":
                self._unread.append(sheet)
            else:
                self._sheets.setdefault(role, []).append(sheet)
        self._pausing = read_settings(self._of("settings"), reading)

    def travel_sheets(self, machines: Collection[str]) -> list[Sheet]:
        """Told by their name, or else by their shape."""
        if "travel" not in self._sheets:
            self._sheets["travel"] = [each for each in self._of(None) if has_names(each, machines)]
            self._sheets[None] = [s for s in self._of(None) if s not in self._sheets["travel"]]
        return self._sheets["travel"]

    def set_travel_aside(self, machines: Collection[str]) -> None:
        """For a cell whose travel times come from elsewhere."""
        self._unread += self.travel_sheets(machines)

    @property
    def has_orders(self) -> bool:
        return bool(self._of("orders"))

    def with_orders(self, cell: Cell, routing: Routing) -> Cell:
        return with_table_of_orders(cell, self._of("orders"), routing, self._reading)

    def with_machine_rules(self, cell: Cell, routing: Routing) -> Cell:
        reading, machines = self._reading, Names("machine", cell.machines)
        if sheets := self._of("changeovers"):
            with reading.faults.caught():
                cell = with_changeovers(cell, sheets, routing.part_names, reading)
        calendars = dict(cell.calendars)
        with reading.faults.caught():
            shifts, closed = self._of("shifts"), self._of("closed")
            for name, own in read_calendars(
                shifts, closed, machines, routing.unit, reading
            ).items():
                given = calendars.get(name, ALWAYS_OPEN)
                calendars[name] = Calendar(given.closed or own.closed, given.weekly or own.weekly)
        places = cell.places or read_places(self._of("places"), machines, reading)
        pausing = cell.pausing or self._pausing
        return replace(cell, calendars=calendars, places=places, pausing=pausing)

    def unread(self, routing: Routing) -> str:
        """The names of the sheets that are left. One that could change the plan is a fault."""
        names = set(map(fold, [*routing.machines, *routing.part_names.values()]))
        for sheet in self._of(None):
            if str(sheet) not in self._reading.used and _could_bind(
                sheet, names, routing.is_english
            ):
                self._reading.faults.add(
                    InputError(
                        f"{sheet}: this sheet is not understood, and could change the plan. Name it"
                        " Orders, Changeovers, Shifts, Closed or Travel if it holds that, or leave"
                        f" it out with {self._reading.columns.flag([('ignore', sheet.name)])}"
                    )
                )
        left = [
            s.name for s in [*self._unread, *self._of(None)] if str(s) not in self._reading.used
        ]
        distances = (f"{s.name} (distances give no travel times)" for s in self._of("distances"))
        return listed([*left, *distances])

    def _of(self, role: str | None) -> list[Sheet]:
        return self._sheets.get(role, [])

    def _role(self, sheet: Sheet) -> str | None:
        if not any(re.search(r"\d", text) for row in sheet.rows for text in row.cells):
            return "orders" if mentions(sheet.name, "orders") and sheet.rows[1:] else None
        if role := named_role(sheet):
            return role
        if places_header(sheet, self._reading):
            return "places"
        if is_harmless(sheet.name):
            return None
        header = orders_header(sheet, self._reading)
        if header and any(meaning_of(text, ["machine", "operation"]) for text in header.row.cells):
            return None
        return "orders" if header or mentions(sheet.name, "orders") else None


def _could_bind(sheet: Sheet, names: set[str], is_english: bool) -> bool:
    """Whether it has figures, and speaks of times or rules, or of our names in another tongue."""
    texts = [text for row in sheet.rows[: 10 * MAX_TITLE_ROWS] for text in row.cells[:100] if text]
    figures = {text for text in texts if is_time(text) or is_date(text)} - {"0", "1"} - names
    if is_harmless(sheet.name) or not figures:
        return False
    titles = [sheet.name, *(text for row in sheet.rows[:3] for text in row.filled[:100])]
    titles = [text for text in titles if not is_harmless(text) and not is_time(text)]
    kinds = ("quantity", "due", "release", "setup", "time", "opens", "closes")
    if any(mentions(text, "binding") or meaning_of(text, kinds) for text in titles):
        return True
    if any(is_one_of(text, "counts") for text in titles[2:]):
        return True
    is_ours = not names.isdisjoint(map(fold, texts))
    return is_ours and (not is_english or any(mentions(text, "times") for text in titles))
