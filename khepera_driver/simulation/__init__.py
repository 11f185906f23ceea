"""A simulated Khepera II at the far end of a serial line."""
