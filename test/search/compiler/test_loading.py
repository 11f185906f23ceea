import os
import subprocess
import sys

import pytest

from gwo_scheduler import load_cell, solve


def solve_beside(folder, packages, **variables):
    for name, source in packages.items():
        (folder / f"{name}.py").write_text(source)
    variables["PYTHONPATH"] = os.pathsep.join([str(folder), *sys.path])
    program = "import sys; from gwo_scheduler.cli.main import main; sys.exit(main())"
    command = [sys.executable, "-c", program, "solve", "paper", "--iterations", "1"]
    return subprocess.run(command, env=os.environ | variables, capture_output=True, text=True)


def test_broken_neighbours_and_an_unreadable_variable_stop_nothing(tmp_path):
    solve(load_cell("paper"), iterations=1)
    broken = {"coverage": "types = None", "scipy": "raise ValueError('dtype size changed')"}
    done = solve_beside(tmp_path, broken, NUMBA_DEBUG_CACHE="perhaps")
    assert done.returncode == 0, done.stderr
    assert "NUMBA_DEBUG_CACHE" in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize(
    ("packages", "variables", "expected"),
    [
        ({"numba": "raise ImportError('Numba needs NumPy 2.0')"}, {}, "needs NumPy 2.0"),
        ({"llvmlite": "raise OSError('no library\\nat all')"}, {}, "--force-reinstall numba"),
        ({}, {"NUMBA_NUM_THREADS": "0"}, "NUMBA_NUM_THREADS"),
        ({}, {"NUMBA_CPU_FEATURES": "-64bit"}, "NUMBA_CPU_FEATURES"),
    ],
)
def test_a_numba_that_cannot_load_costs_one_line(tmp_path, packages, variables, expected):
    done = solve_beside(tmp_path, packages, **variables)
    assert done.returncode == 2
    assert "Traceback" not in done.stderr
    assert done.stderr.splitlines()[-1].startswith("error: numba can't be loaded")
    assert expected in done.stderr.splitlines()[-1]
