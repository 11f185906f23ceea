"""Time and memory for a first schedule of large cells that mix all the rules of a shop.

Run it as `python -m benchmarks.rule_scale`. Each size gets a process of its own.
"""

import argparse
import resource
import time
from concurrent.futures import ProcessPoolExecutor

from benchmarks.rule_cells import rule_cell
from gwo_scheduler import load_cell, solve

_STEPS, _MACHINES = 10, 20
_LOTS_PER_PRODUCT = 1.35  # a little over the mean, to stay within the limit of operations


def measure(operations: int, seed: int, seconds: float) -> str:
    solve(load_cell(rule_cell(0)), iterations=1)  # loads the kernels
    products = round(operations / _STEPS / (_LOTS_PER_PRODUCT if operations > 10_000 else 1.25))
    cell = load_cell(rule_cell(seed, products, _STEPS, _MACHINES))
    began = time.perf_counter()
    first = solve(cell, should_stop=lambda: True)
    elapsed = time.perf_counter() - began
    later = solve(cell, time_limit=seconds).value if seconds else first.value
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    robots = cell.transport.robots if cell.transport else 0
    count = sum(len(part.operations) for part in cell.parts)
    return (
        f"| {count:,} | {robots} | {cell.objective} | {elapsed:.2f} | {megabytes:.0f}"
        f" | {first.value:,.0f} | {later:,.0f} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[2_000, 20_000])
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--seconds", type=float, default=0, help="of search after the first")
    arguments = parser.parse_args()
    print("| Operations | Robots | Objective | Seconds | MB | First value | After the search |")
    for size in arguments.sizes:
        for seed in range(arguments.seeds):
            with ProcessPoolExecutor(1) as process:
                print(process.submit(measure, size, seed, arguments.seconds).result(), flush=True)


if __name__ == "__main__":
    main()
