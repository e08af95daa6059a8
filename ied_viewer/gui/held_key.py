"""Telling a held key from one that is pressed again."""

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QKeyEvent


class HeldKey(QObject):
    """Watches a window. On a busy X11 machine, Qt takes many repeats for fresh presses.

    A repeat arrives as a release and a press with one time stamp, which no finger can make.
    """

    def __init__(self, window: QObject) -> None:
        super().__init__(window)
        self.is_repeating = False
        self._released = (0, 0)
        window.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.WindowDeactivate:  # the release will go elsewhere
            self.is_repeating = False
        elif isinstance(event, QKeyEvent) and event.timestamp():
            stroke = event.key(), event.timestamp()
            if event.type() == QEvent.Type.KeyRelease:
                self._released, self.is_repeating = stroke, False
            elif event.type() == QEvent.Type.ShortcutOverride:
                self.is_repeating = stroke == self._released
        return False
