from dataclasses import replace

import pytest
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialog, QFileDialog, QMessageBox

from ied_viewer import Status
from ied_viewer.gui.panels.panel import Panel
from ied_viewer.gui.task import Task
from ied_viewer.gui.window import MainWindow


class User:
    """Drives the real window; only the system's file dialogs are answered for it."""

    def __init__(self, qtbot, monkeypatch):
        self.qtbot, self.monkeypatch = qtbot, monkeypatch
        self.windows = []
        self.launch()

    @property
    def workspace(self):
        return self.window.workspace

    @property
    def session(self):
        return self.workspace.session

    def launch(self):
        self.window = MainWindow()
        self.windows.append(self.window)
        self.qtbot.addWidget(self.window)
        self.window.resize(1366, 768)
        self.window.show()
        self.focus()

    def focus(self):
        self.window.activateWindow()
        self.qtbot.waitUntil(self.window.isActiveWindow)

    def choose(self, path):
        for name in ("getOpenFileName", "getSaveFileName"):
            self.monkeypatch.setattr(QFileDialog, name, lambda *_: (str(path), ""))

    def press(self, *keys):
        self.focus()
        for key in keys:
            QTest.keySequence(self.window, QKeySequence(key))
        self.qtbot.wait(1)

    def menu(self, text):
        next(
            action for c, action in self.window.commands.items() if c.text.startswith(text)
        ).trigger()

    def open(self, path):
        self.choose(path)
        self.press("Ctrl+O")

    def open_with_marks(self, path):
        """The simulator's discharges, as a detector's candidates."""
        self.open(path)
        truth = self.session.case.read_marks(path.with_suffix(".csv"))
        candidates = [
            replace(mark, status=Status.CANDIDATE, score=None, confidence=0.55 + position % 5 / 10)
            for position, mark in enumerate(truth)
        ]
        self.session.review.add_detection(candidates, {"detector": "auto"})
        return truth

    def wait(self):
        self.qtbot.wait(1)
        self.qtbot.waitUntil(self._idle, timeout=180_000)

    def _idle(self):
        running = any(task.running for task in self.session.findChildren(Task))
        return not (running or any(panel.busy for panel in self.window.findChildren(Panel)))

    def panel(self, title):
        self.workspace.panels.toggle(title)
        self.wait()
        return self.workspace.panels.panel(title)

    def dialog(self, kind=QDialog):
        (shown,) = (dialog for dialog in self.window.findChildren(kind) if dialog.isVisible())
        return shown

    def message(self):
        box = self.dialog(QMessageBox)
        text = box.text()
        box.close()
        return text

    def page_image(self):
        return self.workspace.traces.viewport().grab().toImage()


@pytest.fixture
def user(qtbot, monkeypatch):
    person = User(qtbot, monkeypatch)
    yield person
    for window in person.windows:
        window.close_recording()
