"""Takes requests, and keeps the log of their runs."""

import secrets
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from gwo_scheduler.dispatch import events as ev
from gwo_scheduler.dispatch.events.logged_shop import logged_lot, logged_rules
from gwo_scheduler.dispatch.events.run_history import RunHistory
from gwo_scheduler.dispatch.events.run_log import RunLog
from gwo_scheduler.dispatch.options import Options
from gwo_scheduler.dispatch.plan_as_route import require_drivable
from gwo_scheduler.dispatch.request import Request
from gwo_scheduler.dispatch.resuming import require_same_cell, resumable_run
from gwo_scheduler.dispatch.run import Run
from gwo_scheduler.dispatch.search_thread import Searches
from gwo_scheduler.dispatch.shop.orders import as_orders, objective_of
from gwo_scheduler.dispatch.timeouts import WatchedRun
from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.orders import Order
from gwo_scheduler.model.schedule import Result
from gwo_scheduler.search.harness.settings import Settings
from gwo_scheduler.vehicles.vehicle import Vehicle


class Dispatcher:
    def __init__(
        self,
        cell: Cell,
        floor: Floor | None,
        vehicle: Vehicle,
        searches: Searches,
        options: Options,
        log_path: Path,
        run_type: type[Run] = Run,
    ) -> None:
        """Raises InputError for a log that exists and can't be used. A new one waits for a run."""
        self.log_path = log_path
        self._cell, self._floor, self._vehicle = cell, floor, vehicle
        self._searches, self._options, self._run_type = searches, options, run_type
        self._log = RunLog(log_path) if log_path.exists() else None

    @property
    def cell(self) -> Cell:
        return self._cell

    def was_cut_short(self) -> bool:
        """Whether the log's last run has no ending, as when its scheduler was killed."""
        events = self._log.last_run if self._log else []
        return bool(events) and not isinstance(events[-1], ev.Ended)

    def order(
        self, wanted: Sequence[str | Order], settings: Settings, *, plan_only: bool = False
    ) -> Request:
        """With none `wanted`, it makes the cell's own. Raises ValueError with why it refuses."""
        cell, begin = self._cell, None
        if wanted:
            cell = cell.with_orders(as_orders(cell, wanted))
        objective, keeps_objective = objective_of(self._cell, cell, settings.objective)
        if not plan_only:
            floor = require_drivable(cell, self._floor)
            self._opened_log()
            begin = partial(self._begin, floor, cell, settings.seed, keeps_objective)
            cell = replace(cell, exchanges=False)  # one gripper
        return Request(self._searches.start(cell, replace(settings, objective=objective)), begin)

    def resume(self) -> Request:
        """Raises InputError with a reason to refuse."""
        floor = require_drivable(self._cell, self._floor)
        history = resumable_run(self._log, self.log_path, self._cell)
        watched = self._watch(history, floor, is_restart=True)
        require_same_cell(watched.run, self.log_path)
        return Request.resuming(watched)

    def report_path(self) -> Path:
        """Of the last run: beside the log, and numbered like the run in it. Raises InputError."""
        log = self._opened_log()
        return log.path.with_name(f"{log.path.stem}-{log.runs}.html")

    def close(self) -> None:
        if self._log:
            self._log.close()

    def _opened_log(self) -> RunLog:
        self._log = self._log or RunLog(self.log_path)
        return self._log

    def _begin(
        self, floor: Floor, cell: Cell, seed: int, keeps_objective: bool, plan: Result
    ) -> WatchedRun:
        log = self._opened_log()
        assert cell.transport
        began = ev.Began(
            time=0.0,
            run=secrets.token_hex(4),
            cell=cell.name,
            machines=cell.machines,
            depot=cell.depot,
            handling=cell.transport.loading_time + cell.transport.unloading_time,
            parts={part.name: part.product for part in cell.parts},
            seed=seed,
            plan=replace(plan, history=()),
            floor=floor,
            lots={part.name: logged_lot(part) for part in cell.parts},
            keeps_objective=keeps_objective,
            rules=logged_rules(cell),
        )
        log.append(began)
        return self._watch(RunHistory([began], log.append), floor, is_restart=False)

    def _watch(self, history: RunHistory, floor: Floor, is_restart: bool) -> WatchedRun:
        vehicle, options, replan = self._vehicle, self._options, self._searches.replan
        run = self._run_type(history, self._cell, floor, vehicle, replan, options, is_restart)
        return WatchedRun(run, vehicle, options)
