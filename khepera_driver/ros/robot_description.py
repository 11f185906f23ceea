"""Publishes resource/khepera.urdf, with the driver's own frames as its links."""

from collections.abc import Mapping
from xml.etree import ElementTree

from rclpy.node import Node
from std_msgs.msg import String

from gwo_scheduler.documents.bundled import resource_folder
from gwo_scheduler.floor.geometry import Pose
from gwo_scheduler.ros.common.pose_messages import namespaced_frame
from gwo_scheduler.ros.common.qos import LATCHED
from khepera_driver.localisation.infrared import Infrared
from khepera_driver.protocol.wire import SENSOR_NAMES


def publish_description(node: Node, infrared: Infrared, base_frame: str) -> None:
    """Only once, as RViz builds the model anew for each message."""
    mounts = {f"ir_{name}": infrared.mount(index) for index, name in enumerate(SENSOR_NAMES)}
    frames = {link: namespaced_frame(node.get_namespace(), link) for link in mounts}
    urdf = _fitted(frames | {"base_link": base_frame}, mounts)
    node.create_publisher(String, "robot_description", LATCHED).publish(String(data=urdf))


def _fitted(frames: Mapping[str, str], mounts: Mapping[str, Pose]) -> str:
    robot = ElementTree.parse(resource_folder() / "khepera.urdf").getroot()
    for link, mount in mounts.items():
        for origin in robot.iterfind(f"joint[@name='{link}_joint']/origin"):
            origin.attrib = {"xyz": f"{mount.x} {mount.y} 0", "rpy": f"0 0 {mount.heading}"}
    for path, key in (("link", "name"), ("joint/parent", "link"), ("joint/child", "link")):
        for element in robot.iterfind(path):
            element.set(key, frames[element.attrib[key]])
    return ElementTree.tostring(robot, encoding="unicode")
