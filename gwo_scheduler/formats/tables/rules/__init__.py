"""The tables beside a routing: orders, changeovers, shifts, closed times and settings."""
