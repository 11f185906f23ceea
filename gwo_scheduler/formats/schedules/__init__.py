"""A schedule as JSON and as a table."""
