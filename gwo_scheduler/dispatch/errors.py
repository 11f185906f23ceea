"""The error that ends a run."""


class RunError(Exception):
    """The run can't go on. The message is the reason, fit to show."""
