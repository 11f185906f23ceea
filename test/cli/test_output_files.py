"""Files are written whole or not at all, and a path that can't be written is reported first."""

import os
import sys
from pathlib import Path

import pytest
from formats.samples import FLOOR, ROUTING, TRAVEL, write

from gwo_scheduler import InputError, load_cell, save_gantt, save_schedule, solve
from support import disk_full_after

# With these, a command that began its search would not end.
ENDLESS = {
    "solve": "--time-limit 1e6",
    "pareto": "--time-limit 1e6",
    "compare": "--seeds 1000000",
    "show": "",
}
OUTPUTS = [
    ("solve", "--json", ".json"),
    ("solve", "--table", ".csv"),
    ("solve", "--table", ".xlsx"),
    ("solve", "--gantt", ".png"),
    ("compare", "--json", ".json"),
    ("compare", "--plot", ".svg"),
    ("pareto", "--json", ".json"),
    ("pareto", "--plot", ".pdf"),
    ("show", "--plot", ".png"),
]


@pytest.fixture(scope="module")
def solved():
    cell = load_cell("paper")
    return cell, solve(cell, iterations=1)


@pytest.mark.parametrize(("name", "option", "ending"), OUTPUTS)
@pytest.mark.parametrize(
    "stem", ["no/such/folder", "folder", "n" * 300, "loop"], ids=lambda s: s[:9]
)
def test_a_path_that_cannot_be_written_is_reported_first(command, name, option, ending, stem):
    Path(f"folder{ending}").mkdir()
    Path(f"loop{ending}").symlink_to(f"loop{ending}")
    status, out, err = command(f"{name} paper {ENDLESS[name]} {option} {stem}{ending}")
    assert (status, out) == (2, "")
    assert f"{stem}{ending}: can't be written" in err
    assert sorted(os.listdir()) == [f"folder{ending}", f"loop{ending}"]


@pytest.mark.skipif(os.geteuid() == 0, reason="root may write anything")
def test_a_protected_file_is_not_replaced(command):
    write(Path("plan.json"), "mine").chmod(0o444)
    assert "Permission denied" in command("solve paper --time-limit 1e6 --json plan.json")[2]


@pytest.mark.parametrize(
    "outputs",
    [
        "--table routing.csv",
        "--table ./travel.csv",
        "--json floor.yaml",
        "--json link",
        "--json plan.csv --table plan.csv",
    ],
)
def test_an_output_replaces_no_input_and_no_other_output(command, outputs):
    cell = "format: 1\nparts: routing.csv\ntravel: travel.csv\nfloor: floor.yaml\n"
    inputs = {"cell.yaml": cell, "routing.csv": ROUTING, "travel.csv": TRAVEL, "floor.yaml": FLOOR}
    for name, text in inputs.items():
        write(Path(name), text)
    Path("link").symlink_to("cell.yaml")
    status, _, err = command(f"solve cell.yaml --time-limit 1e6 {outputs}")
    assert (status, "would be overwritten" in err) == (2, True)


@pytest.mark.parametrize("name", ["plan.json", "plan.csv", "plan.xlsx", "plan.png"])
def test_on_a_full_disk_the_old_file_stays(tmp_path, solved, name):
    cell, result = solved

    def save():
        path = tmp_path / name
        save_gantt(cell, result, path) if name.endswith("png") else save_schedule(result, path)

    save()
    write(tmp_path / name, "old")
    with pytest.raises(InputError, match=f"{name}: can't be written"), disk_full_after(100):
        save()
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {name: "old"}


def test_a_replaced_file_keeps_its_link_and_its_permissions(tmp_path, solved):
    target, link = write(tmp_path / "target", "old"), tmp_path / "plan.json"
    target.chmod(0o640)
    link.symlink_to(target)
    save_schedule(solved[1], link)
    assert link.is_symlink()
    assert (target.read_text()[0], target.stat().st_mode & 0o777) == ("{", 0o640)


def reader_gone():
    reading, writing = os.pipe()
    os.close(reading)
    return open(writing, "w")


@pytest.mark.parametrize(
    "line",
    [
        "solve paper --iterations 1 --json - --table plan.csv",
        "pareto paper --iterations 1 --schedules front",
    ],
)
@pytest.mark.parametrize(
    ("name", "stream", "status", "said"),
    [
        ("stdout", reader_gone, 141, ""),
        ("stdout", lambda: open("/dev/full", "w"), 2, "No space left on device"),  # noqa: SIM115
        ("stdout", lambda: None, 2, "it is closed"),
        ("stderr", reader_gone, 0, ""),
        ("stderr", lambda: None, 0, ""),
    ],
)
def test_trouble_on_a_stream_costs_no_file(command, monkeypatch, line, name, stream, status, said):
    with monkeypatch.context() as patch:
        patch.setattr(sys, name, broken := stream())
        ended, _, err = command(line)
    errors = [line for line in err.splitlines() if line.startswith("error")]
    assert (ended, errors) == (
        status,
        [f"error: standard output can't be written: {said}"] * bool(said),
    )
    assert Path("plan.csv").exists() or Path("front/1.json").exists()
    if broken:
        broken.close()  # as Python does at exit, where it must not fail again


def test_a_file_that_fails_costs_no_other_and_takes_one_line(command):
    command("solve lab --iterations 1")  # so that no kernel is saved on the full disk
    with disk_full_after(3000):
        status, out, err = command("solve lab --iterations 1 --table a.xlsx --gantt b.svg")
    (error,) = (line for line in err.splitlines() if line.startswith("error"))
    assert (status, error.count("can't be written"), "makespan" in out) == (2, 2, True)
