"""Routings in other layouts, rewritten with a row for each way to do an operation."""
