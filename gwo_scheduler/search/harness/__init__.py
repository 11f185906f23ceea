"""What every algorithm is run with: its settings, budget and threads."""
