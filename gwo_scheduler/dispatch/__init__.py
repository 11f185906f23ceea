"""Carrying a schedule out: visits, machines and supervision. No ROS, and no clock of its own."""
