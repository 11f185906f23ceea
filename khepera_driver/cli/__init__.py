"""The `khepera` command, which needs no ROS."""
