"""Turns requests into jobs, and keeps the log of their runs."""

import secrets
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from gwo_scheduler.dispatch import events as ev
from gwo_scheduler.dispatch.job import Job
from gwo_scheduler.dispatch.journal import Journal
from gwo_scheduler.dispatch.options import Options
from gwo_scheduler.dispatch.planning import Searches
from gwo_scheduler.dispatch.robot import Robot
from gwo_scheduler.dispatch.run import Run
from gwo_scheduler.dispatch.supervisor import Supervisor
from gwo_scheduler.dispatch.visits import require_drivable
from gwo_scheduler.formats.run_log import RunLog
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.schedule import Result
from gwo_scheduler.plots.page import save_page
from gwo_scheduler.search.settings import Settings
from khepera_driver.documents.errors import InputError
from khepera_driver.navigation.floor import Floor


class Office:
    def __init__(
        self,
        cell: Cell,
        floor: Floor | None,
        robot: Robot,
        searches: Searches,
        options: Options,
        log_path: Path,
        run_type: type[Run] = Run,
    ) -> None:
        """Raises InputError for a log that exists and can't be used. A new one waits for a run."""
        self.log_path = log_path
        self._cell, self._floor, self._robot = cell, floor, robot
        self._searches, self._options, self._run_type = searches, options, run_type
        self._log = RunLog(log_path) if log_path.exists() else None

    def was_cut_short(self) -> bool:
        """Whether the log's last run has no ending, as when its scheduler was killed."""
        history = self._log.last_run if self._log else []
        return bool(history) and not isinstance(history[-1], ev.Ended)

    def order(self, parts: Sequence[str], settings: Settings, *, plan_only: bool = False) -> Job:
        """With no `parts`, it makes the cell's own. Raises ValueError with a reason to refuse."""
        originals = list(parts) or [part.name for part in self._cell.parts]
        cell, begin = self._cell.with_parts(originals), None
        if not plan_only:
            floor = require_drivable(cell, self._floor)
            self._opened_log()
            names = dict(zip((part.name for part in cell.parts), originals, strict=True))
            begin = partial(self._begin, floor, names, settings.seed)
        return Job(self._searches.start(cell, settings), begin)

    def resume(self) -> Job:
        """Raises InputError with a reason to refuse."""
        floor, cell = require_drivable(self._cell, self._floor), self._cell
        refusal = f"{self.log_path}: can't be resumed"
        if self._log is None or not self._log.last_run:
            raise InputError(f"{refusal}: it holds no run")
        journal = Journal(self._log.last_run, self._log.append)
        state = journal.state
        if state.ending and state.ending.success:
            raise InputError(f"{refusal}: its last run is finished")
        is_same = (set(state.began.machines), state.began.depot) == (set(cell.machines), cell.depot)
        if not is_same or not set(state.originals.values()) <= {part.name for part in cell.parts}:
            raise InputError(f"{refusal}: its last run had other machines or parts than this cell")
        supervisor = self._supervise(journal, floor, is_restart=True)
        if faults := supervisor.run.faults():
            raise InputError(f"{refusal}: the cell has changed: {faults[0]}")
        return Job.resuming(supervisor)

    def write_page(self, run: Run) -> Path:
        """Beside the log, and numbered like the run in it. Raises InputError."""
        log = self._opened_log()
        page = log.path.with_name(f"{log.path.stem}-{log.runs}.html")
        save_page(run.journal.story(), run.state.began.floor, page)
        return page

    def close(self) -> None:
        if self._log:
            self._log.close()

    def _opened_log(self) -> RunLog:
        self._log = self._log or RunLog(self.log_path)
        return self._log

    def _begin(self, floor: Floor, parts: dict[str, str], seed: int, plan: Result) -> Supervisor:
        cell, log = self._cell, self._opened_log()
        assert cell.transport
        began = ev.Began(
            time=0.0,
            run=secrets.token_hex(4),
            cell=cell.name,
            machines=cell.machines,
            depot=cell.depot,
            handling=cell.transport.loading_time + cell.transport.unloading_time,
            parts=parts,
            seed=seed,
            plan=replace(plan, history=()),
            floor=floor,
        )
        log.append(began)
        return self._supervise(Journal([began], log.append), floor, is_restart=False)

    def _supervise(self, journal: Journal, floor: Floor, is_restart: bool) -> Supervisor:
        robot, options, replan = self._robot, self._options, self._searches.replan
        run = self._run_type(journal, self._cell, floor, robot, replan, options, is_restart)
        return Supervisor(run, robot, options)
