"""The sheets beside a routing. Each is read, named as unread, or refused."""

import re
from collections.abc import Collection
from dataclasses import replace

from gwo_scheduler.documents.dates import has_hours, is_date, parse_days
from gwo_scheduler.documents.errors import InputError, listed
from gwo_scheduler.documents.names import Names, fold
from gwo_scheduler.documents.sheets.sheet import MAX_TITLE_ROWS, Sheet
from gwo_scheduler.documents.sheets.titles import (
    days_in_english,
    is_one_of,
    meaning_of,
    mentions,
    parse_title,
)
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.tables.columns import is_time
from gwo_scheduler.formats.tables.routing.routing_jobs import Routing
from gwo_scheduler.formats.tables.rules.changeover_table import with_changeovers
from gwo_scheduler.formats.tables.rules.machine_tables import (
    places_header,
    read_calendars,
    read_places,
    read_settings,
    switch_named,
)
from gwo_scheduler.formats.tables.rules.orders_table import (
    is_of_orders,
    orders_header,
    with_table_of_orders,
)
from gwo_scheduler.formats.tables.rules.shift_table import header_of_days
from gwo_scheduler.formats.tables.travel_layouts import has_names
from gwo_scheduler.formats.tables.unread_columns import is_harmless
from gwo_scheduler.model.calendar import ALWAYS_OPEN, Calendar
from gwo_scheduler.model.cell import Cell

_NAMED_ROLES = ("changeovers", "shifts", "closed", "settings")
_SPAN = re.compile(r"\d\d?:\d\d ?[-–] ?\d\d?:\d\d")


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
        switches = read_settings(self._of("settings"), reading)
        self._switches = {key: value for key, value in switches.items() if key not in given}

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
        return replace(
            cell,
            calendars=calendars,
            places=places,
            pausing=self._switches.get("pausing", cell.pausing),
            exchanges=self._switches.get("exchanges", cell.exchanges),
        )

    def unread(self, routing: Routing) -> str:
        """The names of the sheets that are left. One that could change the plan is a fault."""
        names = set(map(fold, [*routing.machines, *routing.part_names.values()]))
        used = self._reading.used
        spare = [s for s in [*self._of(None), *self._of("orders")] if str(s) not in used]
        for sheet in spare:
            is_reported = self._reading.faults and sheet in self._of("orders")
            if not is_reported and _could_bind(sheet, names, routing.is_english):
                self._reading.faults.add(
                    InputError(
                        f"{sheet}: this sheet is not understood, and could change the plan. Name it"
                        " Orders, Changeovers, Shifts, Closed or Travel if it holds that, or leave"
                        f" it out with {self._reading.columns.flag([('ignore', sheet.name)])}"
                    )
                )
        left = [s.name for s in [*self._unread, *spare, *self._of("travel")] if str(s) not in used]
        distances = (f"{s.name} (distances give no travel times)" for s in self._of("distances"))
        return listed([*dict.fromkeys(left), *distances], len(left) + len(self._of("distances")))

    def _of(self, role: str | None) -> list[Sheet]:
        return self._sheets.get(role, [])

    def _role(self, sheet: Sheet) -> str | None:
        labels = (row.filled[0] for row in sheet.rows[:MAX_TITLE_ROWS] if row.filled)
        if mentions(sheet.name, "settings") and any(map(switch_named, labels)):
            return "settings"
        if not any(re.search(r"\d", text) for row in sheet.rows for text in row.cells):
            return "orders" if mentions(sheet.name, "orders") and sheet.rows[1:] else None
        if role := named_role(sheet):
            return role
        if places_header(sheet, self._reading):
            return "places"
        if is_harmless(sheet.name):
            return None
        by_day = header_of_days(sheet, self._reading)
        is_weekly = (by_day and "machine" in by_day.candidates) or is_one_of(sheet.name, "breaks")
        if is_weekly and any(has_hours(text) for row in sheet.rows for text in row.cells):
            return "shifts"
        header = orders_header(sheet, self._reading)
        if header and not is_of_orders(header):
            return None
        return "orders" if header or mentions(sheet.name, "orders") else None


def _could_bind(sheet: Sheet, names: set[str], is_english: bool) -> bool:
    """Whether it holds a calendar, or has figures and speaks of times, rules or our names."""
    texts = [text for row in sheet.rows[: 10 * MAX_TITLE_ROWS] for text in row.cells[:100] if text]
    figures = {text for text in texts if is_time(text) or is_date(text)} - {"0", "1"} - names
    if is_harmless(sheet.name):
        return False
    is_ours = not names.isdisjoint(map(fold, texts))
    if _holds_calendar(sheet, is_ours):
        return True
    if not figures:
        return False
    titles = [sheet.name, *(text for row in sheet.rows[:3] for text in row.filled[:100])]
    titles = [text for text in titles if not is_harmless(text) and not is_time(text)]
    kinds = ("quantity", "due", "release", "setup", "time", "opens", "closes")
    if any(mentions(text, "binding") or meaning_of(text, kinds) for text in titles):
        return True
    if any(is_one_of(text, "counts") for text in titles[2:]):
        return True
    is_timed = any(mentions(text, group) for text in titles for group in ("times", "periods"))
    return is_ours and (not is_english or is_timed)


def _holds_calendar(sheet: Sheet, is_ours: bool) -> bool:
    """Hours or dates beside our names, hours beside weekdays, or a whole column of either."""
    rows = sheet.rows[: 10 * MAX_TITLE_ROWS]
    top = max(rows[:3], key=lambda row: len(row.filled))
    columns = [
        [row.cell(at) for row in rows if row.cell(at) and row.number >= top.number]
        for at in range(min(100, max(len(row.cells) for row in rows)))
        if not is_harmless(top.cell(at))
    ]
    texts = [text for column in columns for text in column]
    has_days = any(parse_days(days_in_english(text)) for text in texts)
    if any(has_hours(text) and not is_date(text) for text in texts) and (is_ours or has_days):
        return True
    if is_ours and (any(map(is_date, texts)) or (has_days and any(map(is_time, texts)))):
        return True
    is_list = len(top.filled) <= 2 and len(rows) > 2  # as of holidays, with their names
    return any(
        column[1:] and all((is_list and is_date(t)) or _SPAN.fullmatch(t) for t in column[1:])
        for column in columns
    )
