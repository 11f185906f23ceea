"""Driver and simulator for the Khepera II robot."""
