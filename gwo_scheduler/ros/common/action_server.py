"""An action server as all our nodes want it."""

from collections.abc import Callable
from typing import Any

from rclpy.action import ActionServer, CancelResponse
from rclpy.node import Node

from gwo_scheduler.ros.common.qos import EVERY_STEP

# How long a result is kept, by the node's clock. Kilted's default is 10 s, and a simulated clock
# may run a thousand times too fast.
_RESULT_SECONDS, _SIMULATED_RESULT_SECONDS = 86_400, 1_000_000


def serve_action(node: Node, kind: type, name: str, execute: Callable[..., Any]) -> ActionServer:
    """Every goal is accepted, since a rejection can't carry a reason."""
    is_simulated = node.get_parameter("use_sim_time").value
    return ActionServer(
        node,
        kind,
        name,
        execute,
        cancel_callback=lambda _: CancelResponse.ACCEPT,
        feedback_pub_qos_profile=EVERY_STEP,
        result_timeout=_SIMULATED_RESULT_SECONDS if is_simulated else _RESULT_SECONDS,
    )
