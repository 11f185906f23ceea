"""The options for a cell's tables, as the demo hands them to the scheduler node."""

from dataclasses import asdict, dataclass

from gwo_scheduler.formats.cells.load_cell import load_cell
from gwo_scheduler.model.cell import Cell


@dataclass(frozen=True)
class TableOptions:
    """Each is named as its parameter is, and is empty if it is not given."""

    order_table: str = ""
    columns: str = ""
    start_date: str = ""

    @property
    def parameters(self) -> dict[str, str]:
        return {name: value for name, value in asdict(self).items() if value}

    def load(self, cell: str) -> Cell:
        return load_cell(
            cell,
            orders=self.order_table or None,
            columns=self.columns or None,
            start=self.start_date or None,
        )
