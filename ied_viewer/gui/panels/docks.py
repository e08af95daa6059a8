"""The panels' docks. A panel is imported and built when it is first shown."""

import importlib

from PySide6.QtCore import QByteArray, QEvent, QObject, Qt, QTimer
from PySide6.QtWidgets import QMainWindow, QStyle, QWidget

from ied_viewer.gui.panels.dock import Dock, Scrolling
from ied_viewer.gui.session import Session

_SIDE = {"Marks": "mark_list:MarkList", "Selected mark": "selected_mark:SelectedMark"}
_BEHIND = {"Voltage map": "voltage_map:VoltageMap", "Spans": "span_list:SpanList"}
_BELOW = {
    "Clusters": "clusters:ClustersPanel",
    "Trend": "trend:TrendPanel",
    "Localisation": "localisation:LocalisationPanel",
    "Propagation": "propagation:PropagationPanel",
    "Agreement": "agreement:AgreementPanel",
    "Contacts": "contacts:ContactsPanel",
    "Compare": "compare:ComparePanel",
}
# It shows every channel, so it needs the height of the traces.
_BESIDE = {"Averages": "averages:AveragesPanel"}
_SIDE_WIDTH, _BELOW_HEIGHT = 330, 235


class Docks(QObject):
    def __init__(self, host: QMainWindow, session: Session) -> None:
        super().__init__(host)
        self._host, self._session = host, session
        self._panels: dict[str, QWidget] = {}
        self._is_squeezed = False
        self._fitting = QTimer(self, singleShot=True, interval=0)
        self._fitting.timeout.connect(self._leave_half_to_the_traces)
        host.installEventFilter(self)
        self._docks: dict[str, Dock] = {}
        areas = Qt.DockWidgetArea
        for titles, area in (
            (_SIDE, areas.RightDockWidgetArea),
            (_BEHIND, areas.RightDockWidgetArea),
            (_BELOW, areas.BottomDockWidgetArea),
            (_BESIDE, areas.LeftDockWidgetArea),
        ):
            for title in titles:
                dock = self._docks[title] = Dock(title, host)
                host.addDockWidget(area, dock)
                dock.dockLocationChanged.connect(lambda _: self._fitting.start())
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
        if title not in self._panels:
            module, name = (_SIDE | _BEHIND | _BELOW | _BESIDE)[title].split(":")
            panel = getattr(importlib.import_module(f"{__package__}.{module}"), name)(self._session)
            self._panels[title] = panel
            self._docks[title].setWidget(Scrolling(panel) if title in _BELOW else panel)
        return self._panels[title]

    def toggle(self, title: str) -> None:
        dock = self._docks[title]
        if dock.isVisible() and not dock.visibleRegion().isEmpty():
            dock.hide()
            return
        below = [other for other in self._shown_below() if other is not dock]
        self.panel(title)
        if below and self._is_below(dock):
            self._host.tabifyDockWidget(below[0], dock)
        if title in _BEHIND and not dock.isFloating() and self._docks["Selected mark"].isVisible():
            self._host.tabifyDockWidget(self._docks["Selected mark"], dock)
        dock.show()
        dock.raise_()
        if title in _BESIDE:
            self._host.resizeDocks([dock], [self._host.width() * 2 // 5], Qt.Orientation.Horizontal)
        if self._is_below(dock) and not below:
            height = max(_BELOW_HEIGHT, self._host.height() // 3)
            self._host.resizeDocks([dock], [height], Qt.Orientation.Vertical)
        self._fitting.start()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._fitting.start()
        return False

    def _leave_half_to_the_traces(self) -> None:
        """After anything but the reader's own drag of the divider."""
        host, traces = self._host, self._host.centralWidget()
        docks = [dock for dock in self._shown_below() if not dock.visibleRegion().isEmpty()]
        half = (host.window().height() + 1) // 2
        for dock in self._docks.values():
            dock.put_title_aside(self._is_below(dock) and host.height() - half < _BELOW_HEIGHT)
        if docks and traces and (traces.height() < half or self._is_squeezed):
            divider = host.style().pixelMetric(QStyle.PixelMetric.PM_DockWidgetSeparatorExtent)
            room = host.height() - half - divider
            height = room if traces.height() < half else min(room, _BELOW_HEIGHT)
            self._is_squeezed = height < _BELOW_HEIGHT
            host.resizeDocks(docks[:1], [height], Qt.Orientation.Vertical)

    def _shown_below(self) -> list[Dock]:
        return [dock for dock in self._docks.values() if dock.isVisible() and self._is_below(dock)]

    def _is_below(self, dock: Dock) -> bool:
        docked_below = self._host.dockWidgetArea(dock) is Qt.DockWidgetArea.BottomDockWidgetArea
        return docked_below and not dock.isFloating()

    def save_layout(self) -> None:
        self._session.settings.prefer(panels=bytes(self._host.saveState().data()).hex())
