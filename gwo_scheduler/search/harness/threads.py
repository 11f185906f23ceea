"""Threads that share out the wolves of one iteration."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait


class WorkerThreads:
    """The calling thread is worker 0. `interrupted` is asked by it alone."""

    def __init__(self, size: int, interrupted: Callable[[], bool]) -> None:
        self.size = size
        self._interrupted = interrupted
        self._pool = ThreadPoolExecutor(max(1, size - 1), thread_name_prefix="wolves")

    def close(self) -> None:
        self._pool.shutdown()

    def share(self, count: int, step: Callable[[int, int], None]) -> None:
        """Calls `step(worker, index)` for each index. If interrupted, only index 0 surely runs."""
        waiting = list(range(count - 1, 0, -1))

        def work(worker: int) -> None:
            while waiting and not (worker == 0 and self._interrupted()):
                try:
                    index = waiting.pop()
                except IndexError:
                    return
                step(worker, index)

        others = [self._pool.submit(work, worker) for worker in range(1, min(self.size, count))]
        try:
            step(0, 0)
            work(0)
        finally:
            waiting.clear()
            if others:
                wait(others)
        for other in others:
            other.result()
