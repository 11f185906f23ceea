"""Loads or compiles kernels ahead of a search, so that this isn't counted as search time."""

import importlib

import numpy as np

from gwo_scheduler.documents.libraries import importing
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.model.part import Operation, Option, Part
from gwo_scheduler.model.schedule import Progress
from gwo_scheduler.search.arrays.compilation import on_compiling
from gwo_scheduler.search.arrays.task_list import listed
from gwo_scheduler.search.arrays.to_schedule import checked_result
from gwo_scheduler.search.harness.algorithm import Algorithm, Brief, briefing
from gwo_scheduler.search.harness.budget import Budget
from gwo_scheduler.search.harness.iteration_loop import Report
from gwo_scheduler.search.harness.settings import Settings
from gwo_scheduler.search.hybrid.annealing.pack import AnnealingPack
from gwo_scheduler.search.hybrid.needs import Needs
from gwo_scheduler.search.hybrid.relinking.pack import RelinkingPack
from gwo_scheduler.search.paper.algorithms import PAPER_ALGORITHMS

_warm: set[tuple[str, Needs]] = set()


def warm_up(algorithm: str, needs: Needs, on_progress: Report | None = None) -> None:
    """By one iteration on a cell of one operation."""
    if (algorithm, needs) in _warm:
        return
    part = Part.chain("part", (Operation("1", (Option("machine", 1.0),)),))
    cell = Cell("warm-up", ("machine",), (part,), places={"machine": 1} if needs.rules else {})
    settings = Settings(algorithm=algorithm, population=3, threads=1)
    with (
        on_compiling(lambda: on_progress and on_progress(Progress("compiling"))),
        briefing(cell, settings, Budget()) as brief,
    ):
        if algorithm in PAPER_ALGORITHMS:
            _try_out(PAPER_ALGORITHMS[algorithm](brief), brief)
        else:
            _try_packs(brief, needs)
    if algorithm == "exact":
        with importing("ortools"):
            importlib.import_module("gwo_scheduler.search.exact.cp_solve")
            importlib.import_module("gwo_scheduler.search.exact.rules.rule_solve")
    _warm.add((algorithm, needs))


def _try_packs(brief: Brief, needs: Needs) -> None:
    if needs.hunter:
        _try_out(RelinkingPack(brief, needs.hunter, brief.routings), brief)
    if needs.annealing:
        _try_out(pack := AnnealingPack(brief), brief)
        if not needs.rules:
            # One iteration reaches neither of these kernels.
            pack.wolves.cross(0, pack.best_tasks(), pack.best_tasks(), 1)
            pack.wolves.relax(False)
    if not needs.rules and (needs.annealing or brief.settings.algorithm == "exact"):
        listed(brief.encoding.shop, np.zeros((1, 2), np.int64))


def _try_out(search: Algorithm, brief: Brief) -> None:
    search.iterate(0.9)
    checked_result(brief.encoding, search.best_tasks(), search.best_rank[0], 0)
