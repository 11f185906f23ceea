"""A cell from spreadsheets: its routing table and its travel table."""
