"""The scheduler node, its messages and markers, and the start-up of a whole cell."""
