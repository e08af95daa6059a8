"""Timing a key press until its page is drawn, the same way for both viewers."""

import resource
import statistics
import time

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

READING_PAUSE_MILLISECONDS = 100


def first_page():
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return {"first_page_at": time.time(), "launch_mb": megabytes}


def idle(milliseconds):
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def time_key(widget, key, modifier, *, presses=30, pause=READING_PAUSE_MILLISECONDS):
    """Median milliseconds; with no pause the mean, so that waits for the disk count in full.

    Two rounds of events let every deferred repaint happen.
    """
    times = []
    for _ in range(presses):
        if pause:
            idle(pause)
        began = time.perf_counter()
        QTest.keyClick(widget, key, modifier)
        QApplication.processEvents()
        QApplication.processEvents()
        times.append(1000 * (time.perf_counter() - began))
    return statistics.median(times) if pause else statistics.mean(times)
