"""The files of `demo --report`."""

from pathlib import Path

from gwo_scheduler.cli.outputs import make_folder
from gwo_scheduler.dispatch.journal import Journal
from gwo_scheduler.dispatch.recording import Recording
from gwo_scheduler.formats.run_json import save_run
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.plots.page import save_page
from khepera_driver.documents.errors import listed
from khepera_driver.documents.files import require_writable

REPORT_FILES = ("report.html", "run.json", "gantt.png", "gantt-driven.png", "track.png")


def prepare_report(folder: Path) -> None:
    """Raises InputError now, rather than after the run, if the report can't be written."""
    make_folder(folder)
    for name in REPORT_FILES:
        require_writable(folder / name)


def write_report(folder: Path, cell: Cell, journal: Journal, recording: Recording) -> None:
    # Matplotlib takes a second to import, which a demo without a report is spared.
    from gwo_scheduler.plots.gantt import save_gantt
    from gwo_scheduler.plots.track import save_track

    story, floor = journal.story(), journal.state.began.floor
    page, run_file, planned_file, driven_file, track_file = (folder / name for name in REPORT_FILES)
    save_run(story, recording, run_file)
    save_page(story, floor, page)
    cell = cell.with_parts(journal.state.originals.values())
    save_gantt(cell, story.planned, planned_file)
    title = f"{cell.name}, as driven: makespan {story.driven.metrics.makespan:.1f} s"
    if story.unfinished:
        title = f"{cell.name}, as driven; not finished: {listed(story.unfinished)}"
    save_gantt(cell, story.driven, driven_file, title=title)
    save_track(cell, floor, story.driven.schedule, recording, track_file)
