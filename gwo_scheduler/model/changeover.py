"""The time that a machine needs between two operations."""

from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.schedule import ScheduledOperation


def changeover_time(cell: Cell, earlier: ScheduledOperation, later: ScheduledOperation) -> float:
    new_tool = earlier.tool and later.tool and earlier.tool != later.tool
    new_tad = earlier.tad and later.tad and earlier.tad != later.tad
    return (cell.tool_change_time if new_tool else 0.0) + (cell.setup_time if new_tad else 0.0)
