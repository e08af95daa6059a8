"""The help page, made from the table of commands."""

from html import escape

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTextBrowser, QWidget

from ied_viewer.gui.shortcuts import MENUS, MOUSE
from ied_viewer.gui.widgets import fill_dialog

_LEFT = ("Go", "View", "Mouse", "File")


class HelpDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        keys = {
            menu.replace("&", ""): {c.shown_keys: c.text for part in parts for c in part if c.keys}
            for menu, parts in MENUS.items()
        }
        tables = {title: rows for title, rows in keys.items() if rows} | {"Mouse": MOUSE}
        right = sorted((title for title in tables if title not in _LEFT), key="Review".__ne__)
        columns = ("".join(_table(t, tables[t]) for t in titles) for titles in (_LEFT, right))
        self.page = QTextBrowser()
        self.page.setHtml(
            "<table width=100%><tr>"
            + "".join(f"<td width=50%>{column}</td>" for column in columns)
            + "</tr></table>"
        )
        buttons = fill_dialog(self, "Keys and mouse", self.page)
        buttons.setStandardButtons(QDialogButtonBox.StandardButton.Close)
        self.resize(1040, max(660, parent.height() * 9 // 10))


def _table(title: str, rows: dict[str, str]) -> str:
    lines = "".join(
        f"<tr><td width=190><b>{escape(key)}</b></td><td>{escape(text.rstrip('…'))}</td></tr>"
        for key, text in rows.items()
    )
    return f"<h3>{title}</h3><table>{lines}</table>"
