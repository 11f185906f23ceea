"""Damaged files give a located InputError, or a cell that solves. Nothing else may come of them.

The damage is seeded. FUZZ_ROUNDS in the environment sets how many files each reader gets.
"""

import os
import random
import re
from collections import Counter

import pytest
from formats.edits import as_list, labelled, semicolons
from formats.forms import CLEAN, STATIONS
from formats.samples import (
    FLEXIBLE,
    MATRIX,
    ROUTING,
    TRAVEL,
    book_of,
    rezipped,
    saved,
    write,
)

from gwo_scheduler import InputError, check, load_cell, load_schedule, solve
from gwo_scheduler.documents.bundled import config_folder

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "200"))

NETWORK = """part,op,machine,minutes,after,alternative,release
P,cut,Säge,1.5,,,2
P,bore,Fräse,0:02:00,cut,A,
P,pilot,drill,1,cut,B,
P,ream,drill,3,"pilot, cut",B/x,
P,hone,Säge,3,pilot,B/y,
"""
SETTINGS = """format: 1
machines: [Säge, Fräse, drill]
parts: routing.csv
travel: travel.csv
robots: 2
tool_change_time: 1
setup_time: 2
loading_time: 0.5
robot: {gripper: true, clearance: 0.03}
objective: loaded
"""
TEMPLATE = re.sub(
    r"(?m)^# (?= *\w+:)|#.*|^floor.*", "", (config_folder() / "templates/cell.yaml").read_text()
)
SAMPLES = {
    **{kind: [text] for kind, text in CLEAN.items()},
    "cell": [CLEAN["cell"], SETTINGS, TEMPLATE],
    "routing": [ROUTING, semicolons(ROUTING), NETWORK],
    "travel": [TRAVEL, TRAVEL.replace(",", " "), as_list(lambda i, j: i < j)(TRAVEL)],
    "matrix": [MATRIX, labelled(STATIONS)(MATRIX), "1\n2 4\n3 5 6"],
    "workbook": [saved(book_of(routing=ROUTING, travel=TRAVEL))],
}
WORDS = [
    *("0", "1", "2", "-1", "1.5", "1,234", "1e-9", "1e7", "1e999", "nan", "0:01:30", "1:30"),
    *("²", "٣", "-", "x", "~", "[]", "{}", "null", "true", "&a", "*a", "<<", "LU"),
    *"\"'#,;:|\t\n\r []{}()=/\\\0\x1a\x85\u2028\ufeffßİ",
    *("", "9" * 5000, "2 min", "sep=;\n", "#N/A", "total", "\\ud800", '"\\0"', "!!set ", "? "),
]


def damaged_text(text, chance):
    pieces = re.findall(r"[\w.]+|\W", text) if chance.random() < 0.7 else text.splitlines(True)
    for _ in range(chance.choice([1, 1, 2, 4])):
        at, other = chance.randrange(len(pieces)), chance.choice(pieces)
        word = chance.choice([other, chance.choice(WORDS)])
        pieces[at] = chance.choice(["", word, word, word + pieces[at]])
    return "".join(pieces)


def damaged(sample, chance):
    if isinstance(sample, bytes):
        ending = chance.choice(
            ["sheet1.xml", "sheet2.xml", "Strings.xml", "book.xml", "styles.xml"]
        )
        data = rezipped(sample, lambda xml: damaged_text(xml.decode(), chance).encode(), ending)
    else:
        encoding = chance.choice(["utf-8"] * 8 + ["utf-16", "cp1252"])
        data = damaged_text(sample, chance).encode(encoding, "replace")
    at, roll = chance.randrange(len(data) + 1), chance.random()
    if roll < 0.05:
        return data[:at]
    return data[:at] + chance.randbytes(1) + data[at + 1 :] if roll < 0.1 else data


def read_and_solve(kind, path):
    if kind == "schedule":
        check(
            load_cell(path.with_name("routing.csv"), travel=path.with_name("travel.csv")),
            load_schedule(path),
        )
        return
    owners = {"travel": "routing.csv", "matrix": "shop"}
    if kind in owners:
        cell = load_cell(path.with_name(owners[kind]), travel=path)
    else:
        cell = load_cell(path.with_name("on-floor.yaml") if kind == "floor" else path)
    assert check(cell, solve(cell, iterations=1, population=3, threads=1).schedule) == []


@pytest.mark.parametrize("kind", SAMPLES)
def test_a_damaged_file_is_refused_or_solved(tmp_path, kind):
    write(tmp_path / "routing.csv", ROUTING)
    write(tmp_path / "travel.csv", TRAVEL)
    write(tmp_path / "shop", FLEXIBLE)
    write(tmp_path / "on-floor.yaml", "format: 1\nparts: routing.csv\nfloor: file\n")
    outcomes = Counter()
    for seed in range(ROUNDS):
        chance = random.Random(f"{kind} {seed}")
        content = damaged(chance.choice(SAMPLES[kind]), chance)
        try:
            read_and_solve(kind, write(tmp_path / "file", content))
            outcomes["read"] += 1
        except InputError as error:
            assert error.faults and all(str(tmp_path) in fault for fault in error.faults), content
            outcomes["refused"] += 1
        except Exception as error:
            raise AssertionError(content) from error
    assert min(outcomes["read"], outcomes["refused"]) > ROUNDS / 50
