"""What can go wrong on the serial line. Each message names the port and is fit to show."""


class LinkError(Exception):
    """The robot can't be reached, or can't be trusted to be in the state it was left in."""


class ReplyError(LinkError):
    """One request was refused or got no valid reply. Asking again may work."""


class NoRobotError(LinkError):
    """The port opens, but nothing on it answers like a Khepera at this baud rate."""


class RestartError(LinkError):
    """The robot has printed its banner: its wheels have stopped and its counters are zero."""
