"""A bound on a wait."""

# If this process was itself held up, the news it waits for may just be unread.
_LONGEST_STEP = 0.5  # s


class WaitLimit:
    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self._waited = 0.0
        self._fed_at: float | None = None
        self._sign: object = None

    def expired(self, real_time: float, sign: object = None) -> bool:
        """Whether `sign` has stayed the same for too long. Call this many times a second."""
        if self._fed_at is None or sign != self._sign:
            self._waited = 0.0
        else:
            self._waited += min(real_time - self._fed_at, _LONGEST_STEP)
        self._fed_at, self._sign = real_time, sign
        return self._waited > self.seconds
