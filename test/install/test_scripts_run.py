"""scripts/run. A whole set-up takes minutes, so these stop it at pip, which is given no index."""

import os
import shutil
import signal
import subprocess
import sys

import pytest

from support import ROOT, wait_until

RUN = ROOT / "scripts" / "run"
TOOLS = ("bash", "cat", "cut", "dirname", "md5sum", "readlink", "realpath", "uname")


@pytest.fixture
def fresh(tmp_path):
    """The environment of a machine that has never been set up, and is offline."""
    kept = {name: os.environ[name] for name in ("PATH", "HOME") if name in os.environ}
    offline = {"PIP_NO_INDEX": "1", "PIP_CONFIG_FILE": os.devnull}
    return kept | offline | {"GWO_SCHEDULER_CACHE": str(tmp_path / "cache")}


def run(*command, **options):
    return subprocess.run([RUN, *command], capture_output=True, text=True, timeout=300, **options)


def test_without_a_command_it_shows_its_usage():
    ended = run()
    assert (ended.returncode, ended.stdout) == (2, "")
    assert ended.stderr.startswith("usage:")


@pytest.mark.skipif("VIRTUAL_ENV" not in os.environ, reason="it would start a whole set-up")
def test_the_command_takes_over_the_process_in_the_callers_folder(processes, tmp_path):
    program = "import os, gwo_scheduler.action; print(os.getpid(), os.getcwd()); exit(7)"
    process = processes.start(RUN, "python", "-c", program, cwd=tmp_path)
    assert process.wait(300) == 7
    assert process.output.splitlines()[-1] == f"{process.pid} {tmp_path}"


@pytest.mark.parametrize(
    ("missing", "package"),
    [
        ("python3", "python3"),
        ("cmake", "cmake"),
        ("c++", "build-essential"),
        ("make", "build-essential"),
        ("flock", "util-linux"),
    ],
)
def test_a_missing_prerequisite_gets_one_line(fresh, tmp_path, missing, package):
    for tool in {*TOOLS, "python3", "cmake", "c++", "make", "flock"} - {missing}:
        real = os.path.realpath(sys.executable) if tool == "python3" else shutil.which(tool)
        (tmp_path / tool).symlink_to(real)
    ended = run("true", env=fresh | {"PATH": str(tmp_path)})
    assert (ended.returncode, ended.stdout) == (1, "")
    (line,) = ended.stderr.splitlines()
    assert f"sudo apt install {package}" in line
    assert not (tmp_path / "cache").exists()


def test_a_cache_that_cannot_be_written_is_named(fresh, tmp_path):
    (tmp_path / "cache").touch()
    ended = run("true", env=fresh)
    assert ended.returncode == 1
    assert "set GWO_SCHEDULER_CACHE" in ended.stderr


def test_an_interrupted_set_up_starts_afresh_and_a_failed_one_names_its_log(
    fresh, processes, tmp_path
):
    first = processes.start(RUN, "true", env=fresh)
    (python,) = wait_until(lambda: list(tmp_path.glob("cache/wheels-*/venv/bin/python")), "a venv")
    os.killpg(first.pid, signal.SIGKILL)
    first.wait()
    debris = python.with_name("half-written")
    debris.touch()

    ended = run("true", env=fresh)
    assert not debris.exists()
    assert (ended.returncode, ended.stdout) == (1, "")
    assert f"the whole output is in {python.parents[2] / 'pip.log'}" in ended.stderr


def test_a_sourced_install_gets_an_environment_that_sees_its_packages(fresh, processes, tmp_path):
    prefix = tmp_path / "jazzy"
    (prefix / "share" / "rclpy").mkdir(parents=True)
    (prefix / "setup.sh").touch()
    sourced = fresh | {"AMENT_PREFIX_PATH": str(prefix), "ROS_DISTRO": "jazzy"}
    processes.start(RUN, "true", env=sourced)
    wait_until(lambda: list(tmp_path.glob("cache/jazzy-*/pip.log")), "pip to start")
    (settings,) = tmp_path.glob("cache/jazzy-*/venv/pyvenv.cfg")
    assert "include-system-site-packages = true" in settings.read_text()
