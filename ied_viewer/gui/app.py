"""Starting the application."""

import signal
import sys
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from ied_viewer.gui.messages import show_error
from ied_viewer.gui.window import MainWindow

# Hand the interpreter back to the window quickly while a detector's threads are busy.
_SWITCH_SECONDS = 0.0005


class Application(QApplication):
    def __init__(self) -> None:
        super().__init__(sys.argv[:1])
        self.setApplicationName("IED Viewer")
        self.setDesktopFileName("ied-viewer")
        self.setStyle("Fusion")  # the one style that follows the theme on every system
        sys.setswitchinterval(_SWITCH_SECONDS)
        sys.excepthook = lambda _, error, __: show_error(error)
        self.window = MainWindow()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):  # how macOS passes a double-clicked file
            self.window.open_file(Path(event.file()))
        return super().event(event)


def run_window(path: Path | None) -> int:
    application = Application()
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # every decision is on disk already
    application.window.show()
    if path:
        QTimer.singleShot(0, lambda: application.window.open_file(path))
    return application.exec()
