"""A run's report: one HTML page, and run.json."""
