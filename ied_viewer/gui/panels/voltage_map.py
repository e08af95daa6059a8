"""The voltage map under the pointer."""

from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QHideEvent, QShowEvent

from ied_viewer.algorithms.filters import Band
from ied_viewer.analysis.signals import averaged_rows
from ied_viewer.analysis.voltages import Voltages, read_voltages
from ied_viewer.gui.panels.field_map import FieldMap
from ied_viewer.gui.panels.panel import Panel
from ied_viewer.gui.session import Session
from ied_viewer.gui.widgets import column, fill
from ied_viewer.recording import ChannelType, Recording
from ied_viewer.recording.clock import format_time


class _Page(NamedTuple):
    recording: Recording
    kind: ChannelType
    band: Band
    start: float
    stop: float


class VoltageMap(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.map = FieldMap()
        self._view = view = session.viewport
        self._asked: _Page | None = None
        self._voltages: Voltages | None = None
        self.hint.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 2)
        fill(self, column((self.map, 1), self.hint))
        view.cursor_moved.connect(self._follow)
        view.restyled.connect(self._follow)
        session.marks.selected.connect(self._point_at_mark)
        self._show()

    def refresh(self) -> None:
        if (asked := self._page()) and asked != self._asked:
            self._asked, self._voltages = asked, None
            self.task.start("Reading the page", lambda _: read_voltages(*asked), self._take)

    def showEvent(self, event: QShowEvent) -> None:
        self._view.cursor_follows_pointer = True
        self._point_at_mark()

    def hideEvent(self, event: QHideEvent) -> None:
        self._view.cursor_follows_pointer = False

    def _page(self) -> _Page | None:
        view = self._view
        if not view.cursor:
            return None
        return _Page(self.session.recording, view.cursor.kind, view.band, view.start, view.stop)

    def _point_at_mark(self) -> None:
        mark = self.session.marks.current
        if mark and self._view.cursor_follows_pointer and self._view.shows(mark.onset):
            self._view.set_cursor(mark.onset, self.session.recording.find_channel(mark.channel))

    def _follow(self) -> None:
        if self._view.cursor_follows_pointer:
            self.refresh()
        self._show()

    def _take(self, voltages: Voltages) -> None:
        self._voltages = voltages
        self._show()

    def _show(self) -> None:
        cursor, found = self._view.cursor, self._voltages
        is_current = self._asked == self._page()
        values = found.at(cursor.time) if cursor and found and is_current else None
        if not (cursor and found) or values is None:
            self.map.clear()
            self.hint.setText("Point at the traces.")
            return
        limit = max(found.scale, float(np.abs(values).max()))
        self.map.show_values(found.channels, values, "µV", limit)
        reference = "Against the average" if averaged_rows(found.channels) else "As recorded"
        if any("-" in channel.name for channel in found.channels):
            reference = "Bipolar differences, not voltages"
        elif cursor.kind is ChannelType.SCALP and not self.map.head:
            reference = "Too few electrodes for a map"
        clock = format_time(self.session.recording.start, cursor.time, 3)
        self.hint.setText(f"{clock}; full colour is {limit:.0f} µV\n{reference}")
