"""How often the default budget reaches what `exact` proves, on tiny shops with robots."""

import argparse
import itertools
from statistics import fmean

from benchmarks.tiny_shops import tiny_shop
from gwo_scheduler import load_cell, solve


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=1000, help="the first shop's seed")
    parser.add_argument("--shops", type=int, default=100)
    parser.add_argument("--proof", type=float, default=5, help="seconds for exact")
    options = parser.parse_args()
    seconds: list[float] = []
    reached, unproven, seeds = 0, 0, itertools.count(options.first)
    while len(seconds) < options.shops:
        cell = load_cell(tiny_shop(next(seeds)))
        found = solve(cell, threads=2)
        if found.status == "optimal":
            continue  # a shop whose optimum is our lower bound is too easy to count
        exact = solve(cell, algorithm="exact", seed=1, iterations=20, time_limit=options.proof)
        if exact.status != "optimal":
            unproven += 1
            continue
        seconds.append(found.seconds)
        reached += found.value == exact.value
        if found.value != exact.value:
            print(f"{cell.name}: {found.value:g} for {exact.value:g}", flush=True)
    print(f"{reached} of {options.shops} are optimal, in {fmean(seconds):.2f} s on average.")
    print(f"{unproven} more were left out, as they were not proven.")


if __name__ == "__main__":
    main()
