"""A search's progress bar, and Ctrl-C."""

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as ProgressBar

from gwo_scheduler.cli.printing import tell
from gwo_scheduler.model.schedule import Progress


class Watch:
    """A progress bar, and Ctrl-C as a request to stop with the best so far."""

    def __init__(self, bar: ProgressBar) -> None:
        self._bar = bar
        self._task = bar.add_task("starting", total=None)
        self._searching = False
        self._stopping = False
        self._announced = False

    def show(self, progress: Progress) -> None:
        self._searching = progress.phase != "compiling"
        if not self._searching:
            if not self._announced:
                tell("Compiling the search. This takes about 15 seconds, once.")
            self._announced = True
            self._bar.update(self._task, description="compiling")
            return
        best = "" if progress.best_value is None else f", best {progress.best_value:.10g}"
        self._bar.update(
            self._task, description=f"searching{best}", completed=progress.fraction, total=1.0
        )

    def should_stop(self) -> bool:
        return self._stopping

    def interrupt(self, *_: object) -> None:
        if self._searching and not self._stopping:
            self._stopping = True
            return
        # There is nothing to save yet, and an exception raised inside the compiler gets lost.
        self._bar.stop()
        tell("interrupted")
        os._exit(130)


@contextmanager
def searching() -> Iterator[Watch]:
    console = Console(stderr=True)
    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
    )
    bar = ProgressBar(*columns, console=console, transient=True, disable=not console.is_terminal)
    watch = Watch(bar)
    on_main_thread = threading.current_thread() is threading.main_thread()
    usual = signal.signal(signal.SIGINT, watch.interrupt) if on_main_thread else None
    try:
        with bar:
            yield watch
    finally:
        if usual is not None:
            signal.signal(signal.SIGINT, usual)
    if watch.should_stop():
        tell("Stopped early: this is the best so far.")
