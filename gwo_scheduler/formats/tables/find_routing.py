"""Finding the routing among a file's sheets, in whichever layout it has."""

from gwo_scheduler.documents.errors import InputError, listed
from gwo_scheduler.documents.sheets.sheet import Sheet
from gwo_scheduler.formats.reading import Reading
from gwo_scheduler.formats.tables.columns import Header
from gwo_scheduler.formats.tables.routing.routing_columns import (
    missing_kinds,
    no_header,
    routing_header,
)
from gwo_scheduler.formats.tables.rules.workbook_rules import named_role
from gwo_scheduler.formats.tables.travel_layouts import has_names
from gwo_scheduler.formats.tables.wide.machine_columns import column_per_machine
from gwo_scheduler.formats.tables.wide.row_per_job import pairs_in_a_row, route_in_a_cell
from gwo_scheduler.formats.tables.wide.sheet_per_part import sheet_per_part
from gwo_scheduler.formats.tables.wide.two_blocks import two_blocks


def find_routing(sheets: list[Sheet], reading: Reading) -> tuple[Header, list[Sheet]]:
    """Its header, and the other sheets of its workbook that are no routings."""
    first, book = sheets[0], reading.workbook(sheets[0])
    sheets = [each for each in sheets if not reading.columns.ignores(each.name)] or sheets
    headers = [header for sheet in sheets if (header := routing_header(sheet, reading.columns))]
    whole = [header for header in headers if not missing_kinds(header)]
    plain = [each for each in sheets if not (sheets[1:] and named_role(each))]
    found = [pairs_in_a_row(header.sheet, reading) or header for header in whole]
    used: list[Sheet] = []
    partless = [each for each in headers if each.sheet in plain and missing_kinds(each) == ["part"]]
    if not found and partless and sum(_lacks_only_parts(each, reading) for each in book) > 1:
        found, used = [sheet_per_part(partless, reading)], [each.sheet for each in partless]
    if not found and (blocks := two_blocks(plain, reading)):
        found, used = [blocks[0]], blocks[1]
    found = found or [header for sheet in plain if (header := _in_any_layout(sheet, reading))]
    if found[1:]:
        raise InputError(
            f"{first.path}: the sheets {listed(header.sheet.name for header in found)} each hold a"
            f" routing; choose one, as in '{found[0].sheet}'"
        )
    if not (found or headers):
        if has_names(first, ()):
            raise InputError(
                f"{first}: holds travel times; name the routing table first,"
                " and this after --travel"
            )
        raise no_header((plain or sheets)[0], reading.columns)
    header = (found or headers)[0]
    taken = {header.sheet.name, *(sheet.name for sheet in used)}
    others = [each for each in book if each.name not in taken]
    if len(sheets) == 1:  # it was chosen, perhaps among several
        if spare := [each.name for each in others if _is_routing(each, reading)]:
            reading.note(f"Other routings, which are not read: {listed(spare, len(spare))}.")
        others = [each for each in others if each.name not in spare]
    return header, others


def _in_any_layout(sheet: Sheet, reading: Reading) -> Header | None:
    header = pairs_in_a_row(sheet, reading) or route_in_a_cell(sheet, reading)
    if header is None and (header := routing_header(sheet, reading.columns)):
        is_long = missing_kinds(header) == ["operation"]
        header = header if is_long else None
    return header or column_per_machine(sheet, reading)


def _is_routing(sheet: Sheet, reading: Reading) -> bool:
    header = routing_header(sheet, reading.columns)
    return bool(header and set(missing_kinds(header)) <= {"operation"})


def _lacks_only_parts(sheet: Sheet, reading: Reading) -> bool:
    header = routing_header(sheet, reading.columns)
    return bool(header and missing_kinds(header) == ["part"])
