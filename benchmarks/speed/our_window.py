"""Time IED Viewer's window. usage: our_window.py FILE launch|pages|marks|first_mark|open_trend"""

import json
import sys
import time
from pathlib import Path

from keys import first_page, idle, time_key
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import ied_viewer.cli  # noqa: F401  (the real start imports it)
from ied_viewer.gui.app import Application
from ied_viewer.gui.task import Task
from ied_viewer.gui.traces.layout import content_rows

PLAIN = Qt.KeyboardModifier.NoModifier


def is_busy(window):
    return any(task.running for task in window.findChildren(Task))


def pages(window):
    """If a panel is at work, again once it has finished."""
    view, traces = window.workspace.session.viewport, window.workspace.traces
    view.set_montage("As recorded")  # every channel at once, like the peer
    traces.least_row_height = 1 / content_rows(view.montage)
    traces.refit()
    view.go_to(0)
    idle(500)
    assert len(traces.page_layout().rows) == len(view.recording.channels)

    def turn(suffix):
        return {
            f"page{suffix}": time_key(window, Qt.Key.Key_Right, PLAIN),
            f"page_held{suffix}": time_key(window, Qt.Key.Key_Right, PLAIN, pause=0),
            f"page_slow{suffix}": time_key(window, Qt.Key.Key_Right, PLAIN, presses=9, pause=400),
        }

    figures = turn("")
    assert view.start == 690
    if is_busy(window):
        while is_busy(window):
            idle(200)
        figures |= turn("_later")
    return figures


def marks(window):
    session, figures = window.workspace.session, {}
    idle(500)
    for suffix in ("", "_detecting"):
        figures["page" + suffix] = time_key(window, Qt.Key.Key_Right, PLAIN)
        figures["next" + suffix] = time_key(window, Qt.Key.Key_Space, PLAIN)
        figures["decide" + suffix] = time_key(window, Qt.Key.Key_A, PLAIN)
        if not suffix:
            window.workspace.detection.detect()
            wait_for_marks(session)
            figures["stall"] = longest_stall(3)
    assert session.task.running
    assert len(session.case.marks(accepted_only=True)) == 60
    return figures


def first_mark(window):
    """Detect is pressed as soon as the first page is drawn."""
    session, began = window.workspace.session, time.perf_counter()
    window.workspace.detection.detect()
    wait_for_marks(session)
    listed = time.perf_counter() - began
    for key in (Qt.Key.Key_Space, Qt.Key.Key_A):
        QTest.keyClick(window, key)
        QApplication.processEvents()
    decided = time.perf_counter() - began
    assert session.task.running and len(session.review.store.decisions()) == 1
    return {"listed": listed, "decided": decided}


def wait_for_marks(session):
    before = len(session.marks.rows)
    while len(session.marks.rows) == before:
        assert session.task.running
        idle(5)


def longest_stall(seconds):
    """Milliseconds for which the window would not have answered a key."""
    times = [time.perf_counter()]
    while times[-1] < times[0] + seconds:
        idle(1)
        times.append(time.perf_counter())
    return 1000 * max(map(float.__sub__, times[1:], times))


def main(path, task):
    application = Application()
    window = application.window
    window.setGeometry(0, 0, 1920, 1080)
    window.show()
    window.open_file(Path(path))
    application.processEvents()
    window.workspace.traces.viewport().repaint()
    figures = first_page()
    window.activateWindow()
    if task == "open_trend":  # the settings keep it open for the next launch
        window.workspace.panels.toggle("Trend")
    elif task != "launch":
        figures |= {"pages": pages, "marks": marks, "first_mark": first_mark}[task](window)
    window.close()
    print(json.dumps(figures))


if __name__ == "__main__":
    main(*sys.argv[1:])
