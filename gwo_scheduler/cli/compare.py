"""`gwo-scheduler compare`."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from gwo_scheduler.cli.arguments import (
    add_cell_arguments,
    add_objective_argument,
    add_search_arguments,
    cell_from,
    settings_from,
)
from gwo_scheduler.cli.output_files import require_outputs, write_outputs
from gwo_scheduler.documents.errors import InputError

if TYPE_CHECKING:
    from gwo_scheduler.search.compare import Comparison


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_cell_arguments(parser)
    add_objective_argument(parser)
    parser.add_argument(
        "--seeds",
        type=int,
        default=30,
        metavar="N",
        help="runs of each, from --seed on; default: 30",
    )
    parser.add_argument("--population", type=int, default=100, metavar="N", help="default: 100")
    evaluations = "a run has population times iterations evaluations; default: 100"
    add_search_arguments(parser, "every value", iterations=evaluations)
    parser.set_defaults(iterations=100)
    parser.add_argument("--plot", type=Path, metavar="OUT", help="draw the curves and box plots")


def run(arguments: argparse.Namespace) -> int:
    from gwo_scheduler.cli.printing import describe_cell
    from gwo_scheduler.cli.progress import searching

    settings = settings_from(arguments)
    if arguments.seeds < 1:
        raise InputError(f"the number of seeds must be at least 1, not {arguments.seeds}")
    cell, inputs = cell_from(arguments)
    require_outputs(inputs, document=arguments.json, picture=arguments.plot)
    describe_cell(cell, settings.objective_for(cell))
    with searching() as watch:
        from gwo_scheduler.search.compare import compare

        comparison = compare(cell, settings, arguments.seeds, watch.show, watch.should_stop)
        if comparison is None:
            raise KeyboardInterrupt
    algorithms = {
        runs.algorithm: {
            "values": runs.values.tolist(),
            "seconds": runs.seconds,
            "p_value": runs.p_value,
        }
        for runs in comparison.runs
    }
    document = {
        "format": 1,
        "objective": comparison.objective,
        "evaluations": int(comparison.checkpoints[-1]),
        "seeds": list(comparison.seeds),
        "algorithms": algorithms,
    }

    def draw() -> None:
        from gwo_scheduler.views.charts.comparison import save_comparison

        save_comparison(cell, comparison, arguments.plot)

    files = [draw] if arguments.plot else []
    write_outputs(files, arguments.json, document, lambda: _print_comparison(comparison))
    return 0


def _print_comparison(comparison: "Comparison") -> None:
    from statistics import median

    from gwo_scheduler.cli.printing import print_table

    best = min(runs.values.min() for runs in comparison.runs)
    print_table(
        ("algorithm", "best", "median", "mean", "sd", "worst", "hits", "ms", "p", "against gwo"),
        [
            (
                runs.algorithm,
                runs.values.min(),
                median(runs.values),
                round(runs.values.mean(), 2),
                round(runs.values.std(ddof=1), 2) if len(runs.values) > 1 else None,
                runs.values.max(),
                (runs.values == best).sum(),
                round(1000 * runs.seconds),
                None if runs.p_value is None else float(f"{runs.p_value:.2g}"),
                runs.verdict,
            )
            for runs in comparison.runs
        ],
    )
    print(
        f"{comparison.objective} after {comparison.checkpoints[-1]:,} evaluations,"
        f" on seeds {comparison.seeds[0]} to {comparison.seeds[-1]}."
        f" The lower bound is {comparison.lower_bound:.10g}.\n"
        f"hits: runs that reached {best:.10g}. ms: time per run.\n"
        "p: two-sided Mann-Whitney U test against gwo, with Holm's correction.\n"
        "hybrid starts from each part's shortest routing; the others start at random."
    )
