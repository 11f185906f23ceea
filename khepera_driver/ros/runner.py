"""Only an old import path, which copies of the first release's machine_node use."""

from gwo_scheduler.ros.common.node_runner import ClosingNode, own_arguments, run_node

__all__ = ["ClosingNode", "own_arguments", "run_node"]
