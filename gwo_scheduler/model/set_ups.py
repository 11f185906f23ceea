"""The time that a machine needs before an operation. The checker and the search have their own."""

from gwo_scheduler.model.cell import FIRST, Cell
from gwo_scheduler.model.part import Option
from gwo_scheduler.model.schedule import ScheduledOperation


class SetUps:
    def __init__(self, cell: Cell) -> None:
        self._cell = cell
        self._products = {lot.name: lot.product for lot in cell.parts}
        self._ways = {(lot.name, o.name): o.options for lot in cell.parts for o in lot.operations}

    def way(self, work: ScheduledOperation) -> Option:
        ways = (
            way
            for way in self._ways.get((work.part, work.operation), ())
            if (way.machine, way.tool) == (work.machine, work.tool)
            and work.tad in (way.tads or (None,))
        )
        return next(ways, Option(work.machine, work.end - work.start))

    def time(self, earlier: ScheduledOperation | None, later: ScheduledOperation) -> float:
        """Set-up, changeover and changes of tool and TAD. `earlier` is None before the first."""
        cell, way = self._cell, self.way(later)
        row = FIRST if earlier is None else self.way(earlier).family
        time = cell.changeovers.get(later.machine, {}).get(row or "", {}).get(way.family or "", 0.0)
        if earlier is None:
            return time + way.setup
        products = {self._products.get(work.part, work.part) for work in (earlier, later)}
        if len(products) > 1 or earlier.operation != later.operation:
            time += way.setup
        if earlier.tool and later.tool and earlier.tool != later.tool:
            time += cell.tool_change_time
        if earlier.tad and later.tad and earlier.tad != later.tad:
            time += cell.setup_time
        return time
