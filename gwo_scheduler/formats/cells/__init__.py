"""`load_cell`, and a cell in YAML."""
