"""The figures of docs/robot.md and docs/floors.md, in virtual time through the protocol code."""

import argparse
import itertools
import random
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from gwo_scheduler.formats.loading import load_cell
from gwo_scheduler.model.cell import Transport
from khepera_driver.navigation.driver import CONTROL_PERIOD, Driver, Settings
from khepera_driver.navigation.drivetrain import Drivetrain
from khepera_driver.navigation.floor import Floor
from khepera_driver.navigation.floor_yaml import load_floor
from khepera_driver.navigation.geometry import Point, Pose, wrap_angle
from khepera_driver.navigation.route import Step, Visit
from khepera_driver.protocol.khepera import Khepera
from khepera_driver.simulation.body import Body
from khepera_driver.simulation.firmware import Firmware
from khepera_driver.simulation.flaws import FLAWLESS
from khepera_driver.simulation.virtual_port import VirtualPort

# The number of legs, and the simulator's wheel_slip.
CASES = ((12, Drivetrain.wheel_slip), (50, Drivetrain.wheel_slip), (12, 4 * Drivetrain.wheel_slip))


class Run:
    """Drives a route from home, and notes the time and the true pose at each stop."""

    def __init__(self, floor: Floor, stations: Sequence[str], slip: float, seed: int) -> None:
        self.body = Body(floor, replace(FLAWLESS, wheel_slip=slip), seed)
        self.times: list[float] = []
        self.poses: list[Pose] = []
        port = VirtualPort(Firmware(self.body).receive)
        driver = Driver(lambda: Khepera(port), floor, Settings())
        driver.start_route([Visit(station) for station in stations], self)
        now = 0.0
        while len(self.poses) < len(stations):
            self.body.advance(CONTROL_PERIOD)
            now += CONTROL_PERIOD
            driver.cycle(now)

    def events(self) -> Collection[str]:
        return ()

    def step_began(self, visit: int, step: Step, now: float) -> None:
        if step is Step.DONE:
            self.times.append(now)
            self.poses.append(self.body.pose)

    def path_planned(self, path: Sequence[Point], goal: Pose) -> None:
        """Only the stops are measured."""

    def route_ended(self, visits_done: int, failure: str | None, blocked: bool) -> None:
        if failure is not None:
            raise SystemExit(f"a route failed after {visits_done} visits: {failure}")


def random_route(floor: Floor, legs: int, seed: int) -> list[str]:
    """No station comes twice in a row, so that each is a real leg."""
    chance = random.Random(seed)
    route: list[str] = []
    while len(route) < legs:
        route.append(chance.choice([name for name in floor.stations if name not in route[-1:]]))
    return route


def print_stop_errors(floor: Floor, legs: int, slip: float, seeds: int) -> None:
    misses, turns, collided = [], [], 0
    for seed in range(seeds):
        route = random_route(floor, legs, seed)
        run = Run(floor, route, slip, seed)
        stops = list(zip(run.poses, (floor.stations[name].pose for name in route), strict=True))
        misses.append(1000 * max(true.distance_to(wanted) for true, wanted in stops))
        turns += [abs(wrap_angle(true.heading - wanted.heading)) for true, wanted in stops]
        collided += run.body.collisions > 0
    print(
        f"{legs} legs, wheel_slip {slip:g}: worst stop {np.median(misses):.1f} mm in the median"
        f" run, {max(misses):.1f} mm and {np.degrees(max(turns)):.1f} degrees in all;"
        f" of {seeds} runs {sum(miss > 25 for miss in misses)} missed by over 25 mm"
        f" and {collided} collided",
        flush=True,
    )


def print_travel_times(floor: Floor, transport: Transport) -> None:
    legs = list(itertools.permutations(floor.stations, 2))
    listed = np.array([transport.time(*leg) for leg in legs])
    driven = np.array([np.ptp(Run(floor, leg, slip=0, seed=0).times) for leg in legs])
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
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=50, help="runs a case (default: 50)")
    seeds = parser.parse_args().seeds
    if seeds < 1:
        parser.error("--seeds must be at least 1")
    cell = load_cell("paper")
    assert cell.floor is not None and cell.transport is not None
    floor = load_floor(cell.floor)
    print_travel_times(floor, cell.transport)
    for legs, slip in CASES:
        print_stop_errors(floor, legs, slip, seeds)


if __name__ == "__main__":
    main()
