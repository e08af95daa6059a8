"""The part of the recording that the strip shows."""

_SHORTEST_SECONDS = 60.0


class StripRange:
    def __init__(self, duration: float) -> None:
        self._duration = duration
        self.start, self.seconds = 0.0, duration

    @property
    def stop(self) -> float:
        return self.start + self.seconds

    @property
    def is_zoomed(self) -> bool:
        return self.seconds < self._duration

    def zoom(self, steps: float, around: float) -> None:
        """Each step halves it, and the time `around` keeps its place."""
        seconds = min(max(self.seconds / 2**steps, _SHORTEST_SECONDS), self._duration)
        start = around - (around - self.start) * seconds / self.seconds
        self.seconds = seconds
        self.move_to(start)

    def move_to(self, start: float) -> None:
        self.start = min(max(start, 0.0), self._duration - self.seconds)

    def follow(self, start: float, stop: float) -> None:
        """Centre on a page that has left it."""
        if start < self.start or stop > self.stop:
            self.move_to((start + stop - self.seconds) / 2)
