"""The local search for the makespan: tabu search on a critical path."""
