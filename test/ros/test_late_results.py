"""A client that asks for a result long after its goal has ended."""

from khepera.observer import Observer, new_namespace
from rclpy.parameter import Parameter
from rclpy.time import Time

from gwo_scheduler.action import FollowRoute
from gwo_scheduler.ros.common.action_server import serve_action


def test_a_result_outlasts_a_fast_clock(context):
    def execute(goal):
        goal.succeed()
        return FollowRoute.Result(message="arrived")

    with Observer(context, new_namespace()) as ros:
        ros.node.set_parameters([Parameter("use_sim_time", value=True)])
        server = serve_action(ros.node, FollowRoute, "follow_route", execute)
        first = ros.send("M1")
        first.outcome()
        ros.node.get_clock().set_ros_time_override(Time(seconds=100_000))
        ros.send("M1").outcome()  # by when the server has dropped what has expired
        late = first.handle.get_result_async()
        ros.wait(late.done, "the result")
        server.destroy()
    assert late.result().result.message == "arrived"
