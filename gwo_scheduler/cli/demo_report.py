"""The files of `demo --report`."""

from dataclasses import replace
from pathlib import Path

from gwo_scheduler.dispatch.job import Outcome
from gwo_scheduler.dispatch.recording import Recording
from gwo_scheduler.formats.run_json import save_run
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.schedule import Schedule
from khepera_driver.documents.errors import InputError
from khepera_driver.documents.files import require_writable
from khepera_driver.navigation.floor import Floor

REPORT_FILES = ("run.json", "gantt.png", "gantt-driven.png", "track.png")


def prepare_report(folder: Path) -> None:
    """Raises InputError now, rather than after the run, if the report can't be written."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: can't be made a folder: {error.strerror}") from None
    for name in REPORT_FILES:
        require_writable(folder / name)


def write_report(
    folder: Path, cell: Cell, floor: Floor, outcome: Outcome, recording: Recording
) -> None:
    # Matplotlib takes a second to import, which a demo without a report is spared.
    from gwo_scheduler.plots.gantt import save_gantt
    from gwo_scheduler.plots.track import save_track

    planned, driven = outcome.planned, outcome.driven
    assert planned and driven
    run_file, planned_file, driven_file, track_file = (folder / name for name in REPORT_FILES)
    save_run(outcome, recording, run_file)
    cell = _with_parts_of(planned.schedule, cell)
    save_gantt(cell, planned, planned_file)
    title = f"{cell.name}, as driven: makespan {driven.metrics.makespan:.1f} s"
    save_gantt(cell, driven, driven_file, title=title)
    save_track(cell, floor, planned.schedule, recording, track_file)


def _with_parts_of(plan: Schedule, cell: Cell) -> Cell:
    """Another program's goal may have asked for copies, such as P1#2."""
    known = {part.name: part for part in cell.parts}
    copies = sorted({entry.part for entry in plan.operations} - known.keys())
    added = (replace(known[name.rpartition("#")[0]], name=name) for name in copies)
    return replace(cell, parts=(*cell.parts, *added))
