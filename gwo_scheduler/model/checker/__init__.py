"""The feasibility check. It reads names and times alone, and shares no code with the search."""
