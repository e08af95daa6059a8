"""Time IED Viewer's window. usage: our_window.py FILE launch|pages|marks"""

import json
import sys
import time
from pathlib import Path

from keys import idle, time_key
from PySide6.QtCore import Qt

import ied_viewer.cli  # noqa: F401  (the real start imports it)
from ied_viewer.gui.app import Application
from ied_viewer.gui.traces.layout import content_rows

PLAIN = Qt.KeyboardModifier.NoModifier


def main(path, task):
    application = Application()
    window = application.window
    window.setGeometry(0, 0, 1920, 1080)
    window.show()
    window.open_file(Path(path))
    application.processEvents()
    workspace = window.workspace
    workspace.traces.viewport().repaint()
    figures = {"first_page_at": time.time()}
    window.activateWindow()
    view, traces = workspace.session.viewport, workspace.traces
    if task == "pages":
        view.set_montage("As recorded")  # every channel at once, like the peer
        traces.least_row_height = 1 / content_rows(view.montage)
        traces.refit()
        view.go_to(0)
        idle(500)
        assert len(traces.page_layout().rows) == len(view.recording.channels)
        figures["page"] = time_key(window, Qt.Key.Key_Right, PLAIN)
        figures["page_held"] = time_key(window, Qt.Key.Key_Right, PLAIN, pause=0)
        assert view.start == 600
    if task == "marks":
        idle(500)
        for suffix in ("", "_detecting"):
            figures["page" + suffix] = time_key(window, Qt.Key.Key_Right, PLAIN)
            figures["next" + suffix] = time_key(window, Qt.Key.Key_Space, PLAIN)
            figures["decide" + suffix] = time_key(window, Qt.Key.Key_A, PLAIN)
            if not suffix:
                workspace.detection.detect()
                idle(3000)
        assert workspace.session.task.running
        assert len(workspace.session.case.marks(accepted_only=True)) == 60
    window.close()
    print(json.dumps(figures))


if __name__ == "__main__":
    main(*sys.argv[1:])
