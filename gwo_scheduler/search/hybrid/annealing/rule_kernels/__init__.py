"""The hybrid's compiled code for cells with the rules of a shop."""
