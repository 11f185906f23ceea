"""CMakeLists.txt with ROS's own ament, and a stand-in for the slow interface generator."""

import os
import subprocess
import sys

import pytest

from gwo_scheduler.ros.common.ros_release import TOO_OLD
from support import ROOT

# As after Kilted, the generated package is installed from within ament_package().
LATE_GENERATOR = """
macro(rosidl_generate_interfaces)
  file(WRITE "${CMAKE_BINARY_DIR}/generated/__init__.py" "")
  file(WRITE "${CMAKE_BINARY_DIR}/generated/msg/__init__.py" "")
  ament_register_extension(ament_package rosidl_default_generators install.cmake)
endmacro()
"""
LATE_INSTALL = """
install(DIRECTORY "${CMAKE_BINARY_DIR}/generated/"
  DESTINATION "${PYTHON_INSTALL_DIR}/gwo_scheduler")
"""


def cmake(*words, **options):
    return subprocess.run(["cmake", *words], capture_output=True, text=True, timeout=300, **options)


@pytest.mark.parametrize("release", TOO_OLD)
def test_an_old_release_is_refused(release, tmp_path):
    ended = cmake("-S", ROOT, "-B", tmp_path, env=os.environ | {"ROS_DISTRO": release})
    assert ended.returncode == 1
    assert f"ROS {release} is not supported: use ROS 2 Jazzy, Kilted or newer\n" in ended.stderr


@pytest.mark.parametrize(
    "symlinks",
    [
        pytest.param(["OFF"], id="copied"),
        pytest.param(["ON", "OFF", "ON"], id="linked-and-back", marks=pytest.mark.installs),
    ],
)
def test_our_init_file_outlasts_the_generated_one(symlinks, source, tmp_path):
    (tmp_path / "rosidl_default_generatorsConfig.cmake").write_text(LATE_GENERATOR)
    (tmp_path / "builtin_interfacesConfig.cmake").touch()
    (tmp_path / "install.cmake").write_text(LATE_INSTALL)
    ours = source / "gwo_scheduler" / "__init__.py"
    text = ours.read_text()
    os.utime(ours, (0, 0))  # CMake takes files of the same second for the same file
    options = [
        "-DBUILD_TESTING=OFF",
        f"-DCMAKE_INSTALL_PREFIX={tmp_path / 'install'}",
        f"-DPython3_EXECUTABLE={sys.executable}",
        f"-Drosidl_default_generators_DIR={tmp_path}",
        f"-Dbuiltin_interfaces_DIR={tmp_path}",
    ]
    for number, linked in enumerate(symlinks):
        build = tmp_path / f"build-{number}"
        configure = ("-S", source, "-B", build, *options, f"-DAMENT_CMAKE_SYMLINK_INSTALL={linked}")
        for words in (configure, ("--build", build, "--target", "install")):
            ended = cmake(*words, env=os.environ | {"ROS_DISTRO": "lyrical"})
            assert ended.returncode == 0, ended.stdout + ended.stderr
        (package,) = tmp_path.glob("install/lib/python3*/site-packages/gwo_scheduler")
        assert (package / "__init__.py").read_text() == ours.read_text() == text
        assert (package / "msg" / "__init__.py").exists()
        assert not ours.with_name("msg").exists()
