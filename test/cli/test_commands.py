import contextlib
import json
import os
import pty
import re
import select
import signal
import subprocess
import sys
from xml.etree import ElementTree

import matplotlib
import pytest
from formats.samples import SCHEDULE, write

from gwo_scheduler import check, load_cell, load_schedule
from gwo_scheduler.cli.main import main
from gwo_scheduler.documents.bundled import find_cell
from support import ROOT, wait_until

ODD_NAMES = """format: 1
name: $\\bad{
machines: ["[bold]$x$", "M\\e[2J"]
parts:
  _<b>&$y$:
    operations:
      cut: {"[bold]$x$": 5}
      wash: {"M\\e[2J": 5}
"""


def test_solve_prints_tables_and_says_where_the_cell_is_from(command):
    status, out, err = command("solve paper --iterations 20")
    assert status == 0
    assert "travel: 33 (optimal)" in out
    assert "machine" in out and "carries" in out
    assert "model-inferred" in err


def test_json_on_standard_output_is_all_that_is_there(command):
    document = json.loads(command("solve paper --objective loaded --robots 2 --json -")[1])
    assert list(document) == [
        *("format", "objective", "value", "lower_bound", "status", "metrics"),
        *("evaluations", "seconds", "operations", "trips"),
    ]
    assert document["value"] == document["metrics"]["loaded"] == 33
    assert {trip["robot"] for trip in document["trips"]} == {"R1", "R2"}


def test_check_passes_a_solved_schedule_and_fails_a_changed_one(command, tmp_path):
    command("solve paper --iterations 2 --json plan.json")
    assert command("check paper plan.json")[0] == 0
    document = json.loads((tmp_path / "plan.json").read_text())
    for change, reason in (({"value": 1}, "stated as 1"), ({"trips": []}, "not carried")):
        (tmp_path / "changed.json").write_text(json.dumps(document | change))
        status, out, _ = command("check paper changed.json")
        assert (status, reason in out) == (1, True)


def test_names_stay_text_in_the_chart_and_the_terminal(command, tmp_path):
    (tmp_path / "odd.yaml").write_text(ODD_NAMES)
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        status, out, _ = command("solve odd.yaml --gantt chart.svg")
    assert status == 0
    assert "[bold]$x$" in out and "\x1b" not in out
    texts = {
        text.strip() for text in ElementTree.parse(tmp_path / "chart.svg").getroot().itertext()
    }
    assert {"[bold]$x$", "_<b>&$y$"} <= texts


def test_a_name_that_the_terminal_lacks_is_spelt_out(tmp_path):
    plan = write(tmp_path / "plan.json", SCHEDULE)
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    line = ["gwo-scheduler", "check", "paper", plan]
    done = subprocess.run(line, env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr, "Geh\\xe4use" in done.stdout) == (1, "", True)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve nothing.yaml", "nothing.yaml: can't be read"),
        ("solve paper --time-limit 1e6 --json no/such/folder.json", "can't be written"),
        ("solve paper --time-limit 1e6 --gantt chart.doc", "must end in"),
        ("solve paper --time-limit -1", "positive"),
        ("solve mine.yaml --json mine.yaml", "would be overwritten"),
        ("check paper mine.yaml", "mine.yaml:1: invalid JSON"),
        ("compare paper --seeds 0", "at least 1"),
        ("pareto paper --schedules mine.yaml", "can't be made a folder"),
    ],
)
def test_bad_input_is_refused_before_the_search(command, tmp_path, line, message):
    (tmp_path / "mine.yaml").write_bytes(find_cell("paper").read_bytes())
    status, out, err = command(line)
    assert (status, out) == (2, "")
    assert message in err


def test_compare_gives_a_table_values_and_a_picture(command, tmp_path):
    status, out, _ = command("compare paper --seeds 8 --iterations 20 --json c.json --plot c.png")
    document = json.loads((tmp_path / "c.json").read_text())
    assert (status, document["evaluations"]) == (0, 2000)
    algorithms = document["algorithms"]
    assert {name: len(runs["values"]) for name, runs in algorithms.items()} == dict.fromkeys(
        ["gwo", "ga", "pso", "hybrid"], 8
    )
    assert algorithms["hybrid"]["p_value"] < 0.05
    assert next(line for line in out.splitlines() if line.startswith("hybrid ")).endswith("better")
    assert (tmp_path / "c.png").read_bytes().startswith(b"\x89PNG")


def test_pareto_spans_both_optima_with_feasible_schedules(command, tmp_path):
    status, out, _ = command("pareto paper --schedules front --plot front.png --json -")
    points = [(p["metrics"]["makespan"], p["metrics"]["travel"]) for p in json.loads(out)["front"]]
    assert (status, points[0][0], points[-1]) == (0, 52.8, (83.4, 33))
    makespans, travels = map(list, zip(*points, strict=True))
    assert (makespans, travels) == (sorted(set(makespans)), sorted(set(travels), reverse=True))
    assert len(points) > 3
    for number in range(1, len(points) + 1):
        assert check(load_cell("paper"), load_schedule(tmp_path / f"front/{number}.json")) == []
    assert (tmp_path / "front.png").read_bytes().startswith(b"\x89PNG")
    assert command("pareto paper --schedules front")[0] == 2


def test_ctrl_c_at_the_progress_bar_gives_the_best_so_far(tmp_path):
    terminal, its_end = pty.openpty()
    shown = bytearray()

    def read():
        if select.select([terminal], [], [], 0.05)[0]:
            with contextlib.suppress(OSError):
                shown.extend(os.read(terminal, 4096))

    line = f"gwo-scheduler solve paper --time-limit 1e6 --json {tmp_path}/plan.json".split()
    process = subprocess.Popen(line, stderr=its_end, env=os.environ | {"TERM": "xterm"})
    try:
        wait_until(lambda: b"searching, best" in shown, "the progress bar", 180, read)
        process.send_signal(signal.SIGINT)
        wait_until(lambda: process.poll() is not None, "the end", poll=read)
    finally:
        process.kill()
        process.wait()
        os.close(terminal)
        os.close(its_end)
    assert process.returncode == 0
    assert check(load_cell("paper"), load_schedule(tmp_path / "plan.json")) == []


def test_help_and_check_import_nothing_heavy():
    program = "import sys, gwo_scheduler.cli.main; gwo_scheduler.load_cell; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert "argparse" in modules
    assert not {"numba", "numpy", "matplotlib", "rclpy", "rich"}.intersection(modules)


def test_the_manual_names_every_command_and_option(capsys):
    def help_of(*words):
        with pytest.raises(SystemExit):
            main([*words, "--help"])
        return capsys.readouterr().out

    commands = re.findall(r"(?m)^    (\w+)  ", help_of())
    options = {option for name in commands for option in re.findall(r"--[\w-]+", help_of(name))}
    named = re.findall(r"`([\w-]+)", (ROOT / "docs/commands.md").read_text(encoding="utf-8"))
    assert {"solve", "--gantt"} <= {*commands, *options}
    assert {*commands, *options} - {*named} == {"--help"}
