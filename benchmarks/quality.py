"""The tables of docs/benchmarks.md that use the public instances."""

import argparse
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from statistics import fmean

from benchmarks.runs import SMALL, Instance, Run, Runner
from gwo_scheduler.search.solve import warm_up

LARGE = "brandimarte_transport"
Rows = Iterator[Sequence[object]]


def mean(runs: list[Run]) -> float:
    return fmean(float("inf") if run.value is None else run.value for run in runs)


def gaps(runner: Runner, shops: list[Instance], method: str, seconds: float) -> list[float]:
    """Per run that found a schedule, in percent."""
    return [
        100 * (run.value / shop.best_known - 1)
        for shop in shops
        for run in runner.runs(shop, method, seconds)
        if run.value and shop.best_known
    ]


def summary(runner: Runner, shops: list[Instance], method: str, seconds: float) -> str:
    """The mean gap, and how many shops a seed has at their best known value."""
    found = gaps(runner, shops, method, seconds)
    if not found:
        return "no schedule"
    missing = len(shops) * len(runner.seeds) - len(found)
    hits = sum(gap <= 0 for gap in found) / len(runner.seeds)
    text = f"{fmean(found):.2f}% ({hits:.3g})"
    return f"{text}, {missing} runs with no schedule" if missing else text


def families(runner: Runner) -> Rows:
    yield "Family", "Shops", "Time", "Mean gap (at best known)", "Missed on some seed (mean)"
    for names, seconds in ((SMALL, 2), (("kim",), 10), (("fjsp",), 10)):
        shops = runner.instances(*names)
        means = {shop: mean(runner.runs(shop, "hybrid", seconds)) for shop in shops}
        missed = [
            f"{shop.name} {value:.5g} for {shop.best_known:g}"
            for shop, value in means.items()
            if value > (shop.best_known or 0)
        ]
        result = summary(runner, shops, "hybrid", seconds)
        yield ", ".join(names), len(shops), f"{seconds} s", result, ", ".join(missed) or "none"


def large(runner: Runner) -> Rows:
    yield "Shop", "Best known", "Mean, 10 s", "Mean, 60 s", "Best"
    shops = runner.instances(LARGE)
    means = [f"{fmean(gaps(runner, shops, 'hybrid', seconds)):.2f}%" for seconds in (10, 60)]
    for shop in shops:
        short, long = (runner.runs(shop, "hybrid", seconds) for seconds in (10, 60))
        best = min(mean([run]) for run in short + long)
        yield (
            shop.name,
            f"{shop.best_known:g}",
            f"{mean(short):.1f}",
            f"{mean(long):.1f}",
            f"{best:g}",
        )
    yield "Mean gap", "", *means, ""


def one_robot(runner: Runner) -> Rows:
    yield "Shops", "Time", "Mean makespan", "Mean above the best seed", "Mean above our bound"
    groups = [(name, runner.instances(name), 0.2) for name in SMALL]
    groups += [(shop.name, [shop], 3) for shop in runner.instances(LARGE)]
    for name, shops, seconds in groups:
        each = [runner.runs(shop.with_one_robot(), "hybrid", seconds) for shop in shops]
        spread = fmean(mean(runs) / min(mean([run]) for run in runs) - 1 for runs in each)
        slack = fmean(mean(runs) / runs[0].lower_bound - 1 for runs in each)
        yield (
            name,
            f"{seconds:g} s",
            f"{fmean(map(mean, each)):.1f}",
            f"{spread:.2%}",
            f"{slack:.1%}",
        )


def cp_sat(runner: Runner) -> Rows:
    yield "Family", "Time", "CP-SAT", "`hybrid` in a tenth of it", "Shops won, level, lost"
    for name in (*SMALL, LARGE, "kim", "fjsp", "jsp"):
        shops, seconds = runner.instances(name), 5 if name == LARGE else 2
        entrants = (("cp-sat", seconds), ("hybrid", seconds / 10))
        pairs = [[mean(runner.runs(shop, *entrant)) for entrant in entrants] for shop in shops]
        won, lost = sum(a > b for a, b in pairs), sum(a < b for a, b in pairs)
        results = [summary(runner, shops, *entrant) for entrant in entrants]
        yield name, f"{seconds} s", *results, f"{won}, {len(shops) - won - lost}, {lost}"


def pack(runner: Runner) -> Rows:
    yield "Family", "Time", "`hybrid`", "The same wolves, apart", "One wolf per thread"
    for names, seconds in ((SMALL, 0.2), ((LARGE,), 2), (("fjsp", "jsp"), 0.5)):
        shops = runner.instances(*names)
        results = [summary(runner, shops, m, seconds) for m in ("hybrid", "restarted", "lone")]
        yield ", ".join(names), f"{seconds:g} s", *results


TABLES: dict[str, Callable[[Runner], Rows]] = {
    "families": families,
    "large": large,
    "one-robot": one_robot,
    "cp-sat": cp_sat,
    "pack": pack,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=TABLES)
    parser.add_argument("folder", type=Path, help="the instances, with best_known.csv")
    parser.add_argument("output", type=Path, help="for the log of runs, and for new records")
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    warm_up("exact")
    runner = Runner(arguments.folder, arguments.output, arguments.seeds)
    for index, row in enumerate(TABLES[arguments.table](runner)):
        print("|", " | ".join(map(str, row)), "|", flush=True)
        if index == 0:
            print("|---" * len(row) + "|")


if __name__ == "__main__":
    main()
