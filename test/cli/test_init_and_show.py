"""`gwo-scheduler init` and `show`."""

import re
from itertools import combinations, product
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import pytest
from hypothesis import given

from gwo_scheduler import load_cell
from gwo_scheduler.cli.main import main
from gwo_scheduler.views.charts.process_network_layout import Layout
from shops import parts


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    return lambda *words: (main(words), *capsys.readouterr())


@pytest.fixture
def drawn(command):
    """The texts in the picture."""

    def drawn(*words):
        with matplotlib.rc_context({"svg.fonttype": "none"}):
            assert command("show", *words, "--plot", "out.svg")[0] == 0
        texts = ElementTree.parse("out.svg").iterfind(".//{*}text")
        return [" ".join(text.text.split()) for text in texts]

    return drawn


def test_init_writes_a_cell_and_says_what_to_do_next(command):
    status, out, _ = command("init", "my lab/new")
    assert status == 0
    assert "gwo-scheduler demo --cell 'my lab/new/cell.yaml'" in out
    assert load_cell("my lab/new/cell.yaml").transport.time("store", "saw") > 0


def test_the_settings_that_the_template_comments_out_are_valid_and_the_defaults(command):
    command("init")
    cell, usual = Path("cell.yaml"), load_cell("cell.yaml")
    cell.write_text(re.sub(r"(?m)^# (?=\w+: )", "", cell.read_text()))
    assert load_cell(cell) == usual
    cell.write_text(re.sub(r"(?m)^# (?= *\w+:)", "", cell.read_text()))
    assert load_cell(cell).transport.time("saw", "mill") == 9


@pytest.mark.parametrize("name", ["cell.yaml", "floor.yaml"])
def test_init_never_overwrites(command, name):
    Path(name).write_text("mine")
    status, _, err = command("init")
    assert (status, f"{name}: exists already" in err) == (2, True)
    assert {path.name: path.read_text() for path in Path().iterdir()} == {name: "mine"}
    assert "can't be made a folder" in command("init", name)[2]


def test_show_names_the_picture_after_the_cell(command):
    assert command("show", "lab")[:2] == (0, "Wrote lab-overview.png.\n")
    assert Path("lab-overview.png").read_bytes().startswith(b"\x89PNG")


def test_show_draws_networks_and_floor_or_a_floor_alone(command, drawn):
    command("init")
    floor = {"store", "saw", "lathe", "mill", "home", "Floor, 0.8 × 0.6 m"}
    networks = {"shaft", "bush, from time 15", "keyway", "mill 9", "lathe 10–15", "OR"}
    assert floor | networks <= set(drawn("cell.yaml"))
    assert (floor | networks) & set(drawn("floor.yaml")) == floor


def test_show_draws_a_floor_with_a_closed_aisle_but_not_a_misspelt_one(command):
    command("init")
    floor = Path("floor.yaml")
    floor.write_text(floor.read_text().replace("size: [50, 50]", "size: [560, 50]"))
    floor.write_text(floor.read_text().replace("centre: [420, 310]", "centre: [420, 205]"))
    status, out, err = command("show", "floor.yaml")
    assert (status, out) == (0, "Wrote floor-overview.png.\n")
    assert "stations.lathe" in err
    floor.write_text(floor.read_text().replace("heading: 90", "haeding: 90"))
    status, _, err = command("show", "floor.yaml")
    assert (status, "haeding" in err) == (2, True)


def test_show_draws_a_routing_table(drawn):
    Path("routing.csv").write_text("part;operation;machine;time\ngear;hob;Fräse;2,5\n", "utf-8")
    assert {"gear", "hob", "Fräse 2.5"} <= set(drawn("routing.csv"))


def test_show_keeps_names_as_text_and_does_without_a_missing_floor(command, drawn):
    Path("odd.yaml").write_text(
        "format: 1\nname: $\\bad{$\nmachines: [$m$]\nfloor: gone.yaml\n"
        "travel: {to: [$m$], from: {$m$: [0]}}\n"
        "parts: {<b>&$x$: {plan: [a, {either: [$o$, []]}],"
        " operations: {a: {$m$: 1}, $o$: {$m$: 2}}}}"
    )
    assert {"$\\bad{$", "<b>&$x$", "$o$", "$m$ 2", "nothing"} <= set(drawn("odd.yaml"))
    assert "gone.yaml" in command("show", "odd.yaml")[2]


def test_show_says_which_parts_it_left_out(command, drawn):
    Path("shop.txt").write_text("3 2 1\n1 1 1 5\n401" + " 1 2 3" * 401 + "\n1 1 1 7\n")
    note = "Left out for lack of room: 1 of 3 parts (J2)."
    assert {"J1", "J3", note} <= set(drawn("shop.txt"))
    assert note in command("show", "shop.txt")[1]
    assert {"J1", "J3", note} & set(drawn("shop.txt", "--part", "J3")) == {"J3"}
    assert "did you mean 'J3'" in command("show", "shop.txt", "--part", "J33")[2]


@given(parts("P", ("M1", "M2"), 9))
def test_a_network_shows_just_its_precedences_and_no_box_hides_another(part):
    names = [operation.name for operation in part.operations]
    layout = Layout(part, {name: 20.0 + 7 * int(name) for name in names})

    def closure(pairs):
        pairs = set(pairs)
        for middle in names:
            pairs |= {
                (a, b) for a, b in product(names, names) if {(a, middle), (middle, b)} <= pairs
            }
        return pairs

    shown = [pair for a, b in layout.arrows() for pair in product(a.operations, b.operations)]
    assert closure(shown) == closure(part.precedences)
    boxes = [block for block in layout.root.every_block() if not block.lanes]
    assert sorted(box.operations[0] for box in boxes) == sorted(names)
    for upper, lower in combinations(sorted(boxes, key=lambda box: box.top), 2):
        assert upper.column != lower.column or upper.top + upper.height < lower.top
