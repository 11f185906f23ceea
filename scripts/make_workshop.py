"""Writes config/cells/workshop.xlsx. Run it with `scripts/run python scripts/make_workshop.py`."""

from datetime import datetime
from pathlib import Path

from openpyxl import Workbook
from openpyxl.styles import Font

WORKBOOK = Path(__file__).resolve().parents[1] / "config/cells/workshop.xlsx"


def monday(hour: int, minute: int) -> datetime:
    return datetime(2026, 3, 2, hour, minute)


# Times are short, so that a simulated robot gets through the whole plan in a tutorial.
SHEETS: dict[str, list[list[object]]] = {
    "Routings": [
        ["Part", "Operation", "Machine", "Setup (s)", "Time per piece (s)", "Family"],
        ["shaft", "cut", "saw", 10, 5, "steel"],
        ["shaft", "turn", "lathe", 30, 15, "steel"],
        ["shaft", "keyway", "mill", 20, 8, "steel"],
        ["bush", "cut", "saw", 10, 4, "brass"],
        ["bush", "turn", "lathe", 20, 10, "brass"],
        ["bracket", "face", "mill", 30, 20, "steel"],
        ["bracket", "holes", "drill", 15, 12, "steel"],
        ["bracket", "holes", "mill", 20, 9, "steel"],
    ],
    "Orders": [
        ["Order", "Part", "Quantity", "Lot size", "Due", "Weight"],
        ["A-101", "shaft", 8, 4, monday(10, 3), 1],
        ["A-102", "bush", 6, None, monday(9, 58), 2],
        ["A-103", "bracket", 5, None, monday(9, 59), 1],
    ],
    "Shifts": [
        ["Machine", "Days", "From", "To"],
        ["all", "Mon-Fri", "06:00", "10:00"],
        ["all", "Mon-Fri", "10:02", "14:00"],
    ],
    "Changeovers": [
        ["Machine", "From", "To", "Time (s)"],
        ["lathe", "steel", "brass", 40],
        ["lathe", "brass", "steel", 15],
    ],
    # The floor's times for a Khepera II, rounded up.
    "Travel": [
        ["From (s)", "depot", "saw", "lathe", "mill", "drill"],
        ["depot", 0, 6, 7, 7, 6],
        ["saw", 7, 0, 6, 8, 8],
        ["lathe", 7, 7, 0, 7, 8],
        ["mill", 7, 8, 7, 0, 7],
        ["drill", 7, 8, 8, 6, 0],
    ],
    "Settings": [["Start", monday(9, 55)]],
}


def workshop() -> Workbook:
    book = Workbook()
    book.remove(book.worksheets[0])
    for name, rows in SHEETS.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for column in sheet.columns:
            column[0].font = Font(bold=True)
            sheet.column_dimensions[column[0].column_letter].width = 18
            for cell in column:
                if isinstance(cell.value, datetime):
                    cell.number_format = "yyyy-mm-dd hh:mm"
    return book


if __name__ == "__main__":
    workshop().save(WORKBOOK)
