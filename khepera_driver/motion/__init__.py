"""From a route or a velocity to wheel speeds, in metres, radians and seconds."""
