"""What the wheel holds, and what it and package.xml say they need. No network is used."""

import ast
import importlib
import os
import re
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from support import ROOT

PACKAGES = ("gwo_scheduler", "khepera_driver")
WITHOUT_ROSDEP_KEY = {"ortools"}
PIP_NAMES = {"serial": "pyserial", "yaml": "PyYAML"}
BROUGHT_BY = {"llvmlite": "numba"}  # which pins its version


def files_under(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def imported_packages(paths):
    names = set()
    for node in (node for path in paths for node in ast.walk(ast.parse(path.read_bytes()))):
        if isinstance(node, ast.Import):
            names.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            names.add(node.module)
    packages = {name.partition(".")[0] for name in names} - {*PACKAGES, *sys.stdlib_module_names}
    return {BROUGHT_BY.get(name, name) for name in packages}


def test_the_wheel_gets_every_file_and_finds_its_cells(source, tmp_path):
    wanted = {f"{name}/{file}" for name in PACKAGES for file in files_under(source / name)}
    for folder in ("config", "resource"):
        wanted |= {f"gwo_scheduler/{folder}/{file}" for file in files_under(source / folder)}
    built = tmp_path / "built"
    # The step that chooses a wheel's files. The whole build would download setuptools.
    build = [sys.executable, "setup.py", "--quiet", "build_py", "--build-lib", built]
    subprocess.run(build, cwd=source, check=True, timeout=120)
    assert files_under(built) == wanted

    program = "import gwo_scheduler as g; print(g.load_cell('paper').floor.resolve())"
    alone = os.environ | {"PYTHONPATH": str(built)}
    floor = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, env=alone)
    assert floor.decode().strip() == str(built / "gwo_scheduler/config/floors/paper.yaml")


def test_package_xml_names_every_import():
    manifest = ElementTree.parse(ROOT / "package.xml").getroot()
    keys = {entry.text for entry in manifest if entry.tag in ("depend", "exec_depend")}
    paths = [path for folder in (*PACKAGES, "launch") for path in (ROOT / folder).rglob("*.py")]
    undeclared = imported_packages(paths) - {key.removeprefix("python3-") for key in keys}
    assert undeclared == WITHOUT_ROSDEP_KEY


def test_pip_brings_every_import_outside_the_ros_folders():
    lists = "".join((ROOT / f"requirements/{n}.txt").read_text() for n in ("runtime", "exact"))
    paths = [path for folder in PACKAGES for path in (ROOT / folder).rglob("*.py")]
    imported = imported_packages(p for p in paths if "ros" not in p.relative_to(ROOT).parts)
    assert {PIP_NAMES.get(name, name) for name in imported} <= set(re.findall(r"(?m)^\w+", lists))


def test_the_launch_file_needs_nothing_from_pip():
    """`ros2` runs on the system's Python, which doesn't see a virtual environment's Numba."""
    tree = ast.parse((ROOT / "launch/cell.launch.py").read_bytes())
    modules = [node.module for node in tree.body if isinstance(node, ast.ImportFrom)]
    ours = ", ".join(name for name in modules if name.startswith(PACKAGES))
    program = f"""
import sys
sys.modules["numba"] = sys.modules["ortools"] = None
import {ours}
print(len(gwo_scheduler.ros.bringup.describe_nodes("lab")))
"""
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", program]
    assert subprocess.check_output(command, text=True) == "3\n"


@pytest.mark.parametrize(("installed", "bound"), [("1.26.4", "numpy<2"), ("2.4.6", "numpy<3")])
def test_the_advice_on_or_tools_keeps_numpy(command, monkeypatch, installed, bound):
    importlib.import_module("gwo_scheduler.search.solve")  # while NumPy has its true version
    monkeypatch.setattr("numpy.__version__", installed)
    monkeypatch.setitem(sys.modules, "ortools", None)
    status, _, errors = command("solve paper --algorithm exact")
    assert status == 2
    assert f'`pip install ortools "{bound}"`' in errors
