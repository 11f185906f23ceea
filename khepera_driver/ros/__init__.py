"""The driver's and the simulator's nodes."""
