"""The frame around one panel."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap, QShowEvent
from PySide6.QtWidgets import QAbstractButton, QDockWidget, QFrame, QScrollArea, QWidget

from ied_viewer.gui.drawing import pen
from ied_viewer.gui.theme import theme
from ied_viewer.gui.widgets import unfocused

_ICON_PIXELS = 20
_STROKES = {
    "qt_dockwidget_closebutton": [(3, 3, 17, 17), (3, 17, 17, 3)],
    "qt_dockwidget_floatbutton": [(3, 3, 17, 3), (17, 3, 17, 17), (17, 17, 3, 17), (3, 17, 3, 3)],
}


class Dock(QDockWidget):
    def __init__(self, title: str, parent: QWidget) -> None:
        super().__init__(title, parent)
        self.setObjectName(title)
        self.topLevelChanged.connect(self._ink_buttons)
        self.featuresChanged.connect(self._ink_buttons)

    def put_title_aside(self, aside: bool) -> None:
        """There it takes no height."""
        features, upright = self.features(), self.DockWidgetFeature.DockWidgetVerticalTitleBar
        self.setFeatures(features | upright if aside else features & ~upright)

    def showEvent(self, event: QShowEvent) -> None:
        self._ink_buttons()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._ink_buttons()

    def _ink_buttons(self) -> None:
        """Fusion's own icons are dark in any theme, and Qt puts them back at every change."""
        for name, strokes in _STROKES.items():
            if button := self.findChild(QAbstractButton, name):
                picture = QPixmap(_ICON_PIXELS, _ICON_PIXELS)
                picture.fill(Qt.GlobalColor.transparent)
                with QPainter(picture) as painter:
                    painter.setPen(pen(theme().ink, 2))
                    for stroke in strokes:
                        painter.drawLine(*stroke)
                button.setIcon(QIcon(picture))


class Scrolling(QScrollArea):
    """So that no panel can claim the traces' half of a small screen."""

    def __init__(self, panel: QWidget) -> None:
        super().__init__()
        self._panel = panel
        unfocused(self).setFrameShape(QFrame.Shape.NoFrame)
        self.setWidget(panel)

    def viewportEvent(self, event: QEvent) -> bool:
        # Left to Qt, a panel with wrapped text gets its preferred height, not its least.
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            self._panel.resize(self.viewport().size().expandedTo(self._panel.minimumSizeHint()))
        return super().viewportEvent(event)
