"""nav2_node: the kind of vehicle that Nav2 drives."""
