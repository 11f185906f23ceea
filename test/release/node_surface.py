"""Describes running nodes, as another node sees them over DDS."""

import os

from rcl_interfaces.srv import DescribeParameters, ListParameters
from rclpy import action
from release.recorded import RELEASE

from support import ROOT

NODES = {
    "scheduler_node": "scheduler",
    "driver_node": "driver",
    "simulator_node": "simulator",
    "machine_node": "machine",
    "nav2_node": "nav2_driver",
}
# The parameters that a node can't start without, so that no default can be read.
_NEEDED = {"driver": "port", "nav2_driver": "floor"}
# What rclpy gives every node differs between distributions.
_RCLPY_TYPES = ("rcl_interfaces/", "type_description_interfaces/")
_RCLPY_PARAMETER = "start_type_description_service"


def start_nodes(visitor, folder):
    values = {"port": folder / "no-port", "floor": RELEASE / "floor.yaml"}
    path = [str(ROOT / "test/ros/nav2_stand_in"), os.environ["PYTHONPATH"]]
    with_nav2 = os.environ | {"PYTHONPATH": os.pathsep.join(path), "NAV2_STAND_IN": "jazzy"}
    for program, node in NODES.items():
        parameters = {_NEEDED[node]: values[_NEEDED[node]]} if node in _NEEDED else {}
        visitor.start(
            program, parameters=parameters, env=with_nav2 if program == "nav2_node" else None
        )


def read_parameters(visitor, node):
    listed = visitor.call(ListParameters, f"{node}/list_parameters").result.names
    names = [name for name in listed if name != _RCLPY_PARAMETER]
    values = visitor.parameters(node, names)
    described = visitor.call(DescribeParameters, f"{node}/describe_parameters", names=names)
    found = {}
    for name, descriptor in zip(names, described.descriptors, strict=True):
        entry = found[name] = {}
        if name != _NEEDED.get(node):
            entry["default"] = _portable(values[name], visitor.namespace)
        if not descriptor.read_only:
            entry["settable"] = True
    return found


def read_graph(visitor, node):
    """Names in the node's namespace are given relative to it."""
    own, place = visitor.node, (node, visitor.namespace)

    def named(entries, describe=lambda name, kind: kind):
        return {
            name.removeprefix(f"{visitor.namespace}/"): describe(name, kinds[0])
            for name, kinds in sorted(entries)
            if "/_action/" not in name and not kinds[0].startswith(_RCLPY_TYPES)
        }

    def with_qos(ends_of):
        def describe(topic, kind):
            ends = [end for end in ends_of(topic) if (end.node_name, end.node_namespace) == place]
            qos = [end.qos_profile for end in ends]
            words = {f"{q.reliability.name} {q.durability.name}".lower() for q in qos}
            return ", ".join([kind, *sorted(words)])

        return describe

    return {
        "publishes": named(
            own.get_publisher_names_and_types_by_node(*place),
            with_qos(own.get_publishers_info_by_topic),
        ),
        "subscribes": named(
            own.get_subscriber_names_and_types_by_node(*place),
            with_qos(own.get_subscriptions_info_by_topic),
        ),
        "serves": named(own.get_service_names_and_types_by_node(*place)),
        "calls": named(own.get_client_names_and_types_by_node(*place)),
        "serves actions": named(action.get_action_server_names_and_types_by_node(own, *place)),
        "calls actions": named(action.get_action_client_names_and_types_by_node(own, *place)),
    }


def _portable(value, namespace):
    if isinstance(value, list):
        return [_portable(each, namespace) for each in value]
    if isinstance(value, float):
        return round(value, 12)  # some come from sines, whose last digit is the C library's
    if isinstance(value, str):
        return value.replace(namespace.lstrip("/"), "NAMESPACE")
    return value
