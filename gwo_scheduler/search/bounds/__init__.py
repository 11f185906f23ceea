"""Lower bounds on each objective."""
