"""The search against another, in one run."""

import math
from statistics import fmean

import numpy as np
from scipy.stats import rankdata, wilcoxon

from benchmarks.public.gap_tables import Rows
from benchmarks.public.instances import HALVED, LARGE, SMALL, family, halves
from benchmarks.public.runs import Runner

_PACK_SEEDS = 10
_PACK_SECONDS = 2
_RIVAL_SECONDS = 5


def pack(runner: Runner) -> Rows:
    """The runs of a shop are ranked together, and the ranks are paired by seed."""
    yield "Bottleneck", "Shops", "The pack", "The wolves apart", "Seeds won", "p"
    largest = {"lawrence": 1, "taillard": 4, "barnes": 1, "dauzere": 1}
    machines = [
        shop for name, count in largest.items() for shop in halves(runner.folder, name)[1][-count:]
    ]
    robots = family(runner.folder, LARGE)[-5:]
    for bottleneck, shops in (("machines", machines), ("robots", robots)):
        gaps = [
            [
                runner.gaps(shop, _PACK_SECONDS, method, _PACK_SEEDS)
                for method in ("hybrid", "apart")
            ]
            for shop in shops
        ]
        together, apart = np.sum([rankdata(each).reshape(2, -1) for each in gaps], axis=0)
        means = [f"{fmean(fmean(each[side]) for each in gaps):.2f}%" for side in (0, 1)]
        chance = wilcoxon(together, apart).pvalue
        names = ", ".join(shop.name for shop in shops)
        yield (
            bottleneck,
            names,
            *means,
            f"{sum(together < apart)} of {_PACK_SEEDS}",
            f"{chance:.2g}",
        )


def pyjobshop(runner: Runner) -> Rows:
    """One seed, on the shops that are held back."""
    yield (
        "Family",
        "PyJobShop, 5 s",
        "`hybrid`, 0.5 s",
        "Won, level, lost",
        "Lost (ours for theirs)",
    )
    entrants = ((_RIVAL_SECONDS, "pyjobshop", 1), (_RIVAL_SECONDS / 10, "hybrid", 1))
    for name in (*HALVED, "fattahi_setup", "kim", *SMALL):
        _, shops = halves(runner.folder, name)
        values = {shop: [runner.values(shop, *each)[0] for each in entrants] for shop in shops}
        gaps = [[runner.gaps(shop, *each)[0] for shop in shops] for each in entrants]
        won = sum(ours < theirs for theirs, ours in values.values())
        lost = [
            f"{shop.name} {ours:g} for {theirs:g}"
            for shop, (theirs, ours) in values.items()
            if ours > theirs
        ]
        score = f"{won}, {len(shops) - won - len(lost)}, {len(lost)}"
        yield name, *map(_mean_gap, gaps), score, ", ".join(lost)


def _mean_gap(gaps: list[float]) -> str:
    found = [gap for gap in gaps if gap < math.inf]
    if not found:
        return "no schedule"
    mean, missing = f"{fmean(found):.2f}%", len(gaps) - len(found)
    return f"{mean}, {missing} with no schedule" if missing else mean
