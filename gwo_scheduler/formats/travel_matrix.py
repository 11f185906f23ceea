"""What travel matrices share in every format: blanks, triangles and the depot's name."""

import re
from collections.abc import Callable, Sequence

from gwo_scheduler.documents.errors import InputError, listed
from gwo_scheduler.documents.names import fold
from gwo_scheduler.documents.sheets.sheet import is_blank
from gwo_scheduler.formats.reading import Reading

Times = dict[str, dict[str, float]]  # from, then to

DEPOT = "LU"  # the load/unload station, where a matrix has a row for it but no names


def is_depot(name: str) -> bool:
    return re.sub(r"[\W_]", "", fold(name)) in ("lu", "depot", "loadunload")


def is_gap(text: str) -> bool:
    return is_blank(text) or text in ("x", "X")


def triangle_offsets(lengths: Sequence[int], size: int) -> list[int] | None:
    """If rows of these lengths are a triangle with its diagonal, the column where each begins."""
    if list(lengths) == list(range(1, size + 1)):
        return [0] * size
    return list(range(size)) if list(lengths) == list(range(size, 0, -1)) else None


def complete(
    times: Times, source: str, error_in_row: Callable[[str, str], InputError], reading: Reading
) -> Times:
    """Mirrors a matrix that gives each pair one way only. In any other, a blank is a fault."""
    is_triangle = not any(a in times[b] for a, row in times.items() for b in row)
    whole: Times = {}
    for origin, given in times.items():
        row = whole[origin] = {}
        missing = []
        for destination in times:
            if destination in given:
                row[destination] = given[destination]
            elif is_triangle and origin in times[destination]:
                row[destination] = times[destination][origin]
            elif destination != origin and not (is_triangle and destination in whole):
                missing.append(destination)
        if missing:
            cause = f"the travel time from {origin} to {listed(missing)} is missing"
            reading.faults.add(error_in_row(origin, cause))
    if is_triangle and len(times) > 1:
        reading.note(f"{source} gives each travel time one way; the way back takes as long.")
    elif len(times) > 2 and any(any(row.values()) for row in times.values()):
        both_ways = (time and times[b].get(a) for a in times for b, time in times[a].items())
        if not any(both_ways):
            reading.note(f"In {source}, each trip is free one way: a 0 is a time, not a blank.")
    return whole
