"""The files of `demo --report`."""

from pathlib import Path

from gwo_scheduler.dispatch.events.run_history import RunHistory
from gwo_scheduler.dispatch.shop.lots import cell_of_run
from gwo_scheduler.documents.errors import listed
from gwo_scheduler.documents.files import make_folder, require_writable, write_each
from gwo_scheduler.formats.cell_robot import robot_from
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.views.report.page import save_page
from gwo_scheduler.views.report.run_json import save_run
from gwo_scheduler.views.true_track import TrueTrack

REPORT_FILES = ("report.html", "run.json", "gantt.png", "gantt-driven.png", "track.png")


def prepare_report(folder: Path) -> None:
    """Raises InputError now, rather than after the run, if the report can't be written."""
    make_folder(folder)
    for name in REPORT_FILES:
        require_writable(folder / name)


def write_report(folder: Path, cell: Cell, history: RunHistory, track: TrueTrack) -> None:
    # Matplotlib takes a second to import, which a demo without a report is spared.
    from gwo_scheduler.views.charts.gantt import draw_gantt, save_gantt
    from gwo_scheduler.views.charts.track_chart import save_track

    summary, floor = history.summary(), history.state.began.floor
    page, run_file, planned_file, driven_file, track_file = (folder / name for name in REPORT_FILES)
    cell = cell_of_run(cell, history.state)
    title = f"{cell.name}, as driven: makespan {summary.driven.metrics.makespan:.1f} s"
    if summary.unfinished:
        title = f"{cell.name}, as driven; not finished: {listed(summary.unfinished)}"
    write_each(
        lambda: save_run(summary, track, run_file),
        lambda: save_page(summary, floor, robot_from(cell.robot).radius, page),
        lambda: save_gantt(cell, summary.planned, planned_file),
        lambda: draw_gantt(cell, summary.driven, driven_file, title, summary.set_ups),
        lambda: save_track(cell, floor, summary.driven.schedule, track, track_file),
    )
