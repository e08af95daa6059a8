"""A bar above the traces for what the user should read, without blocking their work."""

from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from ied_viewer.gui.disclosure import Disclosure
from ied_viewer.gui.messages import plain_label
from ied_viewer.gui.theme import theme
from ied_viewer.gui.widgets import button, fill, row

_KEPT_MESSAGES = 3


class Banner(QWidget):
    """`standing` messages, such as a corrected unit, stay until dismissed; news pushes out news."""

    def __init__(self, standing: list[str], disclosure: Disclosure) -> None:
        super().__init__()
        self._disclosure = disclosure
        self._standing = list(dict.fromkeys(standing))
        self._news: list[str] = []
        self.label = plain_label(wrap=True)
        fill(self, row((self.label, 1), button("Dismiss", self.dismiss)))
        disclosure.changed.connect(self._show)
        self._show()

    def add(self, message: str) -> None:
        self._news = [*(old for old in self._news if old != message), message][-_KEPT_MESSAGES:]
        self._show()

    def clear_news(self) -> None:
        self._news = []
        self._show()

    def withdraw(self, messages: set[str]) -> None:
        if messages.intersection(self._standing):
            self._standing = [message for message in self._standing if message not in messages]
            self._show()

    def dismiss(self) -> None:
        self._standing = []
        self.clear_news()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme().banner))

    def _show(self) -> None:
        self.label.setText(self._disclosure.message("\n".join([*self._standing, *self._news])))
        if not self.label.text():
            self.hide()
        elif self.parent():
            self.show()
