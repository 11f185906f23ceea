"""The machines that a row of a rule's table is for."""

import re

from gwo_scheduler.documents.names import Names
from gwo_scheduler.documents.sheets.sheet import Row
from gwo_scheduler.documents.sheets.titles import is_one_of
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
