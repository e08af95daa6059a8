"""Colours. Left is blue and right is red, as on clinical readers."""

from dataclasses import dataclass
from typing import Any

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from ied_viewer.review import Status


@dataclass(frozen=True)
class Theme:
    paper: str
    window: str
    button: str
    ink: str
    faint: str
    grid: str
    fine_grid: str
    left: str
    right: str
    ecg: str
    shaft: str
    neutral: str
    note: str
    seizure: str
    candidate: str
    accepted: str
    rejected: str
    accent: str
    banner: str

    def of_status(self, status: Status) -> str:
        colour: str = getattr(self, status.value)
        return colour


THEMES = {
    "light": Theme(
        paper="#fffef8", window="#f0f0ee", button="#f8f8f7", ink="#1d232a", faint="#6f767e",
        grid="#c9cdc6", fine_grid="#f0f0e8", left="#16418f", right="#9c2420", ecg="#1d6b45",
        note="#7a3fa8", candidate="#d98500", accepted="#12904f", rejected="#82878e",
        accent="#2b6cc4", banner="#fff2c9", shaft="#0d6470", neutral="#f6f6f2",
        seizure="#d01c6e",
    ),
    "dark": Theme(
        paper="#14171b", window="#23272d", button="#30353c", ink="#dfe3e8", faint="#939ba5",
        grid="#3a4048", fine_grid="#1c2025", left="#8dbaff", right="#ff9f94", ecg="#74d3a2",
        note="#cfa3f5", candidate="#f2ab33", accepted="#3ecf83", rejected="#8c939c",
        accent="#4a8ae0", banner="#4a4020", shaft="#7fd0dc", neutral="#262a30",
        seizure="#ff6fae",
    ),
}  # fmt: skip
STATUS_SYMBOLS = {Status.CANDIDATE: "◇", Status.ACCEPTED: "✓", Status.REJECTED: "✕"}

_current = THEMES["light"]


def theme() -> Theme:
    return _current


def tint(colour: str, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def apply_theme(name: str) -> None:
    global _current
    _current = colours = THEMES.get(name, THEMES["light"])
    role = QPalette.ColorRole
    palette = QPalette(QColor(colours.button), QColor(colours.window))
    for roles, colour in (
        ((role.Base,), colours.paper),
        ((role.AlternateBase, role.ToolTipBase), colours.window),
        ((role.Text, role.WindowText, role.ButtonText, role.ToolTipText), colours.ink),
        ((role.Highlight, role.Link, role.Accent), colours.accent),
        ((role.HighlightedText,), "#ffffff"),
        ((role.PlaceholderText,), colours.faint),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, tint(colours.ink, 0.4))
    QApplication.setPalette(palette)
    # Fusion outlines a tick box in a darker shade of the window, which a dark theme swallows.
    palette.setColor(role.Window, QColor(colours.faint))
    kinds: list[Any] = ["QCheckBox", "QListWidget"]  # the stubs say bytes, but Qt wants text
    for kind in kinds:
        QApplication.setPalette(palette, kind)
