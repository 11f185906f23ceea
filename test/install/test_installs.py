"""Each way to install, tried outside the checkout. They download and compile: see .ci/installs."""

import importlib.util
import json
import os
import shutil
import subprocess
import sys

import pytest
from ament_index_python.packages import get_package_prefix
from khepera.observer import new_namespace, start

from support import ROOT, wait_until

pytestmark = pytest.mark.installs

SEARCH_PATHS = ("PATH", "PYTHONPATH", "LD_LIBRARY_PATH", "AMENT_PREFIX_PATH", "CMAKE_PREFIX_PATH")


def run(*command, status=0, **options):
    """The command's output, after checking how it ended."""
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    ended = subprocess.run(command, text=True, timeout=1200, check=False, **streams, **options)
    assert ended.returncode == status, ended.stdout
    return ended.stdout


@pytest.fixture
def home(tmp_path):
    """Where the user works."""
    (tmp_path / "home").mkdir()
    return tmp_path / "home"


@pytest.fixture
def without_ros():
    ours = (*SEARCH_PATHS, "VIRTUAL_ENV")
    return {k: v for k, v in os.environ.items() if k not in ours} | {"PATH": os.defpath}


@pytest.fixture
def with_ros_alone():
    """The environment of scripts/run, less the checkout and its build."""
    ours = (str(ROOT), get_package_prefix("gwo_scheduler"))
    paths = {name: os.environ.get(name, "").split(os.pathsep) for name in SEARCH_PATHS}
    return os.environ | {
        name: os.pathsep.join(entry for entry in entries if not entry.startswith(ours))
        for name, entries in paths.items()
    }


def as_wheel(pip, source, env):
    run(pip, "wheel", "--no-deps", "--wheel-dir", source.parent, source, env=env)
    (wheel,) = source.parent.glob("*.whl")
    return wheel


def as_git_url(_, source, env):
    git = ("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid")
    for words in (["init"], ["add", "."], ["commit", "--message", "All"]):
        run(*git, *words, cwd=source, env=env)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("published", [as_wheel, as_git_url])
def test_pip_gives_all_that_needs_no_ros(published, source, home, without_ros, processes):
    programs = home / "venv" / "bin"
    run(sys.executable, "-m", "venv", programs.parent, env=without_ros)
    requirement = published(programs / "pip", source, without_ros)
    run(programs / "pip", "install", "--no-compile", requirement, env=without_ros)
    shutil.rmtree(source)

    def user(program, *words, status=0):
        return run(programs / program, *words, status=status, cwd=home, env=without_ros)

    assert "No module named 'rclpy'" in user("python", "-c", "import rclpy", status=1)
    user("gwo-scheduler", "solve", "paper", "--json", "plan.json", "--gantt", "plan.png")
    assert json.loads((home / "plan.json").read_text())["value"] == 33
    assert (home / "plan.png").read_bytes().startswith(b"\x89PNG")
    user("gwo-scheduler", "check", "paper", "plan.json")
    user("gwo-scheduler", "solve", "lab", "--time-limit", "1")
    user("gwo-scheduler", "init")
    user("gwo-scheduler", "solve", "cell.yaml", "--time-limit", "1")

    advice = user("gwo-scheduler", "demo", status=1)
    assert "needs ROS 2" in advice
    assert "colcon build" in advice
    assert "Traceback" not in advice

    port = home / "robot"
    start(processes, "simulator_node", new_namespace(), port=port)
    wait_until(port.exists, "the simulator's port")
    assert "BIOS" in user("khepera", "probe", port)


@pytest.mark.parametrize("options", [[], ["--symlink-install"]], ids=["copied", "linked"])
def test_a_colcon_workspace_runs_the_demo(options, source, home, with_ros_alone):
    workspace, env = source.parents[1], with_ros_alone
    missing = run("python", "-c", "import gwo_scheduler", status=1, cwd=home, env=env)
    assert "No module named 'gwo_scheduler'" in missing
    if get_package_prefix("tf2_msgs") == get_package_prefix("gwo_scheduler"):  # ROS from wheels
        shutil.copytree(source / "scripts" / "tf2_msgs", source.with_name("tf2_msgs"))
    cmake = ["--cmake-args", "-DBUILD_TESTING=OFF", f"-DPython3_EXECUTABLE={sys.executable}"]
    run("python", "-m", "colcon", "build", *options, *cmake, cwd=workspace, env=env)
    if not options:
        shutil.rmtree(workspace / "src")
        shutil.rmtree(workspace / "build")

    def user(command):
        script = f'source "$0/install/setup.bash" && {command}'
        return run("bash", "-c", script, workspace, cwd=home, env=env)

    user("gwo-scheduler demo --report report")
    report = json.loads((home / "report" / "run.json").read_text())
    assert (report["success"], report["collisions"]) == (True, 0)
    user("gwo-scheduler init && khepera --help")
    for node in ("scheduler", "driver", "simulator", "machine", "nav2"):
        user(f'"$0/install/gwo_scheduler/lib/gwo_scheduler/{node}_node" --help')
    if importlib.util.find_spec("launch_ros"):
        assert "backend" in user("ros2 launch gwo_scheduler cell.launch.py --show-args")
