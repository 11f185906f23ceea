"""What Nav2's error codes mean: a blocked way, or a fault of the robot."""

from gwo_scheduler.floor.errors import BlockedError, RouteError

# Nav2's error codes that would hold for any goal, so they don't mean that one way is blocked.
_ROBOT_FAULTS = {
    101: "invalid controller",
    102: "no transform",
    201: "invalid planner",
    202: "no transform",
    203: "the robot is outside the map",
    205: "the robot is in an obstacle",
    9001: "the behaviour tree did not load",
    9002: "no transform",
}


def abort_error(code: int, text: str) -> RouteError:
    message = f"Nav2 aborted the goal with error {code}" if code else "Nav2 aborted the goal"
    if cause := text or _ROBOT_FAULTS.get(code):
        message += f" ({cause})"
    return RouteError(message) if code in _ROBOT_FAULTS else BlockedError(message)
