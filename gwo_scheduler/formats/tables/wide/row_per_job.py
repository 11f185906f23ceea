"""A job's whole route in one row: in pairs of columns, or in one cell."""

import re

from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.documents.sheets.sheet import MAX_TITLE_ROWS, Row, Sheet, is_blank
from gwo_scheduler.documents.sheets.titles import meaning_of, mentions, plain
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.tables.columns import MAX_COLUMNS, Header, is_time, stated_unit
from gwo_scheduler.formats.tables.wide.long_form import (
    LongForm,
    has_a_row_per_job,
    job_column,
    job_header,
    job_rows,
    require_whole_rows,
    timed,
)
from gwo_scheduler.formats.tables.wide.machine_columns import is_step_title

_PAIRED = ("machine", "time", "setup", "operation")
_LETTERS = {"m": "machine", "t": "time", "p": "time", "d": "time"}
_TIME = r"\d+(?:[.,]\d+)?(?: ?(?:s|sec|min|h)\b)?"
_THEN = r"\s*(?:-+>|=>|[>→⇒;,\n]|\s[-–]\s)\s*"
_STOP = re.compile(
    rf"\(\s*(?P<first>[^(),]+?)\s*,\s*(?P<second>{_TIME})\s*\)"
    rf"|(?P<name>\w[^()\[\]:=>→;,]*?)\s*"
    rf"(?:[(\[]\s*(?P<inner>{_TIME})\s*[)\]]|[:=]\s*(?P<after>{_TIME}))"
)
_BETWEEN = re.compile(r"[-\s>=→⇒–;,\[\]]*")
_MAX_ROUTE = 20_000  # letters


def pairs_in_a_row(sheet: Sheet, reading: Reading) -> Header | None:
    """`Machine 1, Time 1, Machine 2…` are a job's operations, or an operation's alternatives."""
    for index, row in enumerate(sheet.rows[:-1][:MAX_TITLE_ROWS]):
        columns: dict[str, list[int]] = {}
        for at, title in enumerate(row.cells[:MAX_COLUMNS]):
            if not is_time(title) and not reading.columns.ignores(title):
                columns.setdefault(_paired_kind(title), []).append(at)
        if "machine" not in columns and len(columns.get("operation", ())) > 1:
            columns["machine"] = columns.pop("operation")  # as in `Op 1, Time 1`
        count = len(columns.get("machine", ()))
        if count > 1 and len(columns.get("time", ())) == count:
            paired = {
                kind: columns[kind] for kind in _PAIRED if len(columns.get(kind, ())) == count
            }
            stems = {_stem(row.cell(at)) for at in paired["machine"]}
            if len(stems) == 1:
                return _read_pairs(job_header(sheet, index, reading), paired, reading)
    return None


def _stem(title: str) -> str:
    """`Machine 2` and `Op 2 machine` give `machine`."""
    words = re.sub(r"\d+(st|nd|rd|th)?|[_.#]", " ", plain(title)).split()
    rest = [word for word in words if not is_step_title(word)]
    return " ".join(rest or words)


def _paired_kind(title: str) -> str:
    meaning = meaning_of(stem := _stem(title), _PAIRED)
    return meaning.kind if meaning else _LETTERS.get(stem.partition(" (")[0], "")


def _read_pairs(header: Header, paired: dict[str, list[int]], reading: Reading) -> Header:
    sheet, rows = header.sheet, job_rows(header, reading)
    spent = {at for columns in paired.values() for at in columns}
    for columns in paired.values():
        numbers = {at: re.findall(r"\d+", header.row.cell(at)[:100]) for at in columns}
        if all(numbers.values()):
            columns.sort(key=lambda at: int(numbers[at][0]))
    steps = (at for kind in ("operation", "sequence") for at in header.candidates.get(kind, []))
    are_ways = not spent.issuperset(steps)
    require_whole_rows(header, rows)
    if not (are_ways or has_a_row_per_job(header, rows)):
        cause = "a job has several rows; give each job one, or add a column of operations"
        raise sheet.error(header.row, job_column(header), cause)
    kinds = [kind for kind in ("machine", "time", "setup") if kind in paired]
    units = {at: stated_unit(sheet, header.index, [at, paired["time"][0]]) for at in spent}
    for kind in kinds[1:]:
        if len({units[at] for at in paired[kind]}) > 1:
            raise sheet.error(header.row, paired[kind][0], f"the {kind} columns differ in unit")
    long = LongForm(header, spent, reading)
    for row in rows:
        sets = list(zip(*(paired[kind] for kind in kinds), strict=True))
        filled = [each for each in sets if not all(is_blank(row.cell(at)) for at in each[:2])]
        for number, each in enumerate(filled, 1):
            step = [] if are_ways else [(str(number), each[0])]
            long.add(row, *step, *((row.cell(at), at) for at in each))
        if not filled:
            long.add(row)
    added = [("machine", "machine"), *((k, timed(k, units[paired[k][0]])) for k in kinds[1:])]
    if are_ways:
        return long.header(added, "with a machine and a time for each alternative")
    layout = "with a row for each job, and its operations from left to right"
    return long.header([("operation", "operation"), *added], layout)


def route_in_a_cell(sheet: Sheet, reading: Reading) -> Header | None:
    """`M2(5) > M1(16)`, or `M2, M1` in one cell and `5, 16` in another."""
    for index, row in enumerate(sheet.rows[:-1][:MAX_TITLE_ROWS]):
        if len(row.filled) < 2 or any(map(_stops, row.cells[:MAX_COLUMNS])):
            continue
        header = job_header(sheet, index, reading)
        sample = sheet.rows[index + 1 : index + 6]
        if "time" in header.candidates and all(
            is_time(r.cell(header.column("time"))) for r in sample
        ):
            return None
        titled = [at for at, text in enumerate(row.cells[:MAX_COLUMNS]) if text]
        routes = [
            at for at in titled if 2 * sum(bool(_stops(r.cell(at))) for r in sample) > len(sample)
        ]
        if routes and job_column(header) not in routes:
            return _read_routes(header, routes, reading)
        machines = [at for at in titled if mentions(row.cell(at), "machines")]
        times = [at for at in titled if mentions(row.cell(at), "times")]
        for pair in ((m, t) for m in machines[:5] for t in times[:5] if m != t):
            lists = [_listed_stops(each, *pair) for each in sample]
            is_route = all(lists) and any(stops[1:] for stops in lists)
            if is_route and has_a_row_per_job(header, sample):
                return _read_routes(header, list(pair), reading, is_split=True)
    return None


def _read_routes(
    header: Header, columns: list[int], reading: Reading, is_split: bool = False
) -> Header:
    """Several columns of routes follow one another."""
    sheet, rows = header.sheet, job_rows(header, reading)
    require_whole_rows(header, rows)
    if not has_a_row_per_job(header, rows):
        cause = "a job has several rows; give each job one, or each operation a row of its own"
        raise sheet.error(header.row, job_column(header), cause)
    long = LongForm(header, columns, reading)
    for row in rows:
        texts = (row.cell(at) for at in columns if not is_blank(row.cell(at)))
        stops = _listed_stops(row, *columns) if is_split else _stops(" > ".join(texts))
        if not stops:
            shape = "as many times as machines" if is_split else "a route such as M2(5) > M1(16)"
            cause = f"expected {shape}, not {row.cell(columns[-1])[:60]!r}"
            raise InputError(str(sheet.error(row, columns[-1], cause)))
        for number, ways in enumerate(stops, 1):
            for machine, time in ways:
                long.add(row, (str(number), columns[0]), (machine, columns[0]), (time, columns[-1]))
    unit = stated_unit(sheet, header.index, columns[::-1])
    added = [("operation", "operation"), ("machine", "machine"), ("time", timed("time", unit))]
    return long.header(added, f"with each job's route in {header.row.cell(columns[0])!r}")


def _stops(text: str) -> list[list[tuple[str, str]]]:
    """Each operation's ways, which a / or a | sets apart. Nothing if the text is no route."""
    stops: list[list[tuple[str, str]]] = []
    at, is_way = 0, False
    if len(text) > _MAX_ROUTE or is_time(text) or re.match(r"[\d-]+[ T]\d+:", text):
        return []
    while gap := _BETWEEN.match(text, at):
        if gap.end() == len(text):
            return stops
        if not (stop := _STOP.match(text, gap.end())):
            break
        way = (
            (stop["first"] or stop["name"]).strip("'\""),
            stop["second"] or stop["inner"] or stop["after"],
        )
        stops += [] if is_way else [[]]
        stops[-1].append(way)
        other = re.match(r"\s*([/|]|or\b)", text[stop.end() :])
        at, is_way = stop.end() + (other.end() if other else 0), bool(other)
    return []


def _listed_stops(row: Row, machines: int, times: int) -> list[list[tuple[str, str]]]:
    names, values = (row.cell(at)[:_MAX_ROUTE].strip("[]() ") for at in (machines, times))
    for marks in (_THEN.replace(",", ""), _THEN, f"{_THEN}|-", rf"{_THEN}|-|\s+"):
        each = re.split(marks, values)
        for separator in (_THEN, f"{_THEN}|-", rf"{_THEN}|\s+"):
            route = [name.strip("'\"") for name in re.split(separator, names)]
            is_whole = route[1:] or not re.search("[-,]", values)
            if len(route) == len(each) and all(map(is_time, each)) and is_whole:
                return [[pair] for pair in zip(route, each, strict=True)]
    return []
