"""The panels' docks. A panel is imported and built when it is first shown."""

import importlib

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow, QWidget

from ied_viewer.gui.session import Session

_SIDE = {"Marks": "mark_list:MarkList", "Selected mark": "selected_mark:SelectedMark"}
_BELOW = {
    "Clusters": "clusters:ClustersPanel",
    "Trend": "trend:TrendPanel",
    "Localisation": "localisation:LocalisationPanel",
    "Propagation": "propagation:PropagationPanel",
    "Agreement": "agreement:AgreementPanel",
    "Contacts": "contacts:ContactsPanel",
}
# It shows every channel, so it needs the height of the traces.
_BESIDE = {"Averages": "averages:AveragesPanel"}
_SIDE_WIDTH, _BELOW_HEIGHT = 330, 235


class Docks:
    def __init__(self, host: QMainWindow, session: Session) -> None:
        self._host, self._session = host, session
        self._docks: dict[str, QDockWidget] = {}
        areas = Qt.DockWidgetArea
        for titles, area in (
            (_SIDE, areas.RightDockWidgetArea),
            (_BELOW, areas.BottomDockWidgetArea),
            (_BESIDE, areas.LeftDockWidgetArea),
        ):
            for title in titles:
                dock = self._docks[title] = QDockWidget(title, host)
                dock.setObjectName(title)
                host.addDockWidget(area, dock)
                if titles is not _SIDE:
                    dock.hide()
        host.setCorner(Qt.Corner.BottomRightCorner, Qt.DockWidgetArea.RightDockWidgetArea)
        width = max(_SIDE_WIDTH, host.screen().size().width() // 5)
        host.resizeDocks([self._docks["Marks"]], [width], Qt.Orientation.Horizontal)
        host.resizeDocks([self._docks[t] for t in _SIDE], [1000, 1000], Qt.Orientation.Vertical)

    def restore_layout(self) -> None:
        """Call it once the host is in its window, or a floating panel falls behind that."""
        self._host.restoreState(QByteArray.fromHex(self._session.settings.panels.encode()))
        for title, dock in self._docks.items():
            if not dock.isHidden():
                self.panel(title)
            dock.visibilityChanged.connect(lambda shown, title=title: shown and self.panel(title))

    def panel(self, title: str) -> QWidget:
        dock = self._docks[title]
        if (panel := dock.widget()) is None:
            module, name = (_SIDE | _BELOW | _BESIDE)[title].split(":")
            panel = getattr(importlib.import_module(f"{__package__}.{module}"), name)(self._session)
            dock.setWidget(panel)
        return panel

    def toggle(self, title: str) -> None:
        dock = self._docks[title]
        if dock.isVisible() and not dock.visibleRegion().isEmpty():
            dock.hide()
            return
        below = [
            d for d in self._docks.values() if d is not dock and d.isVisible() and self._is_below(d)
        ]
        self.panel(title)
        if below and self._is_below(dock):
            self._host.tabifyDockWidget(below[0], dock)
        dock.show()
        dock.raise_()
        if title in _BESIDE:
            self._host.resizeDocks([dock], [self._host.width() * 2 // 5], Qt.Orientation.Horizontal)
        if self._is_below(dock) and not below:
            height = max(_BELOW_HEIGHT, self._host.height() // 3)
            self._host.resizeDocks([dock], [height], Qt.Orientation.Vertical)

    def _is_below(self, dock: QDockWidget) -> bool:
        docked_below = self._host.dockWidgetArea(dock) is Qt.DockWidgetArea.BottomDockWidgetArea
        return docked_below and not dock.isFloating()

    def save_layout(self) -> None:
        self._session.settings.prefer(panels=bytes(self._host.saveState().data()).hex())
