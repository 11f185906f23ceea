"""A travel matrix in a cell's YAML."""

from collections.abc import Sequence

from gwo_scheduler.documents.errors import Faults, listed, nearest
from gwo_scheduler.documents.names import Names
from gwo_scheduler.documents.yaml_entry import Entry
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.travel_matrix import Times, complete, is_gap, triangle_offsets


def read_matrix(entry: Entry, stations: Sequence[str], reading: Reading) -> Times:
    faults = reading.faults
    fields = entry.fields(["to", "from"], faults=faults)
    pairs = list(fields["from"].pairs(faults))
    columns = _stations(fields["to"], fields["to"].items(), stations, faults)
    origins = _stations(fields["from"], [origin for origin, _ in pairs], stations, faults)
    rows = {origin: row for origin, (_, row) in zip(origins, pairs, strict=True) if origin}
    lengths = (len(row.items()) if row.is_list else 0 for row in rows.values())
    offsets = triangle_offsets(list(lengths), len(columns)) if origins == columns else None
    times: Times = {origin: {} for origin in rows if origin in columns}
    for index, (origin, row) in enumerate(rows.items()):
        cells = faults.attempt(row.items)
        if cells is not None and not offsets and len(cells) != len(columns):
            hint = "; write a decimal with a point" if len(cells) > len(columns) else ""
            cause = f"has {len(cells)} times, but `to` lists {len(columns)} stations{hint}"
            faults.add(row.error(cause))
            cells = None
        if origin in times and cells is None:
            times[origin] = dict.fromkeys(times.keys() - {origin}, 0.0)
        elif origin in times and cells:
            for to, cell in zip(columns[offsets[index] if offsets else 0 :], cells, strict=False):
                if to and to != origin and to in times and not _is_gap(cell):
                    times[origin][to] = reading.yaml_time(cell)
    return complete(times, "`travel`", lambda origin, cause: rows[origin].error(cause), reading)


def _is_gap(cell: Entry) -> bool:
    return cell.is_blank or (cell.is_text and is_gap(cell.text()))


def _stations(
    entry: Entry, items: list[Entry], stations: Sequence[str], faults: Faults
) -> list[str | None]:
    """The station that each item names, or None for one at fault."""
    known = Names("station", stations)
    found: list[str | None] = []
    missing = dict.fromkeys(stations)
    misspelt = []
    for item in items:
        name = faults.attempt(item.one_of, known)
        if name and name not in missing:
            faults.add(item.error(f"{name!r} is listed twice"))
        elif not name and item.is_text:
            misspelt.append(item.text())
        found.append(name if name in missing else None)
        missing.pop(name or "", None)
    for text in misspelt:
        missing.pop(nearest(text, missing) or "", None)
    if missing:
        faults.add(entry.error(f"travel times are missing for {listed(missing)}"))
    return found
