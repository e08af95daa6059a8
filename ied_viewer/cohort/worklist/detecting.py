"""Detection in one file after another, in a process of its own so that the window stays quick."""

import multiprocessing
import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path

from ied_viewer.cohort.job import DIED, Job, Outcome, attempt, detect_if_new
from ied_viewer.default_model import default_model
from ied_viewer.detectors.request import Request
from ied_viewer.detectors.run import DEFAULT_DETECTOR
from ied_viewer.progress import Progress

_NICENESS = 15


class Detecting:
    """Nothing here waits: call `poll` now and then, until `current` is None.

    Each file is stored as it is finished, so whatever stops the work costs only the current one.
    """

    def __init__(self, paths: Iterable[Path]) -> None:
        default_model(DEFAULT_DETECTOR)  # a lost model is reported once, and not for every file
        self.waiting = list(paths)
        self.total = len(self.waiting)
        self.current: Path | None = None
        self.fraction = 0.0
        self._worker: Connection | None = None
        self._go_on()

    def holds(self, path: Path) -> bool:
        return path == self.current or path in self.waiting

    def prefer(self, path: Path) -> None:
        """Take it next, and the files after it before those that the reader has passed."""
        if path in self.waiting:
            at = self.waiting.index(path)
            self.waiting = self.waiting[at:] + self.waiting[:at]

    def poll(self) -> Outcome | None:
        """That of the current file, if it is finished."""
        outcome = None
        try:
            while self._worker and not outcome and self._worker.poll():
                if isinstance(message := self._worker.recv(), Outcome):
                    outcome = message
                else:
                    self.fraction = message
        except (EOFError, OSError):
            self._hang_up()
            outcome = Outcome(str(self.current), "failed", messages=(DIED,))
        if outcome:
            self._go_on()
        return outcome

    def cancel(self) -> None:
        self.waiting = []
        self._go_on()

    def _go_on(self) -> None:
        self.current, self.fraction = self.waiting.pop(0) if self.waiting else None, 0.0
        if self.current is None:
            self._hang_up()
            return
        if self._worker is None:
            context = multiprocessing.get_context("spawn")
            self._worker, theirs = context.Pipe()
            context.Process(target=_serve, args=(theirs,), daemon=True).start()
            theirs.close()
        with suppress(OSError):  # `poll` finds that it has died
            self._worker.send(self.current)

    def _hang_up(self) -> None:
        """The process ends at its next report, which is never in the middle of a write."""
        if self._worker:
            self._worker.close()
            self._worker = None


def _serve(window: Connection) -> None:
    if sys.platform != "win32":
        os.nice(_NICENESS)
    progress = Progress(lambda fraction, _: window.send(fraction))
    request = Request(model=default_model(DEFAULT_DETECTOR)[0])
    with suppress(EOFError, OSError, KeyboardInterrupt):
        while True:
            window.send(
                attempt(Job(request, window.recv()), partial(detect_if_new, progress=progress))
            )
