"""Whether a log's last run can be taken up again. Each refusal is an InputError."""

from pathlib import Path

from gwo_scheduler.dispatch.events.run_history import RunHistory
from gwo_scheduler.dispatch.events.run_log import RunLog
from gwo_scheduler.dispatch.run import Run
from gwo_scheduler.documents.errors import InputError
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.plannable import plannable


def resumable_run(log: RunLog | None, path: Path, cell: Cell) -> RunHistory:
    if log is None or not log.last_run:
        raise _refusal(path, "it holds no run")
    history = RunHistory(log.last_run, log.append)
    state = history.state
    if state.ending and state.ending.success:
        raise _refusal(path, "its last run is finished")
    is_same = (set(state.began.machines), state.began.depot) == (set(cell.machines), cell.depot)
    products = {*cell.catalogue, *(part.product for part in cell.parts)}
    if not is_same or not set(state.originals.values()) <= products:
        raise _refusal(path, "its last run had other machines or parts than this cell")
    return history


def require_same_cell(run: Run, path: Path) -> None:
    """The logged work must still fit the cell's operations and times."""
    try:
        plannable(run.cell)
    except InputError as cause:
        raise _refusal(path, f"the cell has changed: {cause}") from None
    if faults := run.faults():
        raise _refusal(path, f"the cell has changed: {faults[0]}")


def _refusal(path: Path, reason: str) -> InputError:
    return InputError(f"{path}: can't be resumed: {reason}")
