"""What a node's executor leaves out must still come to its notice."""

from rclpy.event_handler import SubscriptionEventCallbacks
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import QoSProfile, ReliabilityPolicy
from std_msgs.msg import String

from gwo_scheduler.ros.common.node_runner import ClosingNode
from support import wait_until


def test_a_qos_mismatch_is_heard_of(context):
    node, heard = ClosingNode("mismatched", context=context), []
    executor = SingleThreadedExecutor(context=context)
    executor.add_node(node)
    lossy = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
    events = SubscriptionEventCallbacks(incompatible_qos=heard.append)
    node.create_subscription(String, "~/words", lambda _: None, 1, event_callbacks=events)
    node.create_publisher(String, "~/words", lossy)
    wait_until(lambda: heard, "the event", poll=lambda: executor.spin_once(timeout_sec=0.05))
    executor.shutdown()
    node.destroy_node()
