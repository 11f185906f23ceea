"""The Khepera II's serial protocol, in the firmware's own units."""
