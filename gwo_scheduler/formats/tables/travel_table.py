"""A travel table, matched with a cell's stations. docs/tables.md describes it."""

import re
from collections.abc import Collection, Mapping, Sequence

from gwo_scheduler.documents.errors import InputError, listed, nearest, suggest
from gwo_scheduler.documents.numbers import is_number
from gwo_scheduler.documents.sheets.sheet import Sheet
from gwo_scheduler.documents.sheets.titles import mentions
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.tables.columns import TimeReader
from gwo_scheduler.formats.tables.travel_layouts import has_names, read_layout, station_key
from gwo_scheduler.formats.travel_matrix import DEPOT, Times, complete, is_depot, is_gap


def travel_sheets(sheets: list[Sheet], machines: Collection[str]) -> list[Sheet]:
    """A workbook's sheets of travel times, told by their name or else by their shape."""
    named = [sheet for sheet in sheets if mentions(sheet.name, "travel")]
    found = named or [sheet for sheet in sheets if has_names(sheet, machines)]
    if len(found) > 1:
        raise InputError(
            f"{found[0].path}: the sheets {listed(sheet.name for sheet in found)} each hold travel"
            f" times; choose one, as in --travel '{found[0]}'"
        )
    return found


def _is_asymmetric(times: Times) -> bool:
    return any(times[b].get(a, time) != time for a, row in times.items() for b, time in row.items())


def in_number_order(names: Collection[str]) -> list[str]:
    """M2 before M10. Names without a number come first, and keep their order."""
    return sorted(names, key=lambda name: float((re.findall(r"\d+", name) or [-1])[-1]))


class TravelTable:
    def __init__(self, sheets: list[Sheet], machines: Collection[str], reading: Reading) -> None:
        self._sheet = (travel_sheets(sheets, machines) or sheets)[0]
        self._reading = reading
        reading.used.add(str(self._sheet))
        self._layout = read_layout(self._sheet, machines, reading.faults)
        self._keys = [key for key in self._layout.rows if key in self._layout.columns]
        if self._ends_in_totals(machines):
            name = self._layout.names.pop(self._keys.pop())
            reading.note(f"In {self._sheet}, the row and column {name!r} are totals, and not read.")

    def _ends_in_totals(self, machines: Collection[str]) -> bool:
        layout = self._layout
        if not layout.is_named or layout.trips is not None or len(self._keys) < 2:
            return False
        *stations, last = self._keys
        if last in map(station_key, machines) or is_depot(last):
            return False

        def figure(origin: str, destination: str) -> float:
            text = layout.rows[origin].cell(layout.columns[destination])
            return float(text.replace(",", ".")) if is_number(text) else 0.0

        return mentions(last, "total") or (
            len(stations) > 2
            and figure(stations[0], last) > 0
            and all(
                abs(sum(figure(a, b) for b in stations) - figure(a, last)) < 1e-6 for a in stations
            )
        )

    def names_only(self, machines: Collection[str]) -> bool:
        """Whether its stations are these, by name, with no depot."""
        return self.is_named and set(self._keys) == set(map(station_key, machines))

    @property
    def is_named(self) -> bool:
        return self._layout.is_named

    def depot_beside(self, machines: Collection[str]) -> str | None:
        """The station that the table adds to these machines as a depot, if any."""
        if not self.is_named:
            return DEPOT if len(self._keys) > len(machines) and DEPOT not in machines else None
        taken = set(map(station_key, machines))
        spare = (self._layout.names[key] for key in self._keys if key not in taken)
        return next(filter(is_depot, spare), None)

    def by_name(self, stations: Sequence[str], uses: Mapping[str, str]) -> Times:
        """In the table's order. `uses` has the places to blame for a station that it lacks."""
        layout, faults = self._layout, self._reading.faults
        wanted = {station_key(station): station for station in stations}
        if len(wanted) < len(stations):
            raise self.error("can't tell stations apart whose names differ only in letter case")
        for key, station in wanted.items():
            if key not in layout.rows or key not in layout.columns:
                faults.add(self._lacks(station, wanted, uses.get(station)))
        if spare := [name for key, name in layout.names.items() if key not in wanted]:
            self._reading.note(f"In {self._sheet} but not in the cell: {listed(spare)}.")
        return self._read({wanted[key]: key for key in self._keys if key in wanted})

    def by_order(self, stations: Sequence[str]) -> Times:
        """For a matrix with no names, or a cell whose machines have only numbers."""
        if len(self._keys) != len(stations):
            raise self.error(
                f"the travel matrix has {len(self._keys)} rows,"
                f" not {len(stations)} (for {stations[0]} to {stations[-1]})"
            )
        keys = in_number_order(self._keys)
        return self._read(dict(zip(stations, keys, strict=True)))

    def whole(self) -> Times:
        return self._read({self._layout.names[key]: key for key in self._keys})

    def note_order(self, stations: Sequence[str]) -> None:
        self._reading.note(f"The rows of {self._sheet} are {listed(stations, 20)}.")

    def _lacks(self, station: str, wanted: Collection[str], use: str | None) -> InputError:
        layout, key = self._layout, station_key(station)
        if key not in layout.names and use:
            hint = suggest(station, (layout.names[key] for key in self._keys))
            cause = f"unknown machine {station!r}, which {self._sheet} has no times for; {hint}"
            return InputError(f"{use}: {cause}")
        side = "column" if key in layout.rows else "row" if key in layout.columns else "times"
        close = nearest(station, (name for at, name in layout.names.items() if at not in wanted))
        hint = f"; is {close!r} meant to be {station!r}?" if close else ""
        return self.error(f"the travel table has no {side} for {station}{hint}")

    def _read(self, keys: dict[str, str]) -> Times:
        layout, sheet = self._layout, self._sheet
        rows = layout.rows if layout.trips is None else layout.trips
        columns = {layout.columns[key] for key in keys.values()}
        texts = (row.cell(column) for row in rows.values() for column in columns)
        reader = TimeReader(sheet, texts, layout.unit, layout.units, self._reading)
        times: Times = {station: {} for station in keys}
        for origin, start in keys.items():
            for destination, end in keys.items():
                row, column = layout.cell(start, end)
                if row and start != end and not is_gap(row.cell(column)):
                    label = f"{origin} to {destination}"
                    times[origin][destination] = reader.read(row, column, label)

        def error_in_row(origin: str, cause: str) -> InputError:
            return sheet.error(layout.rows[keys[origin]], 0, cause)

        times = complete(times, str(sheet), error_in_row, self._reading)
        if layout.may_be_transposed and _is_asymmetric(times):
            raise self.error(
                "the labels suggest trips from each column to each row, but they are read from row"
                " to column; transpose the matrix if need be, and label it `from \\ to`"
            )
        return times

    def error(self, cause: str) -> InputError:
        return self._sheet.error(self._layout.top, 0, cause)
