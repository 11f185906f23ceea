import signal

import pytest

from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.ros.bringup import describe_nodes
from gwo_scheduler.ros.common.node_runner import run_node

REFUSAL = "ROS humble is not supported: use ROS 2 Jazzy, Kilted or newer"


@pytest.fixture(autouse=True)
def _humble(monkeypatch):
    monkeypatch.setenv("ROS_DISTRO", "humble")


def test_a_node_refuses_an_old_release(capsys, monkeypatch):
    monkeypatch.setattr(signal, "signal", lambda *_: None)  # keeps pytest's handlers
    assert run_node("node", lambda: pytest.fail("the node was made")) == 2
    assert capsys.readouterr().err == f"node: {REFUSAL}\n"


def test_the_demo_refuses_an_old_release(command):
    assert command("demo") == (2, "", f"error: {REFUSAL}\n")


@pytest.mark.parametrize("release", ["foxy", "humble", "iron", "noetic"])
def test_the_launch_file_gets_no_nodes_for_an_old_release(monkeypatch, release):
    monkeypatch.setenv("ROS_DISTRO", release)
    with pytest.raises(InputError, match=f"ROS {release} is not supported"):
        describe_nodes("paper")


@pytest.mark.parametrize("release", ["jazzy", "kilted", "lyrical", "rolling", "custom", ""])
def test_other_releases_are_accepted(monkeypatch, release):
    monkeypatch.setenv("ROS_DISTRO", release)
    assert describe_nodes("paper")[0].executable == "scheduler_node"


def test_planning_works_beside_an_old_release(command):
    status, output, _ = command("solve paper --iterations 1")
    assert status == 0
    assert "travel" in output
