"""NavigateToPose's content, carried in one of our own actions, since nav2_msgs has no wheel."""

from types import SimpleNamespace

from geometry_msgs.msg import PoseStamped
from rclpy.serialization import deserialize_message, serialize_message

from gwo_scheduler.action import ScheduleRequest as Action


def make_goal(pose):
    return Action.Goal(objective=serialize_message(pose).hex())


def read_goal(goal):
    return deserialize_message(bytes.fromhex(goal.objective), PoseStamped)


def make_feedback(pose):
    return Action.Feedback(phase=serialize_message(pose).hex())


def read_feedback(feedback):
    pose = deserialize_message(bytes.fromhex(feedback.phase), PoseStamped)
    return SimpleNamespace(current_pose=pose)


def make_result(code=0, text=""):
    return Action.Result(value=float(code), message=text)


def read_result(result):
    return SimpleNamespace(error_code=int(result.value), error_msg=result.message)
