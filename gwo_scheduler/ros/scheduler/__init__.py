"""scheduler_node, with a file for each of its interfaces."""
