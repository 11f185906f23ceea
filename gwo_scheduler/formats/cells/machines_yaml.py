"""The machines' rules in a cell's YAML: `changeovers`, `places`, `closed` and `shifts`."""

import re
from collections.abc import Iterator, Mapping

from gwo_scheduler.documents.dates import parse_days, parse_hours
from gwo_scheduler.documents.errors import InputError, listed, nearest
from gwo_scheduler.documents.names import Names
from gwo_scheduler.documents.yaml_entry import Entry
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.model.calendar import DAY, Calendar, Period, make_calendar
from gwo_scheduler.model.cell import FIRST
from gwo_scheduler.model.limits import MAX_PERIODS, MAX_QUANTITY

Changeovers = dict[str, dict[str, float]]  # from, then to


def read_changeovers(
    entry: Entry, machines: Names, families: Names, reading: Reading
) -> dict[str, Changeovers]:
    """A family that no way has may be another week's, so it is only noted."""
    faults, tables, spare = reading.faults, {}, {}

    def family(key: Entry) -> str:
        if (name := families.find(key.text())) is None:
            spare[key.text()] = key
        return name or key.text()

    for machine, rows in _by_machine(entry, machines, reading):
        table: Changeovers = {}
        for origin, row in rows.pairs(faults):
            times = {family(to): reading.yaml_time(time) for to, time in row.pairs(faults)}
            table[FIRST if origin.text() == FIRST else family(origin)] = times
        tables[machine] = table
    for name, key in spare.items():
        if not any(families) or (nearest(name, families, likeness=0.8) and not name[-1].isdigit()):
            faults.add(key.error(f"no way has this `family`: {families.unknown(name)}"))
    if spare:
        reading.note(f"Families in `changeovers` that no way has: {listed(spare)}.")
    return tables


def read_places(entry: Entry, machines: Names, reading: Reading) -> dict[str, int]:
    if not entry.is_mapping:
        return dict.fromkeys(machines, entry.integer(1, MAX_QUANTITY))
    return {
        machine: reading.faults.attempt(places.integer, 1, MAX_QUANTITY) or 1
        for machine, places in _by_machine(entry, machines, reading)
    }


def read_calendars(
    fields: Mapping[str, Entry], machines: Names, reading: Reading
) -> dict[str, Calendar]:
    closed: dict[str, list[Period]] = {}
    if entry := fields.get("closed"):
        if entry.is_list:
            closed = dict.fromkeys(machines, _periods(entry, reading))
        else:
            closed = {m: _periods(e, reading) for m, e in _by_machine(entry, machines, reading)}
    shifts: dict[str, list[Period]] = {}
    if entry := fields.get("shifts"):
        if reading.start_date is None:
            raise entry.error("needs the cell's `start`, such as 2026-03-02 06:00")
        keys = [key.text() for key, _ in entry.pairs(reading.faults)] if entry.is_mapping else []
        if any(machines.find(key) or parse_days(key) is None for key in keys):
            shifts = {m: _shifts(e, reading) for m, e in _by_machine(entry, machines, reading)}
        else:
            shifts = dict.fromkeys(machines, _shifts(entry, reading))
    # Machines that share their lists share a calendar too.
    made: dict[tuple[int, int], Calendar] = {}
    calendars = {}
    for machine in dict.fromkeys([*closed, *shifts]):
        periods, hours = closed.get(machine), shifts.get(machine)
        if (key := (id(periods), id(hours))) not in made:
            made[key] = make_calendar(periods or (), hours, reading.start_date)
        calendars[machine] = made[key]
    return calendars


def _by_machine(entry: Entry, machines: Names, reading: Reading) -> Iterator[tuple[str, Entry]]:
    seen = set()
    for key, value in entry.pairs(reading.faults):
        if (machine := reading.faults.attempt(key.one_of, machines)) in seen:
            reading.faults.add(key.error(f"{machine!r} is given twice"))
        elif machine:
            seen.add(machine)
            yield machine, value


def _periods(entry: Entry, reading: Reading) -> list[Period]:
    if len(entry.items()) > MAX_PERIODS:
        raise entry.error(f"a machine has at most {MAX_PERIODS:,} closed periods")
    periods = []
    for item in entry.items():
        if not item.is_list or len(item.items()) != 2:
            raise item.error("expected a list of periods, such as [[240, 270], [480, 510]]")
        first, last = item.items()
        start, end = reading.yaml_moment(first), reading.yaml_moment(last, day_ends=True)
        if end < start and not reading.faults:
            reading.faults.add(item.error("the period ends before it begins"))
        periods.append((start, end))
    return periods


def _shifts(entry: Entry, reading: Reading) -> list[Period]:
    """From `{mon-fri: [06:00-12:00, 12:30-15:00]}`, or `[mon-fri 06:00-14:00]`."""
    if entry.is_mapping:
        lines = [
            (days.text(), hours)
            for days, listing in entry.pairs(reading.faults)
            for hours in _hours_in(listing)
        ]
    else:
        lines = [line for item in entry.one_or_more() for line in _shift_lines(item)]
    shifts = []
    for text, (place, hours) in lines:
        try:
            opens, closes = parse_hours(hours)
            if (days := parse_days(text)) is None:
                raise InputError(f"expected days such as mon-fri, not {text[:40]!r}")
        except InputError as cause:
            raise place.error(str(cause)) from None
        shifts += [(float(day * DAY + opens), float(day * DAY + closes)) for day in days]
    if not shifts:
        raise entry.error("has no open hours")
    return shifts


def _hours_in(entry: Entry) -> list[tuple[Entry, str]]:
    """Each span as text, whether it is written `06:00-14:00` or `[06:00, 14:00]`."""
    items = entry.one_or_more()
    if len(items) == 2 and all(i.is_text and re.fullmatch(r"[\d:]+", i.text()) for i in items):
        items = [entry]
    return [(item, "-".join(end.text() for end in item.one_or_more())) for item in items]


def _shift_lines(item: Entry) -> list[tuple[str, tuple[Entry, str]]]:
    days, hours = re.split(r"(?=\d)|$", item.text(), maxsplit=1)
    return [(days.strip(" :"), (item, span)) for span in hours.split(",")]
