"""From wheel counters to wheel speeds, in metres, radians and seconds."""
