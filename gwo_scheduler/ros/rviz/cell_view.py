"""All that the scheduler publishes for a viewer."""

from geometry_msgs.msg import Vector3
from rclpy.node import Node
from std_msgs.msg import Header
from tf2_msgs.msg import TFMessage

from gwo_scheduler.dispatch.events.state import State
from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.floor.geometry import Pose
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.ros.common.pose_messages import MAP_FRAME, namespaced_frame, transform_message
from gwo_scheduler.ros.common.qos import LATCHED
from gwo_scheduler.ros.rviz.markers import MarkerPublisher
from gwo_scheduler.ros.rviz.paths import PathPublisher
from gwo_scheduler.ros.rviz.viewpoint import DEFAULT_CAMERA, camera_for
from gwo_scheduler.vehicles.vehicle import Vehicle


class CellView:
    def __init__(self, node: Node, cell: Cell, floor: Floor | None, vehicle: Vehicle) -> None:
        self._vehicle = vehicle
        self._markers = MarkerPublisher(node, cell, floor)
        self._paths = PathPublisher(node, cell, floor, vehicle) if floor else None
        if floor:
            _publish_camera_shift(node, floor)

    def follow(self, run: State | None) -> None:
        """Call whenever the robot may have moved. It publishes nothing."""
        if self._paths:
            self._paths.follow(run)

    def show(self, run: State | None) -> None:
        self._markers.show(run, self._vehicle.pose)
        if self._paths:
            self._paths.show()


def _publish_camera_shift(node: Node, floor: Floor) -> None:
    """The camera of config/cell.rviz rides on this frame, which carries it to where it sees all."""
    wanted, default = camera_for(floor).position, DEFAULT_CAMERA.position
    x, y, z = (to - start for to, start in zip(wanted, default, strict=True))
    frame = namespaced_frame(node.get_namespace(), "cell_view")
    shift = transform_message(Pose(), Header(frame_id=MAP_FRAME), frame)
    shift.transform.translation = Vector3(x=x, y=y, z=z)
    node.create_publisher(TFMessage, "/tf_static", LATCHED).publish(TFMessage(transforms=[shift]))
