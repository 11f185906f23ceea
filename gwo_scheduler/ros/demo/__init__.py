"""`gwo-scheduler demo`: a whole simulated cell without `ros2 launch`."""
