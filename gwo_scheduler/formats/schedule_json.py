"""A schedule as JSON. docs/schedules.md describes the format."""

import json
import math
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from gwo_scheduler.model.cell import OBJECTIVES
from gwo_scheduler.model.schedule import Result, Schedule, ScheduledOperation, Trip
from khepera_driver.documents.errors import InputError
from khepera_driver.documents.files import read_text, write_whole

FORMAT = 1


def result_to_dict(result: Result) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "objective": result.objective,
        "value": result.value,
        "lower_bound": result.lower_bound,
        "status": result.status,
        "metrics": asdict(result.metrics),
        "evaluations": result.evaluations,
        "seconds": round(result.seconds, 4),
        "operations": [asdict(entry) for entry in result.schedule.operations],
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


def save_schedule(result: Result, file: str | Path) -> None:
    """Writes the result as JSON, whole or not at all."""
    write_whole(Path(file), (json.dumps(result_to_dict(result), indent=1) + "\n").encode())


def load_schedule(file: str | Path) -> Schedule:
    """Reads a schedule's operations and trips. Bad input raises InputError."""
    return read_schedule(Path(file))[0]


def read_schedule(path: Path) -> tuple[Schedule, list[tuple[str, float]]]:
    """The schedule, and the (objective, value) pairs that the file claims for it."""
    top = _Object(_parse(path), str(path))
    if top.number("format") != FORMAT:
        raise top.error("format", f"version {FORMAT}; a later one needs a newer gwo_scheduler")
    operations = tuple(
        ScheduledOperation(
            part=row.name("part"),
            operation=row.name("operation"),
            machine=row.name("machine"),
            tool=row.optional_name("tool"),
            tad=row.optional_name("tad"),
            start=row.number("start"),
            end=row.number("end"),
        )
        for row in top.rows("operations")
    )
    trips = tuple(
        Trip(
            robot=row.name("robot"),
            part=row.optional_name("part"),
            origin=row.name("from"),
            destination=row.name("to"),
            start=row.number("start"),
            end=row.number("end"),
        )
        for row in top.rows("trips")
    )
    return Schedule(operations, trips), _claims(top)


def _claims(top: "_Object") -> list[tuple[str, float]]:
    metrics = _Object(top.fields.get("metrics", {}), f"{top.place}: metrics")
    claims = [(name, metrics.number(name)) for name in OBJECTIVES if name in metrics.fields]
    if "value" in top.fields:
        if top.name("objective") not in OBJECTIVES:
            raise top.error("objective", f"one of {', '.join(OBJECTIVES)}")
        claims.append((top.name("objective"), top.number("value")))
    return claims


def _parse(path: Path) -> Any:
    try:
        return json.loads(read_text(path), parse_int=float)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}:{error.lineno}: invalid JSON: {error.msg}") from None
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
        found = json.dumps(self.fields[key])[:40]
        return InputError(f"{self.place}: {key!r} is {found}, but must be {expected}")

    def name(self, key: str) -> str:
        value = self.fields.get(key)
        if not isinstance(value, str):
            raise self.error(key, "a name in quotes")
        return value

    def optional_name(self, key: str) -> str | None:
        return None if self.fields.get(key) is None else self.name(key)

    def number(self, key: str) -> float:
        value = self.fields.get(key)
        if not isinstance(value, float) or not math.isfinite(value):
            raise self.error(key, "a finite number")
        return value

    def rows(self, key: str) -> list["_Object"]:
        value = self.fields.get(key)
        if not isinstance(value, list):
            raise self.error(key, "a list")
        return [_Object(row, f"{self.place}: {key}[{index}]") for index, row in enumerate(value)]
