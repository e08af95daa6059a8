"""The help page, made from the table of commands."""

from html import escape

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTextBrowser, QWidget

from ied_viewer.gui.shortcuts import MENUS, MOUSE
from ied_viewer.gui.widgets import fill_dialog

_FIRST = "Review"


class HelpDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        keys = {
            menu.replace("&", ""): {c.shown_keys: c.text for part in parts for c in part if c.keys}
            for menu, parts in MENUS.items()
        }
        tables = {_FIRST: keys[_FIRST], "Mouse": MOUSE} | keys
        self.page = QTextBrowser()
        self.page.setHtml("".join(_table(title, rows) for title, rows in tables.items()))
        buttons = fill_dialog(self, "Keys and mouse", self.page)
        buttons.setStandardButtons(QDialogButtonBox.StandardButton.Close)
        self.resize(620, 660)


def _table(title: str, rows: dict[str, str]) -> str:
    lines = "".join(
        f"<tr><td width=190><b>{escape(key)}</b></td><td>{escape(text.rstrip('…'))}</td></tr>"
        for key, text in rows.items()
    )
    return f"<h3>{title}</h3><table>{lines}</table>"
