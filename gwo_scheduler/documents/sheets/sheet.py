"""A table as rows of text, whether it comes from a text file or from a workbook."""

import re
from dataclasses import dataclass
from pathlib import Path

from gwo_scheduler.documents.errors import InputError

MAX_ROWS = 200_000
MAX_CELLS = 2_000_000
MAX_TITLE_ROWS = 30

NO_RESULT = "#NO RESULT!"  # stands for a formula that was saved without its result

_FAILED_FORMULA = re.compile(r"#(N/A|NAME\?|(DIV/0|NULL|NUM|REF|SPILL|VALUE)!)|Err:5\d\d")
_DASHES = frozenset(["", "-", "--", "–", "\N{EM DASH}"])


def is_blank(text: str) -> bool:
    return text in _DASHES


@dataclass(frozen=True, slots=True)
class Row:
    number: int
    cells: list[str]
    inherited: frozenset[int] = frozenset()  # the columns that a merged cell above fills
    origins: tuple[int, ...] = ()  # in a table that was rearranged, each cell's own column
    sheet: str = ""  # in a table that was joined from several sheets, its own

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return [text for text in self.cells if not is_blank(text)]


@dataclass(frozen=True)
class Sheet:
    """Without its empty rows. A workbook's sheet has a `name`, and a text file's a `separator`."""

    path: Path
    rows: list[Row]
    name: str = ""
    separator: str = ""
    entries: str = ""  # what its rows are, if they are not the lines of its file

    def __str__(self) -> str:
        return f"{self.path}#{self.name}" if self.name else str(self.path)

    @property
    def label(self) -> str:
        """Its name in a note."""
        return f"the sheet {self.name}" if self.name else self.path.name

    def place(self, row: Row, column: int = 0) -> str:
        if self.name:
            column = row.origins[column] if column < len(row.origins) else column
            return f"{self.path}#{row.sheet or self.name}:{_letters(column)}{row.number}"
        if self.entries:
            return f"{self}: {self.entries} {row.number}" if row.number else str(self)
        return f"{self}:{row.number}"

    def error(self, row: Row, column: int, cause: str) -> InputError:
        return InputError(f"{self.place(row, column)}: {cause}")


def require_result(text: str) -> str:
    """The text, unless it is what a spreadsheet shows in place of a value."""
    if text == NO_RESULT:
        raise InputError("the formula has no saved result; open the workbook and save it again")
    if _FAILED_FORMULA.fullmatch(text):
        raise InputError(f"holds the error {text}; mend the formula, or format the cell as text")
    return text


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
