"""The hybrid's compiled code."""
