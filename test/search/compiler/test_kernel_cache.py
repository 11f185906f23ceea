import os
import shutil
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

from gwo_scheduler.search.arrays import compilation
from gwo_scheduler.search.arrays.compilation import bundle, inner, kernel, on_compiling
from gwo_scheduler.search.compiler import pipeline
from gwo_scheduler.search.compiler.fingerprint import sources_digest

STEP = 1


@bundle
class Pair(NamedTuple):
    values: np.ndarray
    index: int


def stepped(pair):
    return pair.values[pair.index] + STEP


def doubled(pair):
    return 2 * callee(pair)


def negated(pair):
    return -callee(pair)


callee = None


def run(function=doubled):
    """As a new process would. Gives the result, and whether it had to compile."""
    global callee
    callee, compiled = inner(stepped), []
    with on_compiling(lambda: compiled.append(True)):
        return kernel(function)(Pair(np.array([5, 20]), 1)), bool(compiled)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(compilation, "cache_folder", lambda: tmp_path / "kernels")
    return tmp_path / "kernels"


def flip_a_bit(path):
    content = bytearray(path.read_bytes())
    content[content.find(b"\x7fELF") + 70 if path.suffix == ".nbc" else 0] ^= 1
    path.write_bytes(content)


DAMAGE = {
    "empty": lambda path: path.write_bytes(b""),
    "truncated": lambda path: path.write_bytes(path.read_bytes()[:-9]),
    "flipped": flip_a_bit,
    "missing": Path.unlink,
    "folder": lambda path: (path.unlink(), (path / "inside").mkdir(parents=True)),
    "pipe": lambda path: (path.unlink(), os.mkfifo(path)),
    "locked": lambda path: (path.write_bytes(b"garbage"), path.chmod(0)),
    "no folder": lambda path: shutil.rmtree(path.parent),
}


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_damage_costs_one_compilation(folder, suffix):
    run()
    for name, damage in DAMAGE.items():
        damage(*folder.glob(f"*.{suffix}"))
        assert [run(), run()] == [(42, True), (42, False)], name


def test_another_kernels_files_are_not_loaded(folder):
    assert (run(), run(negated)) == ((42, True), (-21, True))
    for suffix in ("nbi", "nbc"):
        shutil.copy(*folder.glob(f"negated*.{suffix}"), *folder.glob(f"doubled*.{suffix}"))
    assert run() == (42, True)


def test_a_full_disk_costs_only_time_and_leaves_nothing(folder, monkeypatch):
    def write_bytes(path, _):
        path.touch()
        raise OSError("No space left on device")

    monkeypatch.setattr(Path, "write_bytes", write_bytes)
    assert run() == (42, True)
    assert not list(folder.iterdir())


def test_other_versions_and_a_callees_constants_are_noticed(monkeypatch):
    run()
    monkeypatch.setattr(np, "__version__", "1.99.0")
    assert run() == (42, True)
    monkeypatch.setitem(globals(), "STEP", 2)
    assert run() == (44, True)


def test_an_unfamiliar_numba_compiles_in_the_ordinary_way(monkeypatch):
    monkeypatch.setattr(pipeline, "_RELIED_ON", [(object, "renamed")])
    assert [run(), run()] == [(42, True), (42, False)]


def test_only_compiled_code_names_the_folder(tmp_path):
    (tmp_path / "moves.py").write_text("@inner\ndef move(): ...")
    before = sources_digest(tmp_path)
    (tmp_path / "loop.py").write_text("def loop(): ...")
    assert sources_digest(tmp_path) == before
    (tmp_path / "moves.py").write_text("@inner\ndef move(): pass")
    assert sources_digest(tmp_path) != before
