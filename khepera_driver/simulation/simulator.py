"""The simulated robot, running against the wall clock behind a pseudo-terminal."""

import threading
import time
from collections.abc import Callable

from khepera_driver.simulation.body import Body
from khepera_driver.simulation.firmware import Firmware
from khepera_driver.simulation.pacing import TICK_NS, Pacer
from khepera_driver.simulation.terminal import Terminal


def simulate(
    body: Body,
    terminal: Terminal,
    speed: float,
    on_tick: Callable[[int], None],
    stopping: threading.Event,
) -> None:
    """Run until `stopping` is set. `on_tick` gets the simulated time in nanoseconds."""
    firmware = Firmware(body)
    pacer = Pacer(speed, time.monotonic())
    while not stopping.is_set():
        requests = firmware.speed_requests
        terminal.serve(firmware.receive, max(0.0, pacer.due(body.moving) - time.monotonic()))
        if firmware.speed_requests != requests:
            pacer.note_speed_request()
        if time.monotonic() >= pacer.due(body.moving):
            pacer.step(body.moving, time.monotonic())
            firmware.advance(pacer.step_ns / 1e9)
            if pacer.now_ns % TICK_NS == 0:
                on_tick(pacer.now_ns)
