"""scripts/run. A whole set-up is slow, so these stop it at an installer, which has no index."""

import os
import shutil
import signal
import subprocess
import sys

import pytest

from gwo_scheduler.ros.common.ros_release import TOO_OLD
from support import ROOT, wait_until

RUN = ROOT / "scripts" / "run"
TOOLS = ("bash", "cat", "cut", "dirname", "md5sum", "readlink", "realpath", "uname")


@pytest.fixture
def fresh(tmp_path):
    """The environment of a machine that has never been set up, and is offline."""
    names = ("PATH", "HOME", "PYTHONPYCACHEPREFIX")
    kept = {name: os.environ[name] for name in names if name in os.environ}
    offline = {"PIP_NO_INDEX": "1", "PIP_CONFIG_FILE": os.devnull}
    return kept | offline | {"GWO_SCHEDULER_CACHE": str(tmp_path / "cache")}


def run(*command, **options):
    return subprocess.run([RUN, *command], capture_output=True, text=True, timeout=300, **options)


def sourced(release, folder):
    (folder / release / "share" / "rclpy").mkdir(parents=True)
    (folder / release / "setup.sh").touch()
    return {"AMENT_PREFIX_PATH": str(folder / release), "ROS_DISTRO": release}


def write_program(path, script):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)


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


def test_uv_gets_the_settings_of_pip(tmp_path):
    (tmp_path / "pip.conf").write_text(
        "[global]\nindex-url = file:///weak\ncert = /weak.pem\nfind-links =\n  /a\n  /b\n"
        "[install]\nindex-url = file:///index?key=1\nextra-index-url = file:///c file:///d\n"
        "[download]\nindex-url = file:///other\n"
    )
    env = {k: v for k, v in os.environ.items() if not k.startswith(("PIP_", "UV_"))}
    env |= {"PIP_CONFIG_FILE": str(tmp_path / "pip.conf"), "PIP_CERT": "/strong.pem"}
    listing = subprocess.check_output([sys.executable, "-m", "pip", "config", "list"], env=env)
    command = [sys.executable, RUN.with_name("uv-as-pip"), "env"]
    assert set(subprocess.check_output(command, input=listing, env=env).splitlines()) >= {
        b"UV_DEFAULT_INDEX=file:///index?key=1",
        b"UV_INDEX=file:///c file:///d",
        b"UV_FIND_LINKS=/a,/b",
        b"SSL_CERT_FILE=/strong.pem",
    }


def test_an_interrupted_set_up_starts_afresh_and_pip_follows_a_failed_uv(
    fresh, processes, tmp_path
):
    fresh["PATH"] = f"{tmp_path}:{fresh['PATH']}"
    write_program(tmp_path / "uv", f'echo "$@" >>{tmp_path}/calls; exec sleep 600')
    first = processes.start(RUN, "true", env=fresh)
    wait_until((tmp_path / "calls").exists, "uv to start")
    os.killpg(first.pid, signal.SIGKILL)
    first.wait()
    (venv,) = tmp_path.glob("cache/wheels-*/venv")
    (venv / "half-written").touch()

    write_program(tmp_path / "uv", f'echo "$@"; ls {venv}; touch {venv}/left-by-uv; exit 1')
    ended = run("true", env=fresh)
    seen_by_uv = venv.with_name("uv.log").read_text()
    assert "--no-index" in seen_by_uv
    assert "half-written" not in seen_by_uv
    assert not (venv / "left-by-uv").exists()
    assert (ended.returncode, ended.stdout) == (1, "")
    assert "No matching distribution" in ended.stderr
    assert f"the whole output is in {venv.with_name('pip.log')}" in ended.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_build_ends_the_compiling_beside_it(fresh, processes, tmp_path, number):
    compiler = tmp_path / "compiler"
    write_program(
        tmp_path / "venv" / "bin" / "python",
        f"""case "$*" in
          *solve*) trap '' TERM; echo $$ >{compiler}; exec sleep 600 ;;
          *colcon*) exec sleep 600 ;;
        esac""",
    )
    (tmp_path / "venv" / "stamp").touch()
    words = ("wheels", "kernels", tmp_path, tmp_path / "workspace")
    set_up = processes.start(
        RUN.with_name("set-up"),
        *words,
        env=fresh,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    pid = int(wait_until(lambda: compiler.exists() and compiler.read_text(), "the compiling"))
    wait_until((tmp_path / "colcon.log").exists, "the build")
    os.killpg(set_up.pid, number)
    assert set_up.wait(60) != 0
    with pytest.raises(ProcessLookupError):
        os.kill(pid, 0)
    assert not (tmp_path / "workspace" / "stamp").exists()


@pytest.mark.parametrize("release", TOO_OLD)
def test_an_old_release_is_refused_before_any_set_up(fresh, tmp_path, release):
    ended = run("gwo-scheduler", "demo", env=fresh | sourced(release, tmp_path))
    (line,) = ended.stderr.splitlines()
    assert ended.returncode == 2
    assert f"{release} is not supported: use ROS 2 Jazzy, Kilted or newer" in line
    assert not (tmp_path / "cache").exists()


def test_planning_beside_an_old_release_uses_the_wheels(fresh, processes, tmp_path):
    planning = processes.start(
        RUN, "gwo-scheduler", "solve", env=fresh | sourced("humble", tmp_path)
    )
    assert f"into {tmp_path}/cache/wheels-" in wait_until(lambda: planning.output, "its first line")


@pytest.mark.parametrize("release", ["jazzy", "lyrical"])
def test_a_sourced_install_gets_an_environment_that_sees_its_packages(
    fresh, processes, tmp_path, release
):
    processes.start(RUN, "true", env=fresh | sourced(release, tmp_path))

    def sees_them():
        files = tmp_path.glob(f"cache/{release}-*/venv/pyvenv.cfg")
        return any("include-system-site-packages = true" in file.read_text() for file in files)

    wait_until(sees_them, "an environment with the system's packages")
