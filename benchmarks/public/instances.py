"""The public instances, by family."""

import csv
import math
from dataclasses import dataclass, replace
from pathlib import Path

from gwo_scheduler import Cell, load_cell

SMALL = ("bilge_ulusoy", "deroussi_norre", "fattahi")
LARGE = "brandimarte_transport"
TARDINESS, BLOCKING = "tardiness-1.3", "blocking-swap"
HALVED = ("lawrence", "taillard", "barnes", "fjsp", "dauzere", "behnke", TARDINESS, BLOCKING)
# In other families, the first of every two.
_TUNED_ON = {
    "taillard": "ta02 ta04 ta06 ta08 ta10 ta11 ta21 ta31 ta41",
    "fjsp": "mk05 mk06 mk07 mk09 mk10",
    "barnes": "mt10c1 mt10x mt10xxx mt10xyz setb4cc setb4x setb4xxx setb4xyz"
    " seti5c12 seti5xx seti5xy",
    "behnke": "behnke1 behnke11 behnke16 behnke31 behnke51",
}


@dataclass(frozen=True)
class Instance:
    path: Path
    robots: int
    best_known: float | None
    is_settled: bool  # a run may end at its best known value: a proven one, or a small shop's
    variant: str = ""

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def label(self) -> str:
        return f"{self.name}-{self.variant}" if self.variant else self.name

    def with_one_robot(self) -> "Instance":
        return Instance(self.path, 1, None, False, "one-robot")

    def cell(self) -> Cell:
        cell = load_cell(self.path, robots=self.robots)
        if self.variant == BLOCKING:
            return replace(cell, places=dict.fromkeys(cell.machines, 1))
        return _with_due_dates(cell) if self.variant == TARDINESS else cell


def _with_due_dates(cell: Cell) -> Cell:
    """Due after 1.3 times its work. The first fifth weigh 4, the last fifth 1 and the others 2."""
    fifth, parts = len(cell.parts) // 5, []
    for index, part in enumerate(cell.parts):
        work = sum(operation.options[0].time for operation in part.operations)
        weight = 4.0 if index < fifth else 1.0 if index >= len(cell.parts) - fifth else 2.0
        parts.append(replace(part, due=float(math.floor(13 * work / 10)), weight=weight))
    return replace(cell, parts=tuple(parts), objective="tardiness")


def family(folder: Path, name: str) -> list[Instance]:
    """`name` is a folder of instances, or one of Lawrence's two other problems."""
    if name in (TARDINESS, BLOCKING):
        return [
            Instance(folder / file, 0, float(best), source.endswith("proven"), name)
            for file, variant, best, source in _rows(folder / "lawrence/other_objectives.csv")
            if variant == name
        ]
    if name == "fattahi_setup":
        rows = _rows(folder / name / "optima.csv")
        return [Instance(folder / file, 0, float(best), True) for file, best in rows]
    return [
        Instance(folder / file, int(robots), float(best), bound in ("", best))
        for file, robots, best, bound in _rows(folder / "best_known.csv")
        if file.startswith(f"{name}/")
    ]


def halves(folder: Path, name: str) -> tuple[list[Instance], list[Instance]]:
    """The family's shops that settings may be tuned on, and those held back."""
    shops = family(folder, name)
    tuned = [shop for shop in shops if shop.name in _TUNED_ON.get(name, "").split()] or shops[::2]
    return tuned, [shop for shop in shops if shop not in tuned]


def _rows(path: Path) -> list[list[str]]:
    with path.open() as stream:
        return list(csv.reader(stream))[1:]
