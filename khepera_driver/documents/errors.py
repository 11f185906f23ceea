"""Only an old import path, which copies of the first release's machine_node use."""

from gwo_scheduler.documents.errors import InputError, printable

__all__ = ["InputError", "printable"]
