"""Publishes the eight infrared sensors as ranges, each in a frame of its own."""

from collections.abc import Callable, Sequence

from builtin_interfaces.msg import Time
from rclpy.node import Node
from sensor_msgs.msg import Range
from std_msgs.msg import Header
from tf2_msgs.msg import TFMessage

from gwo_scheduler.ros.common.pose_messages import namespaced_frame, transform_message
from gwo_scheduler.ros.common.qos import LATCHED
from khepera_driver.localisation.infrared import Infrared
from khepera_driver.protocol.wire import SENSOR_NAMES


class RangePublisher:
    def __init__(self, node: Node, infrared: Infrared, base_frame: str) -> None:
        frames = [namespaced_frame(node.get_namespace(), f"ir_{name}") for name in SENSOR_NAMES]
        self._publishers = [node.create_publisher(Range, f"ir/{name}", 10) for name in SENSOR_NAMES]
        self._messages = [
            Range(
                header=Header(frame_id=frame),
                radiation_type=Range.INFRARED,
                field_of_view=infrared.beam_width,
                max_range=infrared.max_range,
            )
            for frame in frames
        ]
        on_body = Header(stamp=node.get_clock().now().to_msg(), frame_id=base_frame)
        mounts = [transform_message(infrared.mount(i), on_body, f) for i, f in enumerate(frames)]
        node.create_publisher(TFMessage, "/tf_static", LATCHED).publish(
            TFMessage(transforms=mounts)
        )

    def publish(self, measure: Callable[[], Sequence[float] | None], stamp: Time) -> None:
        """`measure` is called only if somebody subscribes."""
        wanted = [i for i, each in enumerate(self._publishers) if each.get_subscription_count()]
        if wanted and (ranges := measure()):
            for sensor in wanted:
                message = self._messages[sensor]
                message.header.stamp, message.range = stamp, float(ranges[sensor])
                self._publishers[sensor].publish(message)
