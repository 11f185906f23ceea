"""Threads that share out the wolves of one iteration."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait


class Crew:
    """The calling thread is worker 0. `interrupted` is asked by it alone."""

    def __init__(self, size: int, interrupted: Callable[[], bool]) -> None:
        self.size = size
        self._interrupted = interrupted
        self._pool = ThreadPoolExecutor(max(1, size - 1), thread_name_prefix="wolves")

    def close(self) -> None:
        self._pool.shutdown()

    def share(self, count: int, job: Callable[[int, int], None]) -> None:
        """Calls `job(worker, index)` for each index. Only index 0 is sure to run if interrupted."""
        waiting = list(range(count - 1, 0, -1))

        def work(worker: int) -> None:
            while waiting and not (worker == 0 and self._interrupted()):
                try:
                    index = waiting.pop()
                except IndexError:
                    return
                job(worker, index)

        others = [self._pool.submit(work, worker) for worker in range(1, min(self.size, count))]
        try:
            job(0, 0)
            work(0)
        finally:
            waiting.clear()
            if others:
                wait(others)
        for other in others:
            other.result()
