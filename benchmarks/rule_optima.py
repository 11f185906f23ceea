"""How often `hybrid` reaches the optimum that `exact` proves, on small cells with every rule."""

import argparse
from dataclasses import dataclass

from benchmarks.rule_cells import rule_cell
from gwo_scheduler import Cell, Progress, Result, load_cell, solve


@dataclass(frozen=True)
class Trial:
    cell: Cell
    exact: Result
    hybrid: Result

    @property
    def is_reached(self) -> bool:
        return self.hybrid.value <= self.exact.value

    @property
    def is_tie_reached(self) -> bool:
        """Also in the makespan, where that breaks ties."""
        has_tie = self.cell.objective in ("tardiness", "travel")
        is_longer = has_tie and self.hybrid.metrics.makespan > self.exact.metrics.makespan
        return self.is_reached and not is_longer


def run_trial(cell: Cell, options: argparse.Namespace) -> Trial:
    exact = solve(
        cell, algorithm="exact", iterations=5, time_limit=options.proof, threads=options.threads
    )
    best = float("inf")

    def note(progress: Progress) -> None:
        nonlocal best
        best = best if progress.best_value is None else progress.best_value

    hybrid = solve(
        cell,
        time_limit=options.seconds,
        threads=options.threads,
        on_progress=note,
        should_stop=lambda: options.quick and best <= exact.value,
    )
    return Trial(cell, exact, hybrid)


def described(cell: Cell) -> str:
    transport = cell.transport
    traits = {
        cell.objective: True,
        f"{sum(len(lot.operations) for lot in cell.parts)} operations": True,
        f"robots {transport and transport.robots}": transport,
        "depot": cell.depot,
        "returns": transport and transport.return_to_depot,
        f"places {'/'.join(str(cell.places.get(name, '-')) for name in cell.machines)}": True,
        "pausing": cell.pausing,
    }
    return ", ".join(name for name, holds in traits.items() if holds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first cell's seed")
    parser.add_argument("--cells", type=int, default=50)
    parser.add_argument(
        "--size", type=int, nargs=3, default=(3, 3, 3), help="products, operations and machines"
    )
    parser.add_argument("--seconds", type=float, default=3, help="for hybrid")
    parser.add_argument("--proof", type=float, default=120, help="seconds for exact")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--quick", action="store_true", help="stop at the optimum, ignoring ties")
    options = parser.parse_args()
    print(
        "| Seed | Cell | `exact` (makespan) | Proof | `hybrid` (makespan) | |\n" + "|---" * 6 + "|"
    )
    proven = []
    for seed in range(options.first, options.first + options.cells):
        trial = run_trial(load_cell(rule_cell(seed, *options.size)), options)
        exact, hybrid = (
            f"{r.value:g} ({r.metrics.makespan:g})" for r in (trial.exact, trial.hybrid)
        )
        is_proven = trial.exact.status == "optimal"
        proof = f"{trial.exact.seconds:.1f} s" if is_proven else "none"
        verdict = "tie missed" * (not (options.quick or trial.is_tie_reached))
        row = (
            seed,
            described(trial.cell),
            exact,
            proof,
            hybrid,
            verdict if trial.is_reached else "missed",
        )
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
        proven += [trial] * is_proven
    print(f"\n`exact` proved {len(proven)} of {options.cells}.")
    print(f"`hybrid` reached {sum(trial.is_reached for trial in proven)} of those.")
    if not options.quick:
        print(f"It also reached the tie-break on {sum(trial.is_tie_reached for trial in proven)}.")


if __name__ == "__main__":
    main()
