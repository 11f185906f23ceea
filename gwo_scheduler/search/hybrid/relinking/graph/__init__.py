"""A plan as a graph of nodes that follow each other, for tabu search and for due dates."""
