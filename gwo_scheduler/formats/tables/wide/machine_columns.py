"""A column of times for each machine: alternatives if rows are operations, else a flow shop."""

import re
from collections.abc import Collection
from dataclasses import replace

from gwo_scheduler.documents.errors import listed
from gwo_scheduler.documents.names import fold
from gwo_scheduler.documents.numbers import is_number
from gwo_scheduler.documents.sheets.sheet import MAX_TITLE_ROWS, NO_RESULT, Row, Sheet
from gwo_scheduler.documents.sheets.titles import (
    BRACKETS,
    meaning_of,
    mentions,
    parse_title,
    without_titles,
)
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.tables.columns import (
    MAX_COLUMNS,
    Header,
    data_rows,
    is_time,
    stated_unit,
)
from gwo_scheduler.formats.tables.rules.machine_column import mentioned
from gwo_scheduler.formats.tables.unread_columns import unknown_columns
from gwo_scheduler.formats.tables.wide.long_form import (
    LongForm,
    has_a_row_per_job,
    is_summary,
    job_column,
    job_header,
    job_rows,
    require_whole_rows,
    timed,
)
from gwo_scheduler.formats.travel_matrix import is_gap

_TIMED = ("time", "setup")
_TIME_WORDS = re.compile(
    r"(?i)\b((proc(ess(ing)?)?[ _])?time|duration)([ _](on|at))?\b|^time_|_time$"
)


def column_per_machine(sheet: Sheet, reading: Reading) -> Header | None:
    for index, row in enumerate(sheet.rows[:-1][:MAX_TITLE_ROWS]):
        below = next(data_rows(sheet, index), row)
        if len(row.filled) > 1 and any(map(is_time, below.filled)):
            if _has_machines_down(sheet, index):
                return _read(job_header(_transposed(sheet, index), index, reading), reading)
            if header := _read(job_header(sheet, index, reading), reading):
                return header
            if any(map(is_time, row.filled)) or len(row.filled) >= len(below.filled):
                break
    return None


def stands_for_none(text: str) -> bool:
    return is_gap(text) or fold(text) in ("n/a", "na", "none", "nan", "null", "inf", "∞", "/")


def is_step_title(title: str) -> bool:
    """As `Op 1` and `O1` are."""
    stem = re.sub(r"\d+", "", title).strip(" _-.#")
    return fold(stem) == "o" or bool(meaning_of(stem, ["operation"]))


def _read(header: Header, reading: Reading) -> Header | None:
    rows = job_rows(header, reading)
    machines = _machine_columns(header, rows)
    has_steps = bool(header.candidates.keys() & {"operation", "sequence"})
    setups = _setup_columns(header, machines)
    titles = [header.row.cell(at) for at in machines]
    if len(machines) < 2 or not _are_machines(header, rows, machines, has_steps, setups.values()):
        return None
    _require_no_stranger(header, rows, [at for at in machines if at not in setups], titles, reading)
    require_whole_rows(header, rows)
    spent = {*machines, *(at for at, t in enumerate(header.row.cells) if is_summary(t))}
    spent.update(setups.values())
    spent.update(header.candidates.get("lot_time", ()))  # the sum of a row
    long, units = LongForm(header, spent, reading), {}
    for at in machines:
        units[at] = stated_unit(header.sheet, header.index, [at, job_column(header)])
    names = dict(zip(machines, map(_stem if setups else _machine_name, titles), strict=True))
    unit = units[machines[0]] if len(set(units.values())) == 1 else ""
    for row in rows:
        able = [at for at in machines if not stands_for_none(row.cell(at))]
        if working := [at for at in able if not re.fullmatch(r"0+([.,]0*)?( \w+)?", row.cell(at))]:
            if working != able and has_steps:
                reading.note("A time of 0 means that the machine can't do the operation.")
            able = working
        if not has_steps and len(able) < len(machines):
            reading.note("A job passes by each machine for which it has no time.")
        if not able and any(row.cell(at) for at in header.candidates.get("operation", [])):
            raise header.sheet.error(row, machines[0], "no machine has a time for this operation")
        for at in able:
            own = "" if unit or not is_number(row.cell(at)) else units[at]
            step = [] if has_steps else [(names[at], at)]
            setup = [_setup(header, row, setups.get(at), units[at])] if setups else []
            long.add(row, *step, (names[at], at), (f"{row.cell(at)} {own}".strip(), at), *setup)
        if not able:
            long.add(row)
    added = [("machine", "machine"), ("time", timed("time", unit))]
    if setups:
        added.append(("setup", "setup"))
        reading.note(f"Set-ups are from {listed(map(header.row.cell, setups.values()))}.")
    if has_steps:
        return long.header(added, f"with a column for each machine ({listed(names.values())})")
    route = listed(names.values())
    return long.header([("operation", "operation"), *added], f"as a flow shop through {route}")


def _machine_columns(header: Header, rows: list[Row]) -> list[int]:
    if "machine" in header.chosen:
        return sorted(header.candidates["machine"])
    if header.candidates.keys() & {"machine", "time"}:
        return []
    titles = {
        at: title
        for at, title in unknown_columns(header).items()
        if not (is_summary(title) or mentions(title, "priority") or mentions(title, "stock"))
        and not _is_setup(title)
        and _holds_times(rows, at)
    }
    names = [_stem(title) for title in titles.values() if not _is_rule(title)]
    return [
        at
        for at, title in titles.items()
        # `Batch oven` is a machine, but `Oven queue` beside `Oven` is none.
        if not _is_rule(title) or (mentions(title, "machine_names") and not mentioned(title, names))
    ]


def _is_setup(title: str) -> bool:
    return len(without_titles(title, ("setup",))) < len(
        " ".join(title[:200].split()).strip("_-:/ ")
    )


def _stem(title: str) -> str:
    """The machine in `Saw set-up (min)` or `Stückzeit Säge`."""
    return (
        without_titles(BRACKETS.sub("", title) if parse_title(title).unit else title, _TIMED)
        or title
    )


def _setup_columns(header: Header, machines: list[int]) -> dict[int, int]:
    """By their machine's column. One that fits no machine is left, to be refused."""
    columns = {fold(_stem(header.row.cell(at))): at for at in machines}
    return {
        columns[name]: at
        for at, title in unknown_columns(header).items()
        if at not in machines and _is_setup(title) and (name := fold(_stem(title))) in columns
        if parse_title(title).per != "piece"
    }


def _setup(header: Header, row: Row, column: int | None, unit: str) -> tuple[str, int]:
    """With no unit of its own, it has that of its machine's times."""
    if column is None or stands_for_none(text := row.cell(column)):
        return "", 0
    unit = stated_unit(header.sheet, header.index, [column]) or unit
    return f"{text} {unit if is_number(text) else ''}".strip(), column


def _require_no_stranger(
    header: Header, rows: list[Row], columns: list[int], titles: list[str], reading: Reading
) -> None:
    """Beside titles that are plainly machines, one that is not may be any figure."""

    def is_plain(title: str) -> bool:
        groups = ("machine_names", "processes", "machines", "times")
        has_form = parse_title(title).unit or re.search(r"\d|\w{3}ing\b", title)
        return bool(has_form) or any(mentions(title, group) for group in groups)

    strangers = {
        at: title
        for at in columns
        if not is_plain(title := header.row.cell(at))
        and not any(stands_for_none(row.cell(at)) for row in rows)
    }
    if strangers and any(map(is_plain, titles)) and "machine" not in header.chosen:
        every = reading.columns.flag(("machine", title) for title in titles)
        ignore = reading.columns.flag(("ignore", title) for title in strangers.values())
        cause = f"{listed(map(repr, strangers.values()))} could be a machine, or another figure"
        raise header.sheet.error(header.row, min(strangers), f"{cause}; give {every} or {ignore}")


def _is_rule(title: str) -> bool:
    return any(mentions(title, group) for group in ("binding", "dates", "starts"))


def _holds_times(rows: list[Row], column: int) -> bool:
    """A few slips don't hide a column, so that they are reported."""
    texts = [row.cell(column) for row in rows if not stands_for_none(row.cell(column))]
    return 2 * sum(is_time(text) or text == NO_RESULT for text in texts) >= len(texts)


def _are_machines(
    header: Header, rows: list[Row], columns: list[int], has_steps: bool, setups: Collection[int]
) -> bool:
    """Rather than a travel matrix, or the unknown columns of a table with a row for each way."""
    titles = [header.row.cell(at) for at in columns]
    labels = {fold(row.cell(job_column(header))) for row in rows}
    has_jobs = bool(meaning_of(header.row.cell(job_column(header)), ["part", "order"]))
    if not (has_steps or has_a_row_per_job(header, rows)):
        return False
    if "machine" in header.chosen:
        return True
    if not has_jobs and (all(map(is_time, titles)) or not labels.isdisjoint(map(fold, titles))):
        return False
    unknown = [(at, title) for at, title in unknown_columns(header).items() if at not in setups]
    others = [at for at, title in unknown if at not in columns and not is_summary(title)]
    others = [at for at in others if not mentions(header.row.cell(at), "stock")]
    if any(map(is_step_title, titles)) or any(
        not _holds_times(rows, at) and not has_jobs for at in others
    ):
        return False
    if any(re.search(r"\d", header.row.cell(at)) for at in others if not _holds_times(rows, at)):
        return False  # they may go with the numbered ones
    if any(meaning_of(re.sub(r"\d+", "", title), ["time"]) for title in titles):
        return False
    is_numbered = len({re.sub(r"\d+|\b[a-z]$", "", fold(_machine_name(t))) for t in titles}) == 1
    has_gaps = all(any(stands_for_none(row.cell(at)) for row in rows) for at in columns[:2])
    is_named = any(mentions(t, "machine_names") or mentions(t, "machines") for t in titles)
    is_flow = has_jobs and not has_steps and not others
    return is_numbered or has_gaps or is_named or is_flow


def _machine_name(title: str) -> str:
    bare = BRACKETS.sub("", title) if parse_title(title).unit else title
    return " ".join(_TIME_WORDS.sub(" ", bare).split()).strip("_- ") or title


def _has_machines_down(sheet: Sheet, index: int) -> bool:
    """As in a flow shop with a column for each job."""

    def are(texts: list[str], letter: str, kind: str) -> bool:
        stems = {fold(re.sub(r"\d+", "", text)).strip(" _-#") for text in texts}
        return len(stems) == 1 and (stems == {letter} or bool(meaning_of(stems.pop(), [kind])))

    top, rows = sheet.rows[index], sheet.rows[index + 1 :]
    if len(rows) > MAX_COLUMNS or not all(re.search(r"\d", t) for t in top.cells[1:] if t):
        return False
    has_jobs = are([text for text in top.cells[1:] if text], "j", "part")
    has_corner = bool(meaning_of(top.cell(0), ["machine"]))
    return has_jobs or (has_corner and are([row.cell(0) for row in rows], "m", "machine"))


def _transposed(sheet: Sheet, index: int) -> Sheet:
    """Its rows keep the header's number, and their cells have no columns to name."""
    rows, top = sheet.rows[index:], sheet.rows[index]
    turned = [
        Row(top.number, [row.cell(at) for row in rows], origins=(at,) * len(rows))
        for at in range(len(top.cells))
        if not at or top.cell(at)
    ]
    turned[0].cells[0] = timed("job", parse_title(top.cell(0)).unit)
    return replace(sheet, rows=[*sheet.rows[:index], *turned])
