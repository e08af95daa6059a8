"""The keys that decide, with their meanings, always on screen and clickable."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractButton, QWidget

from ied_viewer.gui.drawing import CENTRE, LEFT, draw_text
from ied_viewer.gui.theme import theme, tint
from ied_viewer.gui.widgets import emphasised, fill, row
from ied_viewer.review import SCORE_MEANINGS, Status, status_for

_KEY_WIDTH = 20


class _VerdictButton(QAbstractButton):
    def __init__(self, key: str, meaning: str, status: Status) -> None:
        super().__init__()
        self._key, self._status = key, status
        self.setText(meaning)
        self.setToolTip(f"{key}: {meaning} ({status})")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setFont(emphasised(self.font(), bold=False, scale=0.9))

    def sizeHint(self) -> QSize:
        return QSize(50, 2 * self.fontMetrics().height() + 4)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Its second click would decide the next mark, unseen."""

    def paintEvent(self, event: QPaintEvent) -> None:
        colour, area = theme().of_status(self._status), QRectF(self.rect())
        with QPainter(self) as painter:
            painter.fillRect(area, tint(colour, 0.3 if self.underMouse() else 0.13))
            painter.setPen(theme().ink)
            words = area.adjusted(_KEY_WIDTH, 0, -2, 0)
            painter.drawText(words, int(LEFT) | int(Qt.TextFlag.TextWordWrap), self.text())
            painter.setFont(emphasised(self.font()))
            draw_text(
                painter, QRectF(0, 0, _KEY_WIDTH, area.height()), self._key, theme().ink, CENTRE
            )


class VerdictBar(QWidget):
    def __init__(self, decide: Callable[[Status | int], None]) -> None:
        super().__init__()
        verdicts: list[tuple[str, str, Status | int]] = [
            ("R", "reject", Status.REJECTED),
            *((str(score), meaning, score) for score, meaning in SCORE_MEANINGS.items()),
            ("A", "accept", Status.ACCEPTED),
        ]
        layout = row()
        for key, meaning, verdict in verdicts:
            status = verdict if isinstance(verdict, Status) else status_for(verdict)
            choice = _VerdictButton(key, meaning, status)
            choice.clicked.connect(partial(lambda chosen, _=False: decide(chosen), verdict))
            layout.addWidget(choice, 26 + len(meaning) if key.isdigit() else 28)
        fill(self, layout, 0)
        layout.setContentsMargins(6, 3, 6, 0)
