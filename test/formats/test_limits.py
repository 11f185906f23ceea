"""Past a stated limit, a file is refused quickly and clearly, under a 1 GB memory cap."""

import os
import re
import resource
import subprocess

import pytest
from formats.samples import FLOOR, ROUTING, book_of, rezipped, saved, write

from gwo_scheduler import InputError, check, load_cell, solve

MEMORY = 10**9
CPU_SECONDS = 20  # far above any case's need, and far below what an unguarded one takes

HEADER = "part,operation,machine,time\n"
YAML = "format: 1\nmachines: [m]\n"


def routing(operations, machines):
    return HEADER + "".join(f"P{n // 10},{n % 10},M{n % machines},5\n" for n in range(operations))


def part(operations, plan="", time="1"):
    lines = "".join(f"      o{n}: {{m: {time}}}\n" for n in range(operations))
    return f"parts:\n  p: &p\n    {plan}\n    operations:\n{lines}"


def any_order(numbers):
    return f"{{any_order: [{', '.join(f'o{n}' for n in numbers)}]}}"


def aliases(holder):
    """Each level names the one before nine times."""
    levels = (f"a{n}: &a{n} {holder % ', '.join([f'*a{n - 1}'] * 9)}\n" for n in range(1, 30))
    return YAML + "a0: &a0 {x: 1}\n" + "".join(levels)


def nested_table(levels):
    rows = [f"P,{n},M1,1,{'A/' * n}B\n" for n in range(levels)]
    return f"{HEADER[:-1]},alternative\n{''.join(rows)}P,last,M1,1,{'/'.join('A' * levels)}\n"


def nested_yaml(levels):
    opened = "".join(f"[o{2 * n}, {{either: [o{2 * n + 1}, " for n in range(levels))
    return YAML + part(2 * levels + 1, f"plan: {opened}o{2 * levels}{']}]' * levels}")


def nested_ipps(levels):
    arcs = "".join(f"{2 * n} ({2 * n + 1},{2 * n + 2})\n" for n in range(levels))
    nodes = "".join(f"{n} 1 1 1\n" for n in range(1, 2 * levels + 1))
    return f"1 1 {2 * levels + 1}\nout\n{arcs}info\n0 start\n{nodes}"


def workbook(change, ending="sheet1.xml"):
    return rezipped(saved(book_of(S=ROUTING)), change, ending)


def inserted(xml, before=b"</sheetData>", ending="sheet1.xml"):
    return workbook(lambda old: old.replace(before, xml + before), ending)


def with_entities(encoding):
    levels = "".join(f'<!ENTITY a{n} "{f"&a{n - 1};" * 10}">' for n in range(1, 10))
    doctype = f'<!DOCTYPE x [<!ENTITY a0 "1">{levels}]>'
    return workbook(lambda xml: (doctype + xml.decode().replace(">90<", ">&a9;<")).encode(encoding))


def long_floor(stations):
    station = "{stop: {at: [X, 90], heading: 0}, machine: {centre: [X, 99], size: [8, 8]}}"
    more = "".join(f"  S{n}: {station.replace('X', str(10 * n))}\n" for n in range(stations))
    return FLOOR.replace("[100, 60]", "[90000, 200]").replace("stations:\n", f"stations:\n{more}")


CASES = {
    "bytes": (lambda: "x" * 20_000_001, "larger than the limit of 20 MB"),
    "lines": (lambda: HEADER + "\n" * 19_000_000, "more than 1,000,000 lines"),
    "table cells": (lambda: HEADER + "," * 2_000_001, "more than 2,000,000 cells"),
    "table rows": (lambda: HEADER + "a\n" * 200_001, "more than 200,000 rows"),
    "table operations": (lambda: routing(20_001, 9), ":20002: .*at most 20,000 operations"),
    "table machines": (lambda: routing(1001, 1001), ":1002: .*at most 1,000 machines"),
    "table nesting": (lambda: nested_table(51), "nested more than 50 levels"),
    "table ways": (
        lambda: (
            f"{HEADER[:-1]},tads\n"
            + "".join(f"P,{n},M,1,{' '.join(map(str, range(1000)))}\n" for n in range(501))
        ),
        "at most 500,000 ways",
    ),
    "yaml operations": (lambda: YAML + part(20_001), "at most 20,000 operations"),
    "yaml machines": (
        lambda: f"format: 1\nmachines: {list(range(1001))}\nparts: {{}}",
        "1 to 1,000 machines",
    ),
    "yaml precedences": (
        lambda: (
            YAML + part(4000, f"plan: [{any_order(range(2000))}, {any_order(range(2000, 4000))}]")
        ),
        "at most 1,000,000 precedences",
    ),
    "yaml set-ups": (
        lambda: (
            f"{YAML}setup_time: 1\n"
            + part(1).replace("{m: 1}", f"[{{times: {{m: 1}}, tads: {list(range(2001))}}}]")
        ),
        "at most 2,000 pairs of a tool and a TAD",
    ),
    "yaml nesting": (lambda: YAML + "parts:\n" + "- " * 1_000_000, "nested more than 160 levels"),
    "yaml entries": (lambda: YAML + f"parts: [{'a,' * 2_000_001}]", "more than 2,000,000 entries"),
    "yaml aliases": (lambda: aliases("[%s]"), "2,000,000 entries, with aliases written out"),
    "yaml merges": (lambda: aliases("{<<: [%s]}"), "2,000,000 entries, with aliases written out"),
    "yaml aliases of a part": (
        lambda: YAML + part(1000) + "".join(f"  p{n}: *p\n" for n in range(400)),
        "at most 20,000 operations",
    ),
    "yaml aliases of a long text": (
        lambda: f"{YAML}setup_time: &t {'0' * 1_000_000}\n{part(10_000, time='*t')}",
        "with aliases written out",
    ),
    "xlsx bytes": (lambda: inserted(b" " * 50_000_001), "unpacks to more than the limit of 50 MB"),
    "xlsx cells": (lambda: inserted(b"<row>%s</row>" % (b"<c/>" * 1_200_001)), "too many cells"),
    "xlsx empty cells": (
        lambda: inserted(
            b"".join(b'<row r="%d"><c r="XFD%d"/></row>' % (n, n) for n in range(9, 999))
        ),
        "more than 2,000,000 cells",
    ),
    "xlsx empty rows": (lambda: inserted(b'<row r="2000000000"/>'), "more than 200,000 rows"),
    "xlsx styles": (
        lambda: inserted(b"<xf/>" * 300_001, b"</cellXfs>", "styles.xml"),
        "too many cells, styles or sheets",
    ),
    "xlsx sheets": (
        lambda: inserted(b'<sheet name="s" sheetId="2"/>' * 500, b"</sheets>", "workbook.xml"),
        "too many cells, styles or sheets",
    ),
    "xlsx long tag": (lambda: inserted(b"<row %s/>" % (b" " * 40_000_000)), "an overlong entry"),
    "xlsx entities": (lambda: with_entities("utf-8"), "defines XML entities"),
    "xlsx entities in utf-16": (lambda: with_entities("utf-16"), "defines XML entities"),
    "job shop machines": (lambda: "1 1001\n0 5\n", "machines must be from 1 to 1,000"),
    "job shop operations": (
        lambda: "10001 2 1\n" + "2 1 1 5 1 2 5\n" * 10_001,
        "at most 20,000 operations",
    ),
    "job shop line": (lambda: "1 " * 3_000_000, "more than 2,000,000 numbers"),
    "ipps nesting": (lambda: nested_ipps(51), "nested more than 50 levels"),
    "floor corners": (lambda: long_floor(2500), "at most 10,000 corners"),
    "travel stations": (lambda: "1,2\n" * 1002, "at most 1,000 machines"),
    "schedule entries": (lambda: "[" + "{}," * 1_000_000 + "{}]", "more than 2,000,000 entries"),
    "schedule nesting": (lambda: "[" * 1_000_000, "nested too deeply"),
}
COMMANDS = {"travel": "validate paper --travel", "schedule": "check paper"}


def cap():
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))


def run_capped(*words):
    # OpenBLAS reserves address space for each core.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    line = ["gwo-scheduler", *words]
    return subprocess.run(line, preexec_fn=cap, env=environment, capture_output=True, text=True)


@pytest.mark.parametrize("case", CASES)
def test_past_a_limit_a_file_is_refused(tmp_path, case):
    content, message = CASES[case]
    path = write(tmp_path / "file", content())
    done = run_capped(*COMMANDS.get(case.split()[0], "validate").split(), path)
    path.unlink()
    assert done.returncode == 2, done.stderr
    assert re.match(f"error: {re.escape(str(path))}.*{message}", done.stderr)


def test_an_endless_file_is_refused():
    assert "larger than the limit" in run_capped("validate", "/dev/zero").stderr


def test_a_cell_at_the_limits_is_read_under_the_cap(tmp_path):
    names = [f"M{n}" for n in range(1000)]
    matrix = f"from,{','.join(names)}\n" + "".join(f"{name}{',7' * 1000}\n" for name in names)
    cell = write(tmp_path / "routing.csv", routing(20_000, 1000))
    done = run_capped("validate", cell, "--travel", write(tmp_path / "travel.csv", matrix))
    assert "20000 operations in 2000 parts, 1000 machines" in done.stdout, done.stderr


@pytest.mark.parametrize("nested", [nested_table, nested_yaml, nested_ipps])
def test_choices_nested_to_the_limit_are_solved(tmp_path, nested):
    cell = load_cell(write(tmp_path / "file", nested(50)))
    assert check(cell, solve(cell, iterations=1).schedule) == []


def test_a_floor_gives_the_times_of_only_so_many_stations(tmp_path):
    write(tmp_path / "floor.yaml", long_floor(101))
    machines = ", ".join(f"S{n}" for n in range(101))
    cell = f"format: 1\nfloor: floor.yaml\nmachines: [{machines}]\n{part(1).replace('m:', 'S0:')}"
    with pytest.raises(InputError, match=r"cell.yaml:2: floor: .*at most 100 stations; list them"):
        load_cell(write(tmp_path / "cell.yaml", cell))
