"""As nav2_wire, for the server of an installed Nav2's BasicNavigator."""

from nav2_msgs.action import NavigateToPose as Action


def read_goal(goal):
    return goal.pose


def make_feedback(pose):
    return Action.Feedback(current_pose=pose)


def make_result(code=0, text=""):
    return Action.Result(error_code=code, error_msg=text)
