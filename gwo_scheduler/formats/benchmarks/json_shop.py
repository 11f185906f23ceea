"""Job shops in JSON, rewritten as routing tables so that their keys are read as titles are."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

from gwo_scheduler.documents.errors import InputError, LimitError, listed
from gwo_scheduler.documents.sheets.sheet import MAX_CELLS, MAX_ROWS, Row, Sheet
from gwo_scheduler.documents.sheets.titles import key_of, meaning_of, mentions, unit_named
from gwo_scheduler.documents.text_encoding import tidy
from gwo_scheduler.formats.column_choices import ROUTING_KINDS
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.tables.columns import Header, header_at
from gwo_scheduler.formats.tables.unread_columns import is_harmless

Record = dict[str, Any]

_JOBS = ("jobs", "jobsdata", "jobdata", "data", "orders", "products", "routing", "routings")
_STEPS = ("operations", "ops", "tasks", "steps", "route", "routing")
_WAYS = ("alternatives", "options", "modes", "machines", "eligiblemachines", "processingtimes")
_NAMES = ("name", "id")
_FIRST, _SECOND = "first of a pair", "second of a pair"


def json_routing(text: str, path: Path, reading: Reading) -> Header | None:
    """None for JSON that is no job shop, such as a cell or a schedule."""
    if text.count(",") + text.count("[") > MAX_CELLS:
        return None
    try:
        top = json.loads(text, object_pairs_hook=lambda pairs: _once(pairs, path))
    except json.JSONDecodeError as error:
        if re.search(r'"(parts|trips|stations)"', text):
            return None
        raise InputError(f"{path}:{error.lineno}: invalid JSON: {error.msg}") from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        return None
    top = top if isinstance(top, dict) else {"jobs": top}
    if top.keys() & {"parts", "trips", "stations"}:
        return None
    jobs = _matrix_jobs(top, path)
    if jobs is None and (jobs := _take(top, (*_JOBS, *_STEPS))) is None:
        return None
    _account_for(top, path, reading)
    records = list(islice(_records(jobs, path), MAX_ROWS + 1))
    titles = list(dict.fromkeys(key for record in records for key in record))
    if len(records) > MAX_ROWS or len(records) * len(titles) > MAX_CELLS:
        raise LimitError(f"{path}: has more than {MAX_ROWS:,} operations or {MAX_CELLS:,} values")
    if not records:
        raise InputError(f"{path}: has no operation")
    if _FIRST in titles:
        order = _pair_order(records, path)
        reading.note(f"Each pair in {path.name} is a {order[0]}, and then a {order[1]}.")
        names = dict(zip((_FIRST, _SECOND), order, strict=True))
        records = [{names.get(key, key): value for key, value in r.items()} for r in records]
        titles = list(dict.fromkeys(names.get(title, title) for title in titles))
    rows = [Row(n, [_text(r.get(title)) for title in titles]) for n, r in enumerate(records, 1)]
    sheet = Sheet(path, [Row(0, titles), *rows], entries="way")
    header = header_at(sheet, 0, ROUTING_KINDS, reading.columns)
    _name_machines(header, reading)
    return replace(header, is_english=False)


def _once(pairs: list[tuple[str, Any]], path: Path) -> Record:
    record: Record = {}
    for key, value in pairs:
        if key in record:
            raise InputError(f"{path}: the key {key!r} is given twice")
        record[key] = value
    return record


def _take(record: Record, names: tuple[str, ...], nested: bool = True) -> Any:
    """Removes the first of these keys that holds a list or a mapping, or else a single value."""
    for name in names:
        for key, value in record.items():
            if key_of(key) == key_of(name) and isinstance(value, list | dict) == nested:
                return record.pop(key)
    return None


def _matrix_jobs(top: Record, path: Path) -> list[Any] | None:
    """From a matrix of machines and one of times."""
    matrices = [
        key
        for key, value in top.items()
        if isinstance(value, list) and value and all(isinstance(row, list) for row in value)
        if not (mentions(key, "binding") or mentions(key, "travel"))
    ]
    times = next((key for key in matrices if mentions(key, "times")), None)
    routes = next((key for key in matrices if key != times and mentions(key, "machines")), None)
    if not (times and routes):
        return None
    if list(map(len, top[times])) != list(map(len, top[routes])):
        raise InputError(f"{path}: {routes!r} and {times!r} differ in shape")
    jobs = [
        {"operations": [{"machine": m, "time": t} for m, t in zip(*rows, strict=True)]}
        for rows in zip(top.pop(routes), top.pop(times), strict=True)
    ]
    for key in list(top):
        kinds = ("release", "due", "weight", "quantity")
        meaning = meaning_of(key.removesuffix("s"), kinds)
        if meaning and isinstance(top[key], list) and len(top[key]) == len(jobs):
            for job, value in zip(jobs, top.pop(key), strict=True):
                job[meaning.kind] = value
    return jobs


def _account_for(top: Record, path: Path, reading: Reading) -> None:
    """The keys beside the jobs: a unit is read, and none that is left may change the plan."""
    unread = []
    for key, value in top.items():
        if meaning_of(key, ["unit"]) and isinstance(value, str) and unit_named(value):
            reading.unit = reading.unit or unit_named(value)
            continue
        items = list(value.values()) if isinstance(value, dict) else value
        if isinstance(items, list):
            labels = (
                set(map(key_of, i)) <= set(_NAMES)
                if isinstance(i, dict)
                else not isinstance(i, list)
                for i in items
            )
            binds = bool(items) and not (
                key_of(key) in ("machines", "resources") and isinstance(value, list) and all(labels)
            )
        else:
            binds = bool(value) and (mentions(key, "binding") or mentions(key, "travel"))
        if binds and not is_harmless(key) and not reading.columns.ignores(key):
            flag = reading.columns.flag([("ignore", key)])
            cause = f"the key {key!r} is not read, and could change the plan; leave it out with"
            reading.faults.add(InputError(f"{path}: {cause} {flag}"))
        elif not reading.columns.ignores(key) or binds:
            unread.append(key)
    if unread:
        reading.note(f"Keys of {path.name} that are not read: {listed(unread)}.")


def _records(jobs: Any, path: Path) -> Iterator[Record]:
    """One for each way to do an operation."""
    for name, job in _named(jobs, "J"):
        own = dict(job) if isinstance(job, dict) else {}
        steps = _take(own, _STEPS) if own else job
        if own and steps is None and (steps := _zipped(own)) is None:
            yield _flat(own, path)  # already a row of a table
            continue
        if not (isinstance(steps, list | dict) and steps):
            raise InputError(f"{path}: job {name} needs a list of operations")
        own = _with_name(own, ("part", "order"), name)
        for number, step in _named(steps, ""):
            for way in _ways(step, number, f"{path}: job {name}, operation {number}"):
                if clash := [key for key in own.keys() & way if own[key] != way[key]]:
                    raise InputError(f"{path}: job {name} and its operation both have {clash[0]!r}")
                yield _flat(own | way, path)


def _zipped(record: Record, with_one_time: bool = False) -> list[Record] | None:
    """Removes a list of machines and their times, and gives them in pairs."""
    keys = {m.kind: key for key in record if (m := meaning_of(key, ["machine", "time"]))}
    if len(keys) < 2 or not isinstance(machines := record[keys["machine"]], list):
        return None
    times = record[keys["time"]]
    if with_one_time and not isinstance(times, list | dict):
        times = [times] * len(machines)
    if not (machines and isinstance(times, list) and len(times) == len(machines)):
        return None
    del record[keys["machine"]], record[keys["time"]]
    return [{"machine": m, keys["time"]: t} for m, t in zip(machines, times, strict=True)]


def _named(items: Any, prefix: str) -> list[tuple[str, Any]]:
    if isinstance(items, dict):
        return list(items.items())
    return [(f"{prefix}{number}", item) for number, item in enumerate(items, 1)]


def _with_name(record: Record, kinds: tuple[str, ...], default: str) -> Record:
    name = _take(record, ("name",), nested=False)
    number = _take(record, ("id",), nested=False)
    if any(meaning_of(key, kinds) for key in record):
        return record
    return {kinds[0]: name or (number if isinstance(number, str) else default), **record}


def _ways(step: Any, number: str, place: str) -> list[Record]:
    own = dict(step) if isinstance(step, dict) else {}
    listed_ways = _zipped(own, with_one_time=True)
    has_time = any(meaning_of(k, ["time"]) and not isinstance(own[k], list | dict) for k in own)
    ways = (
        step
        if not isinstance(step, dict)
        else [{}]
        if has_time or listed_ways
        else _take(own, (*_WAYS, "times", "durations"))
    )
    ways = listed_ways or ways
    if own and ways is None:
        is_by_machine = not any(meaning_of(key, ROUTING_KINDS) for key in own)
        ways, own = (own, {}) if is_by_machine else ([{}], own)
    if isinstance(ways, dict):
        ways = [{"machine": machine, "time": time} for machine, time in ways.items()]
    if not (isinstance(ways, list) and ways):
        raise InputError(f"{place}: expected a machine and a time")
    ways = ways if isinstance(ways[0], list | dict) else [ways]
    if not all(isinstance(way, dict) or (isinstance(way, list) and len(way) == 2) for way in ways):
        raise InputError(f"{place}: expected pairs of a machine and a time")
    # Names may come again within a job, so the place in the list is the sequence.
    own = _with_name(own, ("operation",), number)
    if number.isdigit() and not any(meaning_of(key, ["sequence"]) for key in own):
        own |= {} if own.get("operation") == number else {"sequence": number}
    return [own | (w if isinstance(w, dict) else {_FIRST: w[0], _SECOND: w[1]}) for w in ways]


def _flat(record: Record, path: Path) -> Record:
    for key, value in record.items():
        items = value if isinstance(value, list) else [value]
        if any(isinstance(item, list | dict) for item in items):
            if not is_harmless(key):
                raise InputError(f"{path}: the key {key!r} is not read, and could change the plan")
            record[key] = None
    return record


def _pair_order(records: list[Record], path: Path) -> tuple[str, str]:
    """Machines are names, or are counted from 0 or 1 with no gap. Some write the time first."""

    def fit(key: str) -> int:
        values = [record[key] for record in records if key in record]
        if all(isinstance(value, str) and not value[:1].isdigit() for value in values):
            return 3
        if not all(isinstance(value, int) for value in values):
            return 0
        numbers = set(values)
        if min(numbers) > 1 or max(numbers) - min(numbers) >= len(numbers):
            return 0
        return 2 if 0 in numbers else 1

    first, second = fit(_FIRST), fit(_SECOND)
    if first == second:
        raise InputError(
            f"{path}: in its pairs, either number could be the machine;"
            ' write them as {"machine": 0, "time": 3}'
        )
    return ("machine", "time") if first > second else ("time", "machine")


def _name_machines(header: Header, reading: Reading) -> None:
    """Numbers become M1, M2 and so on, as in the other benchmark formats."""
    at, rows = header.column("machine"), header.sheet.rows[1:]
    if at is not None and all(re.fullmatch(r"\d{1,6}(; \d{1,6})*", row.cell(at)) for row in rows):
        numbers = [list(map(int, row.cell(at).split("; "))) for row in rows]
        first = 0 if any(0 in each for each in numbers) else 1
        for row, each in zip(rows, numbers, strict=True):
            row.cells[at] = "; ".join(f"M{number + 1 - first}" for number in each)
        reading.note(f"Machines are counted from {first}, and named from M1.")


def _text(value: Any) -> str:
    if isinstance(value, list):
        return "; ".join(map(_text, value))
    text = "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)
    return tidy(text.encode(errors="replace").decode()).strip()
