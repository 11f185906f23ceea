"""A sheet that holds several tables, one below the other."""

from dataclasses import dataclass, field

from gwo_scheduler.documents.sheets.sheet import Row, Sheet


@dataclass
class Block:
    sheet: Sheet
    index: int  # of its first row, among the sheet's
    caption: str
    rows: list[Row] = field(default_factory=list)

    @property
    def first_column(self) -> int:
        return min(next(at for at, text in enumerate(row.cells) if text) for row in self.rows)


def blocks_of(sheet: Sheet) -> list[Block]:
    """A block begins after a caption, and where a header comes again.

    An empty row ends one only if a row of titles follows, as tables have empty rows within too.
    """
    blocks: list[Block] = []
    caption: list[str] = []
    for index, row in enumerate(sheet.rows):
        texts = [text for text in row.cells if text]
        if len(texts) == 1:
            caption += texts
            continue
        rows = blocks[-1].rows if blocks else []
        is_repeat = bool(rows[1:]) and row.cells[1:] == rows[0].cells[1:]
        has_gap = bool(rows) and row.number > rows[-1].number + 1
        is_titled = has_gap and (not rows[1:] or row.cell(0) == rows[0].cell(0))
        if caption or not blocks or is_repeat or is_titled:
            if len(rows) == 1:  # a caption in several cells
                caption = [blocks.pop().caption, *rows[0].filled, *caption]
            blocks.append(Block(sheet, index, " ".join(caption).strip()))
            caption = []
        blocks[-1].rows.append(row)
    return blocks
