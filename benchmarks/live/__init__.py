"""Live runs in virtual time. The tests use these parts too."""
