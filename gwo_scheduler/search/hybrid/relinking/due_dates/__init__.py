"""The local search for due dates and closed times: annealing, by nodes and by whole lots."""
