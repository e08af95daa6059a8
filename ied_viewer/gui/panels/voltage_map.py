"""The voltage map under the pointer."""

from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QHideEvent, QShowEvent

from ied_viewer.algorithms.filters import Band
from ied_viewer.analysis.maps import is_against_an_ear
from ied_viewer.analysis.signals import averaged_rows
from ied_viewer.analysis.voltages import Voltages, read_voltages
from ied_viewer.gui.panels.field_map import FieldMap
from ied_viewer.gui.panels.panel import Panel
from ied_viewer.gui.session import Session
from ied_viewer.gui.widgets import column, fill
from ied_viewer.recording import Channel, ChannelType, Recording
from ied_viewer.recording.clock import format_time

_MOST_NAMED = 3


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
        self._view.clear_cursor()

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
        self.map.clear()
        if not cursor:
            self.hint.setText("Point at the traces.")
        elif not found or self._asked != self._page():
            if self.task.running:  # or else it has failed, and the hint says why
                self.hint.clear()
        elif not found.channels:
            has_eeg = self.session.recording.eeg_channels()
            self.hint.setText("Bipolar channels give no map." if has_eeg else "There is no EEG.")
        elif (values := found.at(cursor.time)) is None:
            self.hint.setText("Nothing was recorded here.")
        else:
            limit = max(found.scale, float(np.abs(values).max()))
            self.map.show_values(found.channels, values, "µV", limit)
            clock = format_time(self.session.recording.start, cursor.time, 3)
            self.hint.setText(
                f"{clock}; blue is −{limit:.0f} µV, red +{limit:.0f}\n{self._basis(found.channels)}"
            )

    def _basis(self, channels: list[Channel]) -> str:
        """A bad electrode leaves a hole, and a peak there would seem to lie beside it."""
        kind = channels[0].type
        if kind is ChannelType.SCALP and not self.map.head:
            return "Too few electrodes for a map"
        basis = "As recorded"
        if averaged_rows(channels):
            basis = "Against the average"
        elif all(map(is_against_an_ear, channels)):
            basis = "Against the ears"
        elif any("-" in channel.name for channel in channels):
            basis = "Bipolar differences, not voltages"
        bad = [c.name for c in self.session.recording.channels if c.bad and c.type is kind]
        missing = ", ".join(bad) if len(bad) <= _MOST_NAMED else f"{len(bad)} bad channels"
        return f"{basis}, without {missing}" if bad else basis
