"""How often each algorithm reaches the proven optima of the paper's cell."""

from gwo_scheduler import load_cell, solve

SEEDS = range(30)
# The algorithm, the objective, its optimum, and the time limit if any.
CASES = (
    ("hybrid", "loaded", 33, None),
    ("hybrid", "travel", 33, None),
    ("hybrid", "makespan", 52.8, None),
    ("hybrid", "makespan", 52.8, 0.95),
    ("gwo", "loaded", 33, None),
    ("gwo", "travel", 33, None),
)


def main() -> None:
    cell = load_cell("paper")
    print("| Algorithm | Objective | Budget | Optimum | Seeds that reach it | Longest search |")
    print("|---" * 6 + "|")
    for algorithm, objective, optimum, limit in CASES:
        results = [
            solve(
                cell, algorithm=algorithm, objective=objective, time_limit=limit, seed=s, threads=2
            )
            for s in SEEDS
        ]
        hits = sum(result.value == optimum for result in results)
        print(
            f"| `{algorithm}` | `{objective}` | {f'{limit} s' if limit else 'default'} | {optimum}"
            f" | {hits} of {len(SEEDS)} | {max(result.seconds for result in results):.2f} s |"
        )


if __name__ == "__main__":
    main()
