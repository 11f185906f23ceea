"""Carrying a schedule out, and planning again. No ROS, and no clock of its own."""
