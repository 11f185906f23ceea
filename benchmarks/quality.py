"""The tables of docs/benchmarks.md that use the public instances."""

import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks.public import duel_tables, gap_tables
from benchmarks.public.runs import Runner

TABLES: dict[str, Callable[[Runner], gap_tables.Rows]] = {
    "held-back": gap_tables.held_back,
    "tuned": gap_tables.tuned,
    "taillard-minute": gap_tables.taillard_minute,
    "optima": gap_tables.optima,
    "large": partial(gap_tables.large, seconds=10),
    "large-minute": partial(gap_tables.large, seconds=60),
    "one-robot": gap_tables.one_robot,
    "pack": duel_tables.pack,
    "pyjobshop": duel_tables.pyjobshop,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=TABLES)
    parser.add_argument("folder", type=Path, help="the instances, with best_known.csv")
    parser.add_argument("output", type=Path, help="for the log of runs, and for new records")
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    runner = Runner(arguments.folder, arguments.output, arguments.seeds)
    for index, row in enumerate(TABLES[arguments.table](runner)):
        print("|", " | ".join(map(str, row)), "|", flush=True)
        if index == 0:
            print("|---" * len(row) + "|")


if __name__ == "__main__":
    main()
