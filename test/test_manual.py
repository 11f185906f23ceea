"""The examples in the README and the manual, run from their Markdown, and those of `init`.

A block is a file, Python, commands (`sh`, or indented), or `text` that the last command printed.
"""

import argparse
import os
import re
import shlex
import sys
import textwrap
from dataclasses import dataclass

import pytest
from dispatch.virtual_run import start_cell

from gwo_scheduler import load_cell
from gwo_scheduler.cli import demo
from gwo_scheduler.cli.main import main
from gwo_scheduler.ros.demo.printing import summarise
from gwo_scheduler.ros.demo.report_files import prepare_report, write_report
from gwo_scheduler.views.true_track import TrueTrack
from support import ROOT

NOT_RUN = re.compile(
    r"""
    (colcon|ros2|rosdep|source|sudo)\b    # need a ROS install
    | (git|cd|pip|pipx|python3?\ -m\ (pip|venv))\b  # fetch and install
    | khepera\b                           # needs a robot
    | (pytest|\.ci/run)\b
    | gwo-scheduler\ demo$                # ros/test_demo.py runs it
    """,
    re.VERBOSE,
)
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$|(?<=\n\n)((?: {4}[^\n]*\n)+)", re.MULTILINE | re.DOTALL)


@dataclass
class Block:
    language: str
    text: str
    file: str | None  # if the text before it ends in a file's name and a colon


def blocks_of(page):
    markdown = (ROOT / page).read_text(encoding="utf-8")
    for match in BLOCK.finditer(markdown):
        named = re.search(r"`([\w.-]+\.(?:csv|yaml))`:\s*\Z", markdown[: match.start()])
        text = textwrap.dedent(match[2] or match[3])
        yield Block(match[1] or "sh", text, named and named[1])


def commands_in(script):
    for line in script.replace("\\\n", " ").splitlines():
        for command in line.split("&&"):
            words = shlex.split(command, comments=True)
            words = words[1:] if words[:1] == ["scripts/run"] else words
            if words and not NOT_RUN.match(" ".join(words)):
                assert words[0] == "gwo-scheduler", f"is {line!r} to be run? See NOT_RUN"
                yield words


class User:
    """Starts in an empty folder."""

    def __init__(self, processes, capsys):
        self._capsys = capsys
        self.processes, self.folder = processes, processes.folder / "user"
        self.folder.mkdir()

    def run(self, *words):
        if words[0] == "gwo-scheduler" and words[1] != "demo":  # spares loading the libraries
            if words[1] in ("solve", "pareto", "compare") and "--iterations" not in words:
                words = (*words, "--iterations", "3")  # enough for the examples' small cells
            status, output = main(words[1:]), "".join(self._capsys.readouterr())
            assert status == 0, f"{shlex.join(words)} failed:\n{output}"
            return output
        # Without a domain, the demo picks one of its own.
        environment = {key: value for key, value in os.environ.items() if key != "ROS_DOMAIN_ID"}
        environment["TMPDIR"] = str(self.processes.folder)
        process = self.processes.start(*words, cwd=self.folder, env=environment)
        assert process.wait(600) == 0, f"{shlex.join(words)} failed"
        return process.output

    def follow(self, page):
        outputs = []
        for block in blocks_of(page):
            if block.file:
                (self.folder / block.file).write_text(block.text, encoding="utf-8")
            elif block.language == "python":
                outputs.append(self.run(sys.executable, "-c", block.text))
            elif block.language == "text":
                assert [line for line in block.text.splitlines() if line not in outputs[-1]] == []
            else:
                assert block.language == "sh", f"{page} names no file for:\n{block.text}"
                outputs += [self.run(*words) for words in commands_in(block.text)]
        assert outputs, f"found no example in {page}"


class VirtualUser(User):
    """Runs the demo's cell and orders in virtual time and with no ROS, as its run is long."""

    def run(self, *words):
        if words[1] != "demo":
            return super().run(*words)
        demo.add_arguments(parser := argparse.ArgumentParser())
        given = parser.parse_args(words[2:])
        run = start_cell(self.folder, str(self.folder / given.cell), orders=given.order)
        run.finish()
        history, track = run.run.history, TrueTrack((), (), 0)
        assert history.summary().success
        summarise(history.summary(), track)
        if given.report:
            prepare_report(given.report)
            write_report(given.report, load_cell(given.cell), history, track)
        return self._capsys.readouterr().out


@pytest.fixture
def user(request, processes, capsys, monkeypatch):
    user = getattr(request, "param", User)(processes, capsys)
    monkeypatch.chdir(user.folder)
    return user


@pytest.mark.parametrize(
    "page", ["README.md", "docs/tables.md", "docs/cells.md", "docs/rules.md", "docs/commands.md"]
)
def test_a_pages_examples_run(user, page):
    user.follow(page)


@pytest.mark.parametrize(
    ("page", "user"),
    [("docs/tutorial.md", VirtualUser), ("docs/your-cell.md", User)],
    indirect=["user"],
)
def test_a_tutorial_leads_from_tables_to_a_run(user, page):
    user.follow(page)
    tutorial = (ROOT / page).read_text(encoding="utf-8")
    named = re.findall(r"`([\w/.-]+\.(?:png|xlsx|html))`", tutorial)
    assert len(named) >= 3
    assert [name for name in named if not (user.folder / name).is_file()] == []


@pytest.mark.parametrize("user", [VirtualUser], indirect=True)
def test_the_commands_that_init_suggests_run(user):
    """docs/your-cell.md drives the same cell over ROS."""
    _, suggested = user.run("gwo-scheduler", "init", "my cell").split("\n", 1)
    commands = list(commands_in(suggested))
    assert [words[1] for words in commands] == ["validate", "show", "solve", "demo"]
    for words in commands:
        user.run(*words)
