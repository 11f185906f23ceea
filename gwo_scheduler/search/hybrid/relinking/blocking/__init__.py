"""The local search for shops whose machines hold one lot each, and that have no robots."""
