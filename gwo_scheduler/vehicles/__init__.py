"""What a run needs of any robot, and what the drivers of all kinds share."""
