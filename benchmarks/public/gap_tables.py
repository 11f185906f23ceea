"""How near the search comes to the best known values."""

from collections.abc import Iterator, Sequence
from statistics import fmean

from benchmarks.public.instances import HALVED, LARGE, SMALL, family, halves
from benchmarks.public.runs import Runner

Rows = Iterator[Sequence[object]]


def held_back(runner: Runner) -> Rows:
    return _families(runner, half=1)


def tuned(runner: Runner) -> Rows:
    return _families(runner, half=0)


def _families(runner: Runner, half: int) -> Rows:
    yield "Family", "Shops", "Mean gap"
    for name in HALVED:
        shops = halves(runner.folder, name)[half]
        yield name, len(shops), f"{runner.mean_gap(shops, 10):.2f}%"


def taillard_minute(runner: Runner) -> Rows:
    yield "Shop", "Best known", "Mean, 10 s", "Mean, 60 s"
    _, held = halves(runner.folder, "taillard")
    for shop in held:
        means = (f"{fmean(runner.values(shop, seconds)):.1f}" for seconds in (10, 60))
        yield shop.name, f"{shop.best_known:g}", *means
    yield "Mean gap", "", *(f"{runner.mean_gap(held, seconds):.2f}%" for seconds in (10, 60))


def optima(runner: Runner) -> Rows:
    yield "Family", "Time", "Shops", "At best known, per seed", "Missed on some seed"
    for names, seconds in ((("fattahi_setup",), 1), (SMALL, 2), (("kim",), 10)):
        shops = [shop for name in names for shop in family(runner.folder, name)]
        misses = {shop: [gap > 0 for gap in runner.gaps(shop, seconds)] for shop in shops}
        hits = [len(shops) - sum(seed) for seed in zip(*misses.values(), strict=True)]
        missed = [
            f"{shop.name} ({_listed(runner.values(shop, seconds))} for {shop.best_known:g})"
            for shop in shops
            if any(misses[shop])
        ]
        yield (
            ", ".join(names),
            f"{seconds} s",
            len(shops),
            _listed(hits),
            "; ".join(missed) or "none",
        )


def large(runner: Runner, seconds: float) -> Rows:
    yield "Shop", "Best known", f"Each seed, {seconds} s"
    shops = family(runner.folder, LARGE)
    for shop in shops:
        yield shop.name, f"{shop.best_known:g}", _listed(runner.values(shop, seconds))
    yield "Mean gap", "", f"{runner.mean_gap(shops, seconds):.2f}%"


def one_robot(runner: Runner) -> Rows:
    yield "Shop", "Each seed, 10 s", "Mean above the best"
    spreads = []
    for shop in family(runner.folder, LARGE):
        values = runner.values(shop.with_one_robot(), 10)
        spreads.append(fmean(values) / min(values) - 1)
        yield shop.name, _listed(values), f"{spreads[-1]:.2%}"
    yield "Mean", "", f"{fmean(spreads):.2%}"


def _listed(values: Sequence[float]) -> str:
    return ", ".join(f"{value:g}" for value in values)
