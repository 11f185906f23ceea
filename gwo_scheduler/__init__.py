"""Plans the work of a manufacturing cell: `solve(load_cell(path))` gives a `Result`."""

import importlib
import pkgutil
from typing import TYPE_CHECKING, Any

# In a checkout this folder would hide the generated gwo_scheduler.action and gwo_scheduler.msg.
__path__ = pkgutil.extend_path(__path__, __name__)

if TYPE_CHECKING:
    from gwo_scheduler.documents.errors import InputError
    from gwo_scheduler.formats.cells.load_cell import load_cell
    from gwo_scheduler.formats.schedules.schedule_json import load_schedule, save_schedule
    from gwo_scheduler.model.cell import Cell
    from gwo_scheduler.model.checker.check import check
    from gwo_scheduler.model.schedule import Progress, Result, Schedule
    from gwo_scheduler.search.solve import solve
    from gwo_scheduler.views.charts.gantt import save_gantt

__all__ = [
    "Cell",
    "InputError",
    "Progress",
    "Result",
    "Schedule",
    "check",
    "load_cell",
    "load_schedule",
    "save_gantt",
    "save_schedule",
    "solve",
]

# Imported on first use, so that neither `--help` nor a ROS message pays for Numba or Matplotlib.
_HOMES = {
    "gwo_scheduler.formats.cells.load_cell": ("load_cell",),
    "gwo_scheduler.formats.schedules.schedule_json": ("load_schedule", "save_schedule"),
    "gwo_scheduler.model.cell": ("Cell",),
    "gwo_scheduler.model.checker.check": ("check",),
    "gwo_scheduler.model.schedule": ("Progress", "Result", "Schedule"),
    "gwo_scheduler.views.charts.gantt": ("save_gantt",),
    "gwo_scheduler.search.solve": ("solve",),
    "gwo_scheduler.documents.errors": ("InputError",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(module), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
