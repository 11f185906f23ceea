"""Plans the work of a manufacturing cell: `solve(load_cell(path))` gives a `Result`."""

import importlib
import pkgutil
from typing import TYPE_CHECKING, Any

# In a checkout this folder would hide the generated gwo_scheduler.action and gwo_scheduler.msg.
__path__ = pkgutil.extend_path(__path__, __name__)
