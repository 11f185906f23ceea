"""The rules of a shop in a run: orders and lots, opening hours, set-ups and places."""
