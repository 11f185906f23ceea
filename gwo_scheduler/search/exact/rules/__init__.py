"""CP-SAT on a cell with the rules of a shop. It works from the cell, and gives a schedule."""
