"""The driver and simulator nodes, and what any node needs to start and stop."""
