"""Slow work on a thread, so that paging and review go on."""

import os
import sys
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QTimer, Signal

from ied_viewer.progress import Cancelled, Progress

T = TypeVar("T")

_POLL_MILLISECONDS = 30
_NICENESS = 10
_REST_SECONDS = 0.2
_CLOSING_WAIT_SECONDS = 3.0


class _Job(threading.Thread):
    """Touches nothing of Qt, so it can safely outlive the window."""

    def __init__(self, work: Callable[[Progress], Any], done: Callable[[Any], object]) -> None:
        super().__init__(daemon=True)
        self.work, self.done = work, done
        self.began = time.monotonic()
        self.fraction, self.stage = 0.0, ""
        self.cancelled = False
        self.rest_until = 0.0
        self.result: Any = None
        self.error: Exception | None = None

    def run(self) -> None:
        if (
            sys.platform == "linux"
        ):  # where a thread has its own priority, which its threads inherit
            os.nice(_NICENESS)
        try:
            self.result = self.work(Progress(self._report))
        except Exception as error:
            self.error = error

    def _report(self, fraction: float, stage: str) -> None:
        while not self.cancelled and (rest := self.rest_until - time.monotonic()) > 0:
            time.sleep(rest)
        if self.cancelled:
            raise Cancelled
        self.fraction, self.stage = fraction, stage or self.stage


class Task(QObject):
    """Runs one job at a time. Its result and its errors arrive on the window's thread."""

    changed = Signal()
    failed = Signal(Exception)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.title = ""
        self._job: _Job | None = None
        self._timer = QTimer(self, interval=_POLL_MILLISECONDS)
        self._timer.timeout.connect(self._poll)

    @property
    def running(self) -> bool:
        return self._job is not None

    @property
    def fraction(self) -> float:
        return self._job.fraction if self._job else 0.0

    @property
    def stage(self) -> str:
        return (self._job and self._job.stage) or self.title

    @property
    def seconds_left(self) -> float | None:
        if not self._job or self.fraction < 0.03:
            return None
        return (time.monotonic() - self._job.began) * (1 - self.fraction) / self.fraction

    @property
    def is_resting(self) -> bool:
        return self._job is not None and time.monotonic() < self._job.rest_until

    def give_way(self) -> None:
        """Rest for a moment at the next progress report, as the reader is busy.

        Priority does not help: the two threads would still take turns at the interpreter.
        """
        if self._job:
            self._job.rest_until = time.monotonic() + _REST_SECONDS

    def start(self, title: str, work: Callable[[Progress], T], done: Callable[[T], object]) -> None:
        """A job that is still running is cancelled."""
        self.cancel()
        self.title = title
        self._job = _Job(work, done)
        self._job.start()
        self._timer.start()
        self.changed.emit()

    def cancel(self) -> None:
        """The job's result is dropped at once; its thread ends at its next progress report."""
        if self._job:
            self._job.cancelled = True
            self._release()

    def shut_down(self) -> None:
        """Cancel, and give the job a moment to remove a half-written file."""
        if job := self._job:
            self.cancel()
            job.join(_CLOSING_WAIT_SECONDS)

    def _release(self) -> None:
        self._job = None
        self._timer.stop()
        self.changed.emit()

    def _poll(self) -> None:
        job = self._job
        if job is None or job.is_alive():
            self.changed.emit()
            return
        self._release()
        try:
            if job.error:
                raise job.error
            job.done(job.result)
        except Exception as error:
            self.failed.emit(error)
