"""Only an old import path, which copies of the first release's machine_node use."""
