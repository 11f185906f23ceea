"""Where the robot is, from its wheels, its infrared sensors and a camera."""
