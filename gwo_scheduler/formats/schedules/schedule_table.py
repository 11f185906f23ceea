"""A schedule as a table for spreadsheets. docs/schedules.md describes it."""

import csv
import io
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path

from gwo_scheduler.documents.errors import InputError, printable
from gwo_scheduler.documents.files import write_whole, writing
from gwo_scheduler.formats.schedules.shop_sheets import has_shop_rules, order_sheet, work_lists
from gwo_scheduler.formats.schedules.table import Clock, Table, Value, time_text
from gwo_scheduler.formats.schedules.workbook import sheet_names, workbook
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.machine_work import jobs_by_machine
from gwo_scheduler.model.order_outcomes import order_outcomes
from gwo_scheduler.model.schedule import Result, Schedule

FORMAT = 1

_SUFFIXES = (".csv", ".tsv", ".xlsx")
_OPERATION_COLUMNS = ("start", "end", "part", "operation", "machine", "tool", "tad")
_TRIP_COLUMNS = ("start", "end", "part", "robot", "from", "to")
_MOST_MACHINE_SHEETS = 200

_Record = dict[str, Value]


def is_table_name(path: Path) -> bool:
    return path.suffix.lower() in _SUFFIXES


def require_table_name(path: Path) -> None:
    if not is_table_name(path):
        raise InputError(f"{path}: a table's name must end in one of {', '.join(_SUFFIXES)}")


def save_table(result: Result, path: Path, cell: Cell | None = None) -> None:
    """A `cell` with shop rules adds its orders, pieces, set-ups and dates."""
    shop = cell if cell and has_shop_rules(cell) else None
    if path.suffix.lower() == ".xlsx":
        with writing(path):  # openpyxl goes by way of temporary files
            write_whole(path, _workbook(result, shop))
    else:
        separator = "\t" if path.suffix.lower() == ".tsv" else ","
        write_whole(path, _delimited(_one_table(result, shop), separator))


def _workbook(result: Result, shop: Cell | None) -> bytes:
    schedule = result.schedule
    sheets = {
        "operations": Table.of(_operations(schedule, shop), _OPERATION_COLUMNS),
        "trips": Table.of(_trips(schedule, shop), _TRIP_COLUMNS),
        "summary": _summary(result, shop),
    }
    if shop is None:
        return workbook(sheets)
    foremans = {"orders": order_sheet(shop, schedule)}
    lists = work_lists(shop, schedule)
    # A sheet's name may have to differ from its machine's, so each row names that too.
    rows = {
        machine: [{"machine": machine, **dict(zip(t.header, r, strict=True))} for r in t.rows]
        for machine, t in lists.items()
    }
    if len(lists) > _MOST_MACHINE_SHEETS:
        foremans["work lists"] = Table.of(row for each in rows.values() for row in each)
    else:
        for machine, name in sheet_names(lists, [*foremans, *sheets]).items():
            foremans[name] = Table.of(rows[machine])
    return workbook(foremans | sheets, printed=foremans)


def _one_table(result: Result, shop: Cell | None) -> Table:
    schedule = result.schedule
    records = [{"kind": "operation", **each} for each in _operations(schedule, shop)]
    records += [{"kind": "trip", **each} for each in _trips(schedule, shop)]
    if shop:
        records += [{"kind": "order", **each} for each in _orders(schedule, shop)]
    if result.metrics.tardiness is not None:
        records.append({"kind": "total", "tardiness": result.metrics.tardiness})
    return Table.of(records, ("kind", *_OPERATION_COLUMNS, *_TRIP_COLUMNS[3:]))


def _operations(schedule: Schedule, shop: Cell | None) -> Iterator[_Record]:
    lots = {lot.name: lot for lot in shop.parts} if shop else {}
    jobs = jobs_by_machine(shop, schedule).values() if shop else ()
    set_ups = {job.work: job.set_up_time for each in jobs for job in each}
    for work in schedule.operations:
        record = {name: getattr(work, name) for name in (*_OPERATION_COLUMNS, "arrives")}
        if lot := lots.get(work.part):
            record |= {"order": lot.order, "pieces": lot.pieces, "setup": set_ups[work]}
        yield record | _dates(shop, start=work.start, end=work.end)


def _trips(schedule: Schedule, shop: Cell | None) -> Iterator[_Record]:
    for trip in schedule.trips:
        values = (trip.start, trip.end, trip.part, trip.robot, trip.origin, trip.destination)
        record: _Record = dict(zip(_TRIP_COLUMNS, values, strict=True))
        yield record | _dates(shop, start=trip.start, end=trip.end)


def _orders(schedule: Schedule, shop: Cell) -> Iterator[_Record]:
    for each in order_outcomes(shop, schedule):
        times = {"start": each.start, "end": each.finish, "due": each.due}
        about: _Record = {"part": each.product, "order": each.order, "pieces": each.quantity}
        yield about | times | {"lateness": each.lateness} | _dates(shop, **times)


def _dates(shop: Cell | None, **times: float | None) -> _Record:
    if not (shop and shop.start_date):
        return {}
    return {f"{name}_date": Clock(shop.start_date).moment(time) for name, time in times.items()}


def _summary(result: Result, shop: Cell | None) -> Table:
    fields: _Record = {
        "format": FORMAT,
        "objective": result.objective,
        "value": result.value,
        "lower_bound": result.lower_bound,
        "status": result.status,
        **result.metrics.as_dict(),
        **_dates(shop, start=0, end=result.metrics.makespan),
    }
    if shop and shop.time_unit:
        fields["unit"] = shop.time_unit
    return Table(("field", "value"), list(fields.items()))


def _delimited(table: Table, separator: str) -> bytes:
    """With a byte-order mark, by which Excel knows UTF-8."""
    stream = io.StringIO()
    rows = (map(_as_text, row) for row in (table.header, *table.rows))
    csv.writer(stream, delimiter=separator).writerows(rows)
    return stream.getvalue().encode("utf-8-sig")


def _as_text(value: Value) -> str:
    if isinstance(value, datetime | timedelta):
        return time_text(value)
    if not isinstance(value, str):
        return "" if value is None else f"{value:.6f}".rstrip("0").rstrip(".")
    # Where the semicolon is the separator, a spreadsheet starts a new cell after each.
    pieces = printable(value).replace("\n", " ").split(";")
    return ";".join(f"'{p}" if p.lstrip(' "').startswith(tuple("=+-@")) else p for p in pieces)
