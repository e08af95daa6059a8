"""The selected mark, enlarged, mapped and measured."""

from collections.abc import Mapping
from functools import partial

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox

from ied_viewer.analysis.criteria import CRITERIA, corrected
from ied_viewer.analysis.morphology import Morphology, measure_mark
from ied_viewer.errors import IedViewerError
from ied_viewer.gui.messages import plain_label, show_error
from ied_viewer.gui.panels.field_map import FieldMap
from ied_viewer.gui.panels.panel import Panel
from ied_viewer.gui.panels.plot import Plot
from ied_viewer.gui.session import Session
from ied_viewer.gui.theme import theme, tint
from ied_viewer.gui.widgets import column, emphasised, fill, row, unfocused

_STATES = {
    True: Qt.CheckState.Checked,
    False: Qt.CheckState.Unchecked,
    None: Qt.CheckState.PartiallyChecked,
}


class SelectedMark(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__(session, settle_milliseconds=60)
        self.shown: Morphology | None = None
        self.plot, self.map = Plot(), FieldMap()
        self.plot.item.invertY(True)
        self.plot.item.getAxis("left").setWidth(44)
        self.plot.setToolTip(
            "µV against ms, negative up. Scalp channels are against their average."
        )
        self.measures = plain_label()
        self.criteria = [unfocused(QCheckBox(text)) for text in CRITERIA]
        ticks = column(*self.criteria)
        ticks.setSpacing(0)
        for position, box in enumerate(self.criteria):
            box.setToolTip(
                "An IFCN criterion, computed as an aid. A dash cannot be judged.\n"
                "Click to correct it; your own ticks are in italics."
            )
            box.clicked.connect(lambda _=False, at=position: self._correct(at))
        self._key: int | None = None
        self.setFont(emphasised(self.font(), bold=False, scale=0.9))
        pictures, words = (
            row((self.plot, 3), (self.map, 2)),
            row(self.measures, None, ticks),
        )
        fill(self, column((pictures, 1), self.hint, words))
        for signal in (session.marks.selected, session.marks.changed, session.viewport.restyled):
            signal.connect(self.refresh_soon)
        self.plot.recoloured.connect(self.refresh_soon)
        self._show(None)

    def refresh(self) -> None:
        recording, mark = self.session.recording, self.session.marks.current
        if mark is None:
            self.task.cancel()
            self._show(None)
        else:
            key = self.session.marks.selection[0]
            self.task.start(
                "Measuring", lambda _: measure_mark(recording, mark), partial(self._show, key=key)
            )

    def explain(self, error: Exception) -> None:
        self._show(None)
        super().explain(error)

    def _correct(self, position: int) -> None:
        """Only on the mark that is shown, which trails the selection by a moment."""
        review = self.session.review
        if self.shown and self._key and self._key in review.marks:
            wanted = not self._met()[position]
            is_computed = wanted == self.shown.criteria[position]
            try:
                review.tick(self._key, position, None if is_computed else wanted)
            except IedViewerError as error:
                show_error(error, self)
        self._show(self.shown, self._key)

    def _ticks(self) -> Mapping[int, bool]:
        return self.session.review.curated.ticks.get(self._key or 0, {})

    def _met(self) -> tuple[bool | None, ...]:
        return corrected(
            self.shown.criteria if self.shown else [False] * len(CRITERIA), self._ticks()
        )

    def _show(self, found: Morphology | None, key: int | None = None) -> None:
        self.shown, self._key = found, key
        self.plot.item.clear()
        met = self._met()
        for position, box in enumerate(self.criteria):
            box.setCheckState(_STATES[met[position]])
            box.setEnabled(found is not None)
            font = self.font()
            font.setItalic(position in self._ticks())
            box.setFont(font)
        self.plot.item.showAxes((bool(found), False, False, bool(found)))
        if found is None:
            self.hint.setText("Select a mark to measure it.")
            self.measures.clear()
            self.map.clear()
            return
        size = found.measures
        remark = "corrected" if self._ticks() else "computed"
        if found.artefact and not met[-1]:
            remark = f"looks like {found.artefact} artefact"
        elif size.background_ratio < 1:
            remark = "no larger than the background"
        self.hint.setText(f"{found.channel}: {sum(map(bool, met))} of 6 IFCN criteria ({remark})")
        self.measures.setText(
            f"{size.amplitude:.0f} µV peak to peak\n"
            f"{1000 * size.duration:.0f} ms, {'negative' if found.is_negative else 'positive'}\n"
            f"Rise {size.rise_slope:.1f} µV/ms\n"
            f"Fall {size.fall_slope:.1f} µV/ms\n"
            f"Slow wave {size.slow_wave:.0f} µV\n"
            f"{size.background_ratio:.1f} × background"
        )
        self.map.show_values(found.channels, found.voltages, "µV")
        self.map.caption = f"{found.channel}  {found.waveform[found.times == 0][0]:+.0f} µV"
        edges, shade = (1000 * size.start, 1000 * size.end), tint(theme().accent, 0.15)
        self.plot.item.addItem(pg.LinearRegionItem(edges, brush=shade, pen=shade, movable=False))
        self.plot.item.plot(
            1000 * found.times, found.waveform, pen=pg.mkPen(theme().ink, width=1.3)
        )
        self.plot.set_ticks("bottom", {-200: "−200", 0: "0", 300: "300 ms"})
