"""The run log on disk: torn, damaged, foreign or old, and `gwo-scheduler report` on it."""

import json
from pathlib import Path

import pytest
from dispatch.virtual_run import bundled, carry, start_cell
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.live.trials import judge
from gwo_scheduler import InputError
from gwo_scheduler.cli.main import main
from gwo_scheduler.dispatch import events as ev
from gwo_scheduler.dispatch.events.run_log import RunLog, read_runs
from gwo_scheduler.views.report.page import save_page
from khepera_driver.size_and_limits import KHEPERA
from support import disk_full_after

# As format 1 was released. It must open in every later version, so it is never written anew.
FORMAT_1 = Path(__file__).with_name("format-1.jsonl")
LINES = FORMAT_1.read_bytes().splitlines(keepends=True)


@pytest.fixture
def log(tmp_path):
    return tmp_path / "run.jsonl"


def test_a_log_of_format_1_opens_whole():
    (history,) = read_runs(FORMAT_1)
    assert len(history.events) == len(LINES)
    later = {ev.SetUpStarted}
    assert {type(event) for event in history.events} == set(ev.Event.__subclasses__()) - later
    summary = history.summary()
    assert (summary.success, list(summary.parts)) == (True, ["P3", "P3#2"])
    assert len(summary.driven.schedule.operations) == 4


@pytest.mark.parametrize(
    "resaved",
    [
        lambda data: data.replace(b"\n", b"\r\n"),
        lambda data: b"\xef\xbb\xbf" + data,
        lambda data: data.replace(b"\n", b"\n\n"),
        lambda data: data + b"\0" * 100,
    ],
    ids=["crlf", "bom", "empty lines", "zeros after a power cut"],
)
def test_a_resaved_log_reads_the_same(log, resaved):
    log.write_bytes(resaved(b"".join(LINES)))
    assert read_runs(log)[0].events == read_runs(FORMAT_1)[0].events


@given(cut=st.integers(0, FORMAT_1.stat().st_size))
def test_a_torn_last_line_is_dropped_and_the_rest_kept(tmp_path_factory, cut):
    log, kept = tmp_path_factory.getbasetemp() / "torn.jsonl", b"".join(LINES)[:cut]
    log.write_bytes(kept)
    opened = RunLog(log)
    assert (len(opened.last_run), log.read_bytes()) == (kept.count(b"\n"), kept)
    opened.append(read_runs(FORMAT_1)[0].events[0])
    opened.close()
    assert log.read_bytes().splitlines(keepends=True)[:-1] == LINES[: kept.count(b"\n")]
    assert len(read_runs(log)[-1].events) == 1


def test_a_run_goes_on_from_a_torn_line(tmp_path):
    run = start_cell(tmp_path)
    run.run_until(lambda: run.state.completed)
    carry(run)
    with run.log.open("ab") as stream:
        stream.write(b'{"event": "operation_do')
    run.kill(20)
    assert run.dispatcher.was_cut_short()
    run.resume()
    assert run.finish().success
    assert judge(bundled("lab")[0], run.log, ()).faults == []
    with pytest.raises(InputError, match="its last run is finished"):
        run.resume()


def test_a_full_disk_stops_the_robot_and_the_run_can_be_resumed(tmp_path):
    run = start_cell(tmp_path)
    carry(run)
    with disk_full_after(run.log.stat().st_size + 10):
        outcome = run.finish()
    assert outcome.message == f"{run.log}: can't be written: File too large"
    assert not run.robot.has_route
    run.resume()
    assert run.finish().success
    assert judge(bundled("lab")[0], run.log, ()).faults == []


def without(name):
    first = next(n for n, line in enumerate(LINES) if json.loads(line)["event"] == name)
    return LINES[:first] + LINES[first + 1 :]


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ([b"part,machine"], ":1: this is not a run log"),
        ([b'{"format": 1}\n'], ":1: this is not a run log"),
        ([LINES[0].replace(b'"format": 1', b'"format": 2')], ":1: .* needs a newer version"),
        ([*LINES[:3], b"{oops\n", *LINES[3:]], ":4: the line is damaged"),
        ([LINES[0], b'{"event": "lunch"}\n'], ":2: unknown event 'lunch'"),
        ([LINES[0], b'{"event": "paused", "time": NaN}\n'], ":2: time must be a number"),
        ([LINES[0].replace(b'"M1", ', b""), *LINES[1:]], r":\d+: 'M1' is not a machine"),
        (without("operation_started"), r":\d+: operation_\w+ can't follow the lines before it"),
    ],
)
def test_a_file_that_is_no_sound_log_is_refused_and_left_alone(log, lines, cause):
    log.write_bytes(b"".join(lines))
    with pytest.raises(InputError, match=f"run.jsonl{cause}"):
        RunLog(log)
    assert log.read_bytes() == b"".join(lines)


def test_two_schedulers_cannot_share_a_log(log):
    first = RunLog(log)
    with pytest.raises(InputError, match="another scheduler is writing"):
        RunLog(log)
    first.close()
    RunLog(log).close()


def leaves(value):
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from leaves(value[key])


@given(st.data())
def test_an_edited_log_is_shown_or_refused(tmp_path_factory, data):
    events = [json.loads(line) for line in LINES if b"robot_seen" not in line]
    places = list(leaves(data.draw(st.sampled_from([events, events[0], events[0]["floor"]]))))
    holder, key = data.draw(st.sampled_from(places))
    holder[key] = data.draw(st.sampled_from([None, "", "M1", "P3", 0, -1, 1e308, [], {}]))
    log = tmp_path_factory.getbasetemp() / "edited.jsonl"
    log.write_text("".join(json.dumps(event) + "\n" for event in events))
    try:
        (history,) = read_runs(log)
    except InputError as error:
        assert str(error).startswith(f"{log}:")
    else:
        save_page(
            history.summary(), history.state.began.floor, KHEPERA.radius, log.with_suffix(".html")
        )
        assert "</html>" in log.with_suffix(".html").read_text()


def test_report_writes_the_page_of_any_run_of_a_log(log, capsys):
    log.write_bytes(b"".join(LINES + LINES[:20]))
    page = log.with_suffix(".html")
    assert main(["report", str(log), str(page)]) == 0
    assert "the run has not ended" in page.read_text()
    assert main(["report", str(log), str(page), "--run", "1"]) == 0
    assert "every part is finished" in page.read_text()
    assert main(["report", str(log), str(page), "--run", "3"]) == 2
    assert "has no such run; it holds 2" in capsys.readouterr().err
    assert main(["report", str(log), str(log)]) == 2
    assert len(read_runs(log)) == 2
