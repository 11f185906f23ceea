"""What the demo prints. Whole lines only, so that it reads the same in a terminal and a log."""

import sys
import time
from dataclasses import replace

from gwo_scheduler.dispatch.events.run_summary import RunSummary
from gwo_scheduler.dispatch.plan_as_route import stations_of
from gwo_scheduler.dispatch.request import Status
from gwo_scheduler.documents.errors import printable
from gwo_scheduler.model.order_outcomes import order_outcomes
from gwo_scheduler.views.true_track import TrueTrack

_REMINDER = 10.0  # s
_PHASES = {
    "compiling": "Loading the search (the first run compiles it, in about 15 seconds)",
    "searching": "Searching for a plan",
    "driving": "Driving; times count from the robot's arrival at its first station",
    "stopping": "Stopping",
}


def say(text: str) -> None:
    print(printable(text), flush=True)


def complain(text: str) -> None:
    print(f"gwo-scheduler: {printable(text)}", file=sys.stderr, flush=True)


class Narrator:
    def __init__(self) -> None:
        self._phase = ""
        self._began = 0.0
        self._reminders = 0

    def tell(self, status: Status, event: str) -> None:
        if status.phase in ("replanning", "paused"):
            status = replace(status, phase="driving")
        if status.phase != self._phase and status.phase in _PHASES:
            say(_PHASES[status.phase])
        now = time.monotonic()
        if status.phase != self._phase:
            self._phase, self._began, self._reminders = status.phase, now, 0
        elif status.phase != "driving" and now - self._began > (self._reminders + 1) * _REMINDER:
            self._reminders += 1
            say(f"Still {status.phase}, after {now - self._began:.0f} s")
        if event and status.phase == "driving":
            say(f"{status.time:7.1f} s  leg {status.leg}/{status.legs}  {event}")
        elif event:
            say(event)


def summarise(summary: RunSummary, track: TrueTrack) -> None:
    planned, driven = summary.planned, summary.driven
    stations = stations_of(driven.schedule)
    say(f"Route: {' -> '.join(stations) or 'none, as no part changes its machine'}")
    for title, result in (("Planned:", planned), ("Driven:", driven)):
        metrics = result.metrics
        say(
            f"{title:9}travel {metrics.travel:.1f} s, of which loaded {metrics.loaded:.1f} s; "
            f"makespan {metrics.makespan:.1f} s"
            + ("" if metrics.tardiness is None else f"; tardiness {metrics.tardiness:.1f} s")
        )
    if summary.success and planned.metrics.makespan:
        excess = 100 * (driven.metrics.makespan / planned.metrics.makespan - 1)
        say(f"The driven makespan differs from the first plan's by {excess:+.1f}%")
    _say_orders(summary)
    if track.stops:
        worst = max(stop.error_mm for stop in track.stops)
        say(
            f"By the true pose: {len(track.stops)} stops, the worst {worst:.1f} mm off; "
            f"collisions: {track.collisions}"
        )


def _say_orders(summary: RunSummary) -> None:
    if summary.shop is None:
        return
    unfinished = {lot.order for lot in summary.shop.parts if lot.name in summary.unfinished}
    for each in order_outcomes(summary.shop, summary.driven.schedule):
        if each.due is None:
            continue
        outcome = "not finished"
        if each.finish is not None and each.order not in unfinished:
            late = f"{each.lateness:.1f} s late" if each.lateness else "on time"
            outcome = f"finished at {each.finish:.1f} s, {late}"
        say(f"Order {each.order}, due at {each.due:.10g} s: {outcome}")
