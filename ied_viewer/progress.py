"""Progress and cancellation for long work."""

from collections.abc import Callable


class Cancelled(Exception):
    """The user stopped the work."""


class Progress:
    """Call it with the fraction done. Each call is also where a cancel takes effect."""

    def __init__(self, report: Callable[[float, str], None] | None = None) -> None:
        """`report` takes the fraction and the stage's name, and may raise `Cancelled`."""
        self._report = report

    def __call__(self, fraction: float, stage: str = "") -> None:
        if self._report is not None:
            self._report(min(max(fraction, 0.0), 1.0), stage)

    def part(self, start: float, stop: float, stage: str = "") -> "Progress":
        """The progress of a step that fills `start` to `stop` of this one."""
        return Progress(lambda done, inner: self(start + done * (stop - start), inner or stage))


SILENT = Progress()
