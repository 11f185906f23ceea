"""Only an old import path, which copies of the first release's machine_node use."""

from gwo_scheduler.ros.common.parameters import text_parameter

__all__ = ["text_parameter"]
