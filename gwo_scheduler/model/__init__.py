"""Plain data and rules: the cell, its schedules and their feasibility."""
