"""The nodes, and the start-up of a whole cell."""
