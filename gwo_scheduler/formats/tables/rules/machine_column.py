"""The machines that a sheet or a row of a rule's table is for."""

import re
from collections.abc import Iterable

from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.documents.names import Names
from gwo_scheduler.documents.sheets.sheet import Row, Sheet
from gwo_scheduler.documents.sheets.titles import is_one_of, mentions, plain
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.tables.table_values import TableValues


def machines_in(values: TableValues, row: Row, machines: Names) -> list[str]:
    """None are listed for `all`, or in a table with no such column."""
    text = values.text(row, "machine")
    if found := machines.find(text):
        return [found]
    if not text and "machine" in values.header.candidates and values.has_any("machine"):
        raise values.error(row, "machine", "the name is missing; write `all` for every machine")
    if not text or text == "*" or is_one_of(text.split()[0], "everything"):
        return []
    names = re.split(r"\s*[,;|/]\s*", text)
    for name in names:
        if not machines.find(name):
            raise values.error(row, "machine", machines.unknown(name))
    return [machines.find(name) or name for name in names]


def machines_of_sheet(sheet: Sheet, index: int, machines: Names, reading: Reading) -> list[str]:
    """Those in its name, or in the heading above row `index`. None are listed for all."""
    heading = " ".join(text for row in sheet.rows[:index] for text in row.filled)
    named = mentioned(heading, machines) or mentioned(sheet.name, machines)
    is_for_one = mentions(sheet.name, "machine_names") or re.search(r"\bM ?\d+\b", sheet.name)
    if is_for_one and not named:
        raise InputError(
            f"{sheet}: seems to be for one machine, but names none of the routing's; rename it,"
            f" or leave it out with {reading.columns.flag([('ignore', sheet.name)])}"
        )
    return named


def mentioned(text: str, machines: Iterable[str]) -> list[str]:
    """A machine that is only a number needs the word before it. Chinese has no spaces."""
    words = plain(text)
    found = [
        name
        for name in machines
        if (own := plain(name)) in words
        and re.search(
            (r"\bm\w* ?" if name.isdigit() else r"(?<![a-z\d])") + re.escape(own) + r"(?![a-z\d])",
            words,
        )
    ]
    return [name for name in found if not any(name != other and name in other for other in found)]
