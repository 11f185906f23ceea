"""What RViz shows of a cell, and from where."""
