"""Pictures, whatever Matplotlib's settings and whatever the names' letters."""

import os
import subprocess
import sys
import warnings

import matplotlib
import pytest
from matplotlib import font_manager
from matplotlib.figure import Figure

from gwo_scheduler import load_cell, save_gantt, solve
from gwo_scheduler.views.charts import fonts, gantt

HOSTILE = {
    "text.usetex": True,
    "text.parse_math": False,
    "font.size": 1e6,
    "figure.dpi": 1e6,
    "savefig.bbox": "tight",
    "savefig.pad_inches": 1e6,
    "axes.formatter.use_locale": True,
    "pdf.use14corefonts": True,
}


@pytest.fixture(scope="module")
def solved():
    cell = load_cell("paper").with_parts(["P2"])
    return cell, solve(cell, iterations=1)


def test_settings_change_no_picture_and_are_left_as_they_were(solved, tmp_path, monkeypatch):
    save_gantt(*solved, tmp_path / "usual.png")
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "yesterday")
    with matplotlib.rc_context(HOSTILE):
        save_gantt(*solved, tmp_path / "set.png")
        save_gantt(*solved, tmp_path / "set.pdf")
        assert matplotlib.rcParams["text.usetex"]
    assert (tmp_path / "set.png").read_bytes() == (tmp_path / "usual.png").read_bytes()


@pytest.mark.parametrize(
    "line",
    [
        "show paper --part P3 --plot p.png",
        "pareto paper --iterations 1 --plot p.png",
        "compare paper --seeds 1 --iterations 1 --plot p.png",
    ],
)
def test_every_command_draws_with_its_own_settings(command, tmp_path, line):
    with matplotlib.rc_context(HOSTILE):
        assert command(line)[0] == 0
    assert (tmp_path / "p.png").exists()


def test_settings_that_break_matplotlibs_import_break_no_picture(tmp_path):
    (tmp_path / "matplotlibrc").write_bytes(b"# Gr\xf6\xdfe\nfont.size: 9\n")
    program = (
        "import gwo_scheduler as g, gwo_scheduler.model.schedule as s;"
        "nothing = g.Result(g.Schedule((), ()), 'travel', s.Metrics(0, 0, 0));"
        "g.save_gantt(g.load_cell('paper'), nothing, 'p.png')"
    )
    environment = os.environ | {"MPLBACKEND": "module_that_is_gone"}
    ended = subprocess.run(
        [sys.executable, "-c", program], cwd=tmp_path, env=environment, capture_output=True
    )
    assert (ended.returncode, ended.stderr, (tmp_path / "p.png").exists()) == (0, b"", True)


def missing_glyphs(text):
    figure = Figure(figsize=(1, 1))
    figure.text(0, 0, text)
    fonts.find_fonts_for(figure)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        figure.draw_without_rendering()
    return [each for each in caught if "Glyph" in str(each.message)]


def test_a_letter_that_the_usual_font_lacks_comes_from_another(caplog):
    assert not missing_glyphs("part \N{CIRCLED LATIN CAPITAL LETTER A}")  # in Matplotlib's STIX
    assert "Install" not in caplog.text


def test_chinese_comes_from_a_font_that_matplotlib_has_not_listed_yet(monkeypatch):
    if not any("CJK" in path for path in font_manager.findSystemFonts()):
        pytest.skip("needs fonts-noto-cjk")
    own = [font for font in font_manager.fontManager.ttflist if "mpl-data" in font.fname]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", own)
    assert not missing_glyphs("铣床")


def test_with_no_font_it_says_once_which_to_install(monkeypatch, caplog):
    monkeypatch.setattr(fonts, "_installed_families", list)
    fonts._advise.cache_clear()
    assert missing_glyphs("铣床") and missing_glyphs("车床")
    (advice,) = (record for record in caplog.records if record.name == "gwo_scheduler")
    assert "fonts-noto-cjk" in advice.message


@pytest.mark.parametrize(
    ("time", "label"), [("2", "time"), ("2 min", "time (s)"), ("2 s", "time (s)")]
)
def test_the_time_axis_names_the_cells_unit(solved, tmp_path, monkeypatch, time, label):
    (tmp_path / "cell.csv").write_text(f"part,operation,machine,time\nP,cut,saw,{time}\n")
    cell, figures = load_cell(tmp_path / "cell.csv"), []
    monkeypatch.setattr(gantt, "save_figure", lambda figure, _: figures.append(figure))
    save_gantt(cell, solve(cell, iterations=1), "plan.png")
    save_gantt(*solved, "plan.png")
    assert [figure.axes[0].get_xlabel() for figure in figures] == [label, "time (s)"]
