"""Only an import path that the first release made public. The code is in gwo_scheduler.floor."""
