"""Generated shops of growing size, and the command's response times."""

import json
import os
import random
import signal
import subprocess
import tempfile
import time
from functools import partial
from pathlib import Path

from gwo_scheduler import Progress, load_cell, solve

MACHINES = 20
OPERATIONS_PER_JOB = 20
SECONDS = 3


def generated_shop(operations: int) -> str:
    """A flexible job shop with 1 to 5 machines per operation, and stations on a grid."""
    draw = random.Random(operations)
    rows = [[operations // OPERATIONS_PER_JOB, MACHINES, 3]]
    for _ in range(rows[0][0]):
        rows.append([OPERATIONS_PER_JOB])
        for _ in range(OPERATIONS_PER_JOB):
            machines = draw.sample(range(1, MACHINES + 1), draw.randint(1, 5))
            rows[-1].append(len(machines))
            rows[-1] += [n for machine in machines for n in (machine, draw.randint(10, 60))]
    places = [divmod(station, 5) for station in range(MACHINES + 1)]
    rows += [[abs(x - u) + abs(y - v) for u, v in places] for x, y in places]
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def command(*words: object, **variables: str) -> tuple[float, float, str]:
    """Its seconds, its peak megabytes and its output."""
    began = time.perf_counter()
    line = ["gwo-scheduler", *map(str, words)]
    with subprocess.Popen(
        line, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=os.environ | variables
    ) as process:
        assert process.stdout
        output = process.stdout.read().decode()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"{' '.join(line)} failed")
    return time.perf_counter() - began, usage.ru_maxrss / 1024, output


def sizes(folder: Path) -> None:
    print(
        "| Operations | First schedule | Its makespan | After 3 s | Lower bound | Past the limit"
        " | Peak memory | Evaluation, `hybrid` | Evaluation, `gwo` |\n" + "|---" * 9 + "|"
    )
    for operations in (300, 600, 1200, 2400):
        path = folder / f"{operations}.fjs"
        path.write_text(generated_shop(operations))
        solve(load_cell("paper"), iterations=1)
        reports: list[Progress] = []
        began = time.perf_counter()
        first = solve(
            load_cell(path), on_progress=reports.append, should_stop=partial(bool, reports)
        )
        waited = time.perf_counter() - began
        _, megabytes, output = command(
            "solve", path, "--time-limit", SECONDS, "--threads", 2, "--json", "-"
        )
        hybrid = json.loads(output)
        gwo = solve(load_cell(path), algorithm="gwo", time_limit=1, threads=2)
        print(
            f"| {operations:,} | {waited:.2f} s | {first.value:g} | {hybrid['value']:g}"
            f" | {hybrid['lower_bound']:g} | {hybrid['seconds'] - SECONDS:.3f} s"
            f" | {megabytes:.0f} MB | {1e6 * hybrid['seconds'] / hybrid['evaluations']:.1f} µs"
            f" | {1e6 * gwo.seconds / gwo.evaluations:.0f} µs |"
        )


def interruption(path: Path) -> float:
    """From Ctrl-C, well into a search, until the command has printed its schedule and ended."""
    line = ["gwo-scheduler", "solve", str(path), "--time-limit", "600", "--json", "-"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        time.sleep(SECONDS)
        began = time.perf_counter()
        process.send_signal(signal.SIGINT)
        json.loads(process.communicate()[0])
    return time.perf_counter() - began


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        sizes(Path(name))
        times = {
            "The first `solve paper`, which compiles": command(
                "solve", "paper", NUMBA_CACHE_DIR=name
            )[0],
            "`solve paper`, slowest of 5": max(command("solve", "paper")[0] for _ in range(5)),
            "`--help`, slowest of 5": max(command("--help")[0] for _ in range(5)),
            "From Ctrl-C to the end, on 2,400 operations": interruption(Path(name, "2400.fjs")),
        }
    print("\n| From the shell | Time |\n|---|---|")
    for what, seconds in times.items():
        print(f"| {what} | {seconds:.2f} s |")


if __name__ == "__main__":
    main()
