"""A schedule as JSON. docs/schedules.md describes the format."""

import json
import math
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, TypeVar

from gwo_scheduler.documents.arguments import as_path, require_type
from gwo_scheduler.documents.errors import Faults, InputError, read_each
from gwo_scheduler.documents.files import read_text, write_whole
from gwo_scheduler.documents.names import fold
from gwo_scheduler.documents.text_encoding import tidy
from gwo_scheduler.documents.yaml_nodes import MAX_ENTRIES
from gwo_scheduler.formats.schedules.schedule_table import is_table_name, save_table
from gwo_scheduler.formats.schedules.table_reader import read_table
from gwo_scheduler.model.cell import OBJECTIVES, Cell
from gwo_scheduler.model.checker.check import unknown_names
from gwo_scheduler.model.schedule import Result, Schedule, ScheduledOperation, Trip

FORMAT = 1

_Item = TypeVar("_Item")


def result_to_dict(result: Result) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "objective": result.objective,
        "value": result.value,
        "lower_bound": result.lower_bound,
        "status": result.status,
        "metrics": result.metrics.as_dict(),
        "evaluations": result.evaluations,
        "seconds": round(result.seconds, 4),
        "operations": [_operation_fields(entry) for entry in result.schedule.operations],
        "trips": [
            {
                "robot": trip.robot,
                "part": trip.part,
                "from": trip.origin,
                "to": trip.destination,
                "start": trip.start,
                "end": trip.end,
            }
            for trip in result.schedule.trips
        ],
    }


def _operation_fields(entry: ScheduledOperation) -> dict[str, Any]:
    fields = asdict(entry)
    if entry.arrives is None:
        del fields["arrives"]
    return fields


def json_text(document: dict[str, Any]) -> str:
    return json.dumps(document, indent=1, default=float) + "\n"


def save_schedule(result: Result, file: str | Path, cell: Cell | None = None) -> None:
    """Writes the result whole or not at all: as a table if the name ends so, else as JSON.

    With a `cell` that has shop rules, a table also gets the orders and the work lists.
    """
    require_type("the result", result, Result)
    require_type("the cell", cell, Cell, optional=True)
    if cell and (stranger := next(unknown_names(cell, result.schedule), None)):
        raise InputError(f"the result is not of the cell {cell.name!r}: {stranger}")
    path = as_path("the file", file)
    if is_table_name(path):
        save_table(result, path, cell)
    else:
        write_whole(path, json_text(result_to_dict(result)).encode())


def load_schedule(file: str | Path) -> Schedule:
    """Reads a schedule's operations and trips. Bad input raises InputError."""
    return read_schedule(as_path("the file", file))[0]


def read_schedule(path: Path) -> tuple[Schedule, list[tuple[str, float]]]:
    """The schedule, and the (objective, value) pairs that the file claims for it."""
    if is_table_name(path):
        return read_table(path)
    top = _Object(_parse(path), str(path))
    if top.number("format") != FORMAT:
        raise top.error("format", f"version {FORMAT}; a later one needs a newer gwo_scheduler")
    with Faults() as faults:
        operations = faults.attempt(top.each, "operations", _operation) or ()
        trips = faults.attempt(top.each, "trips", _trip) or ()
        return Schedule(operations, trips), _claims(top)


def _operation(row: "_Object") -> ScheduledOperation:
    return ScheduledOperation(
        part=row.name("part"),
        operation=row.name("operation"),
        machine=row.name("machine"),
        tool=row.optional_name("tool"),
        tad=row.optional_name("tad"),
        start=row.number("start"),
        end=row.number("end"),
        arrives=None if row.fields.get("arrives") is None else row.number("arrives"),
    )


def _trip(row: "_Object") -> Trip:
    return Trip(
        robot=row.name("robot"),
        part=row.optional_name("part"),
        origin=row.name("from"),
        destination=row.name("to"),
        start=row.number("start"),
        end=row.number("end"),
    )


def _claims(top: "_Object") -> list[tuple[str, float]]:
    metrics = _Object(top.fields.get("metrics", {}), f"{top.place}: metrics")
    claims = [(name, metrics.number(name)) for name in OBJECTIVES if name in metrics.fields]
    if "value" in top.fields:
        if top.name("objective") not in OBJECTIVES:
            raise top.error("objective", f"one of {', '.join(OBJECTIVES)}")
        claims.append((top.name("objective"), top.number("value")))
    return claims


def _parse(path: Path) -> Any:
    def fields(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for key, value in pairs:
            if fold(key) in found:
                raise InputError(f"{path}: the key {key!r} is given twice in one object")
            found[fold(key)] = value
        return found

    text = read_text(path)
    if sum(map(text.count, ",[{")) > MAX_ENTRIES:
        raise InputError(f"{path}: holds more than {MAX_ENTRIES:,} entries")
    try:
        return json.loads(text, parse_int=float, object_pairs_hook=fields)
    except json.JSONDecodeError as error:
        cause = error.msg if text.strip() else "the file is empty"
        if text[: error.pos].rstrip().endswith(",") and text[error.pos : error.pos + 1] in "]}":
            cause = "remove the comma after the last item"
        elif text.startswith(("```", "//", "/*"), error.pos):
            cause = "remove the comment or code fence"
        raise InputError(f"{path}:{error.lineno}: invalid JSON: {cause}") from None
    except RecursionError:
        raise InputError(f"{path}: is nested too deeply to be a schedule") from None


@dataclass(frozen=True)
class _Object:
    """A JSON object that knows where it stands."""

    fields: dict[str, Any]
    place: str

    def __post_init__(self) -> None:
        if not isinstance(self.fields, dict):
            raise InputError(f"{self.place}: expected an object in braces")

    def error(self, key: str, expected: str) -> InputError:
        if key not in self.fields:
            return InputError(f"{self.place}: the key {key!r} is missing")
        value = self.fields[key]
        found = "nested" if isinstance(value, list | dict) else json.dumps(value)[:40]
        return InputError(f"{self.place}: {key!r} is {found}, but must be {expected}")

    def name(self, key: str) -> str:
        value = self.fields.get(key)
        if not isinstance(value, str):
            raise self.error(key, "a name in quotes")
        return tidy(value).strip()

    def optional_name(self, key: str) -> str | None:
        return None if self.fields.get(key) is None else self.name(key)

    def number(self, key: str) -> float:
        value = self.fields.get(key)
        if not isinstance(value, float) or not math.isfinite(value):
            raise self.error(key, "a finite number")
        return value

    def each(self, key: str, read: Callable[["_Object"], _Item]) -> tuple[_Item, ...]:
        rows = self.fields.get(key)
        if not isinstance(rows, list):
            raise self.error(key, "a list")
        places = range(len(rows))
        return tuple(
            read_each(lambda n: read(_Object(rows[n], f"{self.place}: {key}[{n}]")), places)
        )
