"""The algorithm `exact`, on OR-Tools' CP-SAT."""
