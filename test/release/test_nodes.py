"""The running nodes still have the release's names, parameters, topics, services and actions."""

import contextlib

import pytest
from release.node_surface import NODES, read_graph, read_parameters, start_nodes
from release.recorded import breaks, recorded
from release.visitor import Visitor

from support import Processes


@pytest.fixture(scope="module")
def visitor(context, tmp_path_factory):
    folder = tmp_path_factory.mktemp("nodes")
    with Processes(folder) as processes, Visitor(context, processes) as visitor:
        start_nodes(visitor, folder)
        yield visitor


@pytest.mark.parametrize("node", NODES.values())
def test_nothing_is_gone_or_changed(visitor, node):
    then = recorded("surface/nodes")[node]
    parameters = {"parameters": read_parameters(visitor, node)}
    assert breaks(then["parameters"], parameters["parameters"]) == []

    def found():
        return breaks(then, parameters | read_graph(visitor, node))

    place = (node, visitor.namespace)
    visitor.wait(lambda: place in visitor.node.get_node_names_and_namespaces(), node)
    # Discovery never says that it is complete, so only time tells a missing topic from a late one.
    with contextlib.suppress(AssertionError):
        visitor.wait(lambda: not found(), "discovery", timeout=20)
    assert found() == []
