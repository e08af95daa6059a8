"""The menu bar: the table of commands, the recent files, and the patient beside them."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QLabel, QMainWindow, QMenu

from ied_viewer.gui.shortcuts import MENUS, Command
from ied_viewer.gui.widgets import emphasised


class RecentMenu(QMenu):
    def __init__(self, window: QMainWindow, open_file: Callable[[Path], None]) -> None:
        super().__init__("Open recent", window)
        self._open_file = open_file

    def show_recent(self, names: list[str]) -> None:
        for action in self.actions():
            self.removeAction(action)
            action.deleteLater()
        for path in map(Path, names):
            entry = self.addAction(path.name.replace("&", "&&"))
            entry.triggered.connect(lambda _=False, chosen=path: self._open_file(chosen))
        self.setEnabled(bool(names))


def add_menus(
    window: QMainWindow, recent: QMenu, perform: Callable[[Command], None]
) -> dict[Command, QAction]:
    actions = {}
    for title, sections in MENUS.items():
        menu = window.menuBar().addMenu(title)
        for section in sections:
            menu.addSeparator()
            for command in section:
                action = actions[command] = menu.addAction(command.text)
                action.setShortcuts([QKeySequence(key) for key in command.keys])
                action.setAutoRepeat(command.repeats)
                action.triggered.connect(lambda _=False, chosen=command: perform(chosen))
                if command.target == "window.ask_to_open":
                    menu.addMenu(recent)
    return actions


def place_patient(window: QMainWindow, label: QLabel) -> None:
    """Beside the menus it costs no height. The menu bar of macOS takes no widget."""
    label.setFont(emphasised(label.font()))
    label.setContentsMargins(8, 2, 8, 0)
    label.setToolTip("From the file's header. The View menu hides it.")
    if window.menuBar().isNativeMenuBar():
        window.statusBar().addPermanentWidget(label)
    else:
        window.menuBar().setCornerWidget(label)
