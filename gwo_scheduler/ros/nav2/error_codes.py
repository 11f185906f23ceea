"""What Nav2's error codes mean: a blocked way, or a fault of the robot."""

from gwo_scheduler.floor.errors import BlockedError, RouteError

# Only these say something of one way. After any other, the next goal would fare no better.
_BLOCKED = {
    104: "the controller ran out of patience",
    105: "no progress",
    106: "no valid control",
    204: "the goal is outside the map",
    206: "the goal is in an obstacle",
    207: "the planner timed out",
    208: "no valid path",
    **dict.fromkeys([703, 714, 723], "a recovery would collide"),
}
_FAULTS = {
    1: "a server rejected the goal",
    2: "the goal could not be sent on",
    101: "invalid controller",
    201: "invalid planner",
    203: "the robot is outside the map",
    205: "the robot is in an obstacle",
    9001: "the behaviour tree did not load",
    **dict.fromkeys([102, 202, 9002], "no transform"),
}


def abort_error(code: int, text: str) -> RouteError:
    """Jazzy gives the code 0 for the navigator's own failures, and for a goal that is replaced."""
    cause = text or _BLOCKED.get(code) or _FAULTS.get(code) or "unknown cause; see Nav2's log"
    numbered = f" with error {code}" if code else ""
    kind = BlockedError if code in _BLOCKED else RouteError
    return kind(f"Nav2 aborted the goal{numbered} ({cause})")
