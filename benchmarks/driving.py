"""The figures of docs/navigation.md, calibration.md and floors.md, in virtual time."""

import argparse
import gc
import itertools
import resource
import sys
import time
from dataclasses import replace

import numpy as np

from benchmarks.drives import WORKSHOP_FILE, Case, Drive, random_route, run_calibration
from gwo_scheduler.floor.floor import Floor
from gwo_scheduler.formats.cell_robot import robot_from
from gwo_scheduler.formats.cells.load_cell import load_cell
from gwo_scheduler.model.cell import Cell
from khepera_driver.navigation.floor_yaml import load_floor
from khepera_driver.simulation.flaws import Flaws

CASES = {
    "camera": Case(camera=True),
    "camera-9600": Case(camera=True, baud=9600),
    "camera-damaged": Case(camera=True, damaged=0.02),
    "infrared": Case(calibrated=True),
    "odometry": Case(infrared=False),
}


def print_accuracy(name: str, floor: Floor, case: Case, legs: int, seeds: range) -> None:
    misses = np.full((len(seeds), legs), np.nan)
    turn, collided, failed, samples, inside, seconds = 0.0, 0, 0, [], [], 0.0
    for row, seed in zip(misses, seeds, strict=True):
        drive = Drive(floor, case, seed)
        drive.follow(random_route(floor, legs, seed))
        row[: len(drive.stops)] = [1000 * stop.miss for stop in drive.stops]
        turn = max([turn, *(stop.turn for stop in drive.stops)])
        collided += drive.body.collisions > 0
        samples.append(drive.samples)
        inside.append(drive.inside_ellipse)
        seconds += drive.time.now
        if drive.failure is not None:
            failed += 1
            print(f"  seed {seed}, leg {len(drive.stops) + 1}: {drive.failure}", flush=True)
    quarters = [part[~np.isnan(part)] for part in np.array_split(misses, min(4, legs), axis=1)]
    by_quarter = ", ".join(f"{q.max():.1f}/{q.mean():.1f}" if q.size else "-" for q in quarters)
    shares = np.divide(inside, samples)
    stops = np.concatenate(quarters)
    print(
        f"{name}: worst stop {stops.max(initial=0):.1f} mm and {np.degrees(turn):.1f} degrees,"
        f" mean {stops.sum() / max(stops.size, 1):.1f} mm; worst/mean by quarter {by_quarter};"
        f" inside the ellipse {sum(inside) / sum(samples):.1%}"
        f" ({shares.min():.1%} to {shares.max():.1%} by seed); {collided} of {len(seeds)} runs"
        f" collided and {failed} failed; {seconds / max(stops.size, 1):.1f} s a leg",
        flush=True,
    )


def print_calibration(floor: Floor, case: Case, seeds: range) -> None:
    sizes = ("pulse_length", "wheel_separation", "wheel_ratio")
    errors, stated, tours = [], [], []
    for seed in seeds:
        found, clock = run_calibration(floor, case, seed)
        wheels, body = found.drivetrain, clock.robot.body
        errors.append([abs(getattr(wheels, n) / getattr(body.drivetrain, n) - 1) for n in sizes])
        stated.append([getattr(wheels, f"{name}_error") for name in sizes])
        tours.append([body.pose.distance_to(floor.home), body.collisions, clock.now])
    miss, collisions, seconds = np.max(tours, axis=0)
    print(
        f"calibration, at worst: {seconds:.0f} s, {collisions:.0f} collisions,"
        f" ending {1000 * miss:.1f} mm from home"
    )
    for name, error, spread in zip(sizes, np.transpose(errors), np.transpose(stated), strict=True):
        print(f"  {name}: at worst {error.max():.3%} off; stated +/- {spread.mean():.3%}")


def print_memory(floor: Floor, seed: int) -> None:
    drive = Drive(floor, CASES["camera-damaged"], seed)
    stations = iter(random_route(floor, 10_000, seed))
    began = time.process_time()
    for minutes in (10, 20, 40, 60):
        while drive.time.now < 60 * minutes:
            drive.follow([next(stations)])
            if drive.failure is not None:
                raise SystemExit(f"a route failed: {drive.failure}")
        gc.collect()
        megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(f"{minutes} min: {sys.getallocatedblocks()} objects, {megabytes:.1f} MB at most")
    share = (time.process_time() - began) / drive.time.now
    print(f"the driver and the simulator together took {share:.1%} of a core", flush=True)


def print_travel_times(cell: Cell) -> None:
    assert cell.floor and cell.transport
    legs = list(itertools.permutations(cell.stations, 2))
    listed = np.array([cell.transport.time(*leg) for leg in legs])
    driven = np.zeros_like(listed)
    case = Case(camera=True, robot=robot_from(cell.robot))
    drive = Drive(load_floor(cell.floor), case, seed=0)
    for index, leg in enumerate(legs):
        drive.follow(leg)
        driven[index] = drive.stops[1].time - drive.stops[0].time
    excess = driven - listed
    slope, offset = np.polyfit(listed, driven, 1)
    print(
        f"{len(legs)} legs: mean {driven.mean():.1f} s driven and {listed.mean():.1f} s listed;"
        f" correlation {np.corrcoef(listed, driven)[0, 1]:.2f}; driven less listed"
        f" {excess.min():.1f} to {excess.max():.1f} s, mean size {np.abs(excess).mean():.1f} s;"
        f" best line {offset:.1f} s + {slope:.2f} x listed",
        flush=True,
    )


def main() -> None:
    parts = ["memory", "times", "calibration", *CASES]  # memory first, as its peak never falls
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    parser.add_argument(
        "--cell", help="its floor and robot are used (default: the workshop, and paper for times)"
    )
    parser.add_argument("--legs", type=int, default=100, help="in a run (default: 100)")
    parser.add_argument("--seeds", type=int, default=20, help="runs a case (default: 20)")
    parser.add_argument("--first-seed", type=int, default=100)
    parser.add_argument("--slip", type=float, default=Flaws.wheel_slip, help="the simulator's")
    options = parser.parse_args()
    if min(options.seeds, options.legs) < 1:
        parser.error("--seeds and --legs must be at least 1")
    cell = load_cell(options.cell or "paper")
    if cell.floor is None or cell.transport is None:
        parser.error("the cell needs a floor and travel times")
    floor = load_floor(cell.floor if options.cell else WORKSHOP_FILE)
    robot = robot_from(cell.robot if options.cell else {})
    seeds = range(options.first_seed, options.first_seed + options.seeds)
    flaws = Flaws(wheel_slip=options.slip)
    for part in options.only:
        if part == "memory":
            print_memory(floor, seeds[0])
        elif part == "times":
            print_travel_times(cell)
        elif part == "calibration":
            print_calibration(floor, Case(flaws=flaws), seeds)
        else:
            case = replace(CASES[part], flaws=flaws, robot=robot)
            print_accuracy(part, floor, case, options.legs, seeds)


if __name__ == "__main__":
    main()
