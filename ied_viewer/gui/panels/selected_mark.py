"""The selected mark, enlarged, mapped and measured."""

import pyqtgraph as pg

from ied_viewer.analysis.criteria import CRITERIA
from ied_viewer.analysis.morphology import Morphology, measure_mark
from ied_viewer.gui.messages import plain_label
from ied_viewer.gui.panels.field_map import FieldMap
from ied_viewer.gui.panels.panel import Panel
from ied_viewer.gui.panels.plot import Plot
from ied_viewer.gui.session import Session
from ied_viewer.gui.theme import theme, tint
from ied_viewer.gui.widgets import column, emphasised, fill, row

_VERDICTS = {True: "●", False: "○", None: "–"}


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
        self.measures, self.criteria = plain_label(), plain_label()
        self.criteria.setToolTip(
            "The six IFCN criteria, computed as aids: ● met, ○ not met, – cannot be judged.\n"
            "They do not replace your reading."
        )
        self.setFont(emphasised(self.font(), bold=False, scale=0.9))
        pictures, words = (
            row((self.plot, 3), (self.map, 2)),
            row(self.measures, None, self.criteria),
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
            self.task.start("Measuring", lambda _: measure_mark(recording, mark), self._show)

    def explain(self, error: Exception) -> None:
        self._show(None)
        super().explain(error)

    def _show(self, found: Morphology | None) -> None:
        self.shown = found
        self.plot.item.clear()
        met = found.criteria if found else [None] * len(CRITERIA)
        self.criteria.setText(
            "\n".join(f"{_VERDICTS[m]} {c}" for m, c in zip(met, CRITERIA, strict=True))
        )
        self.plot.item.showAxes((bool(found), False, False, bool(found)))
        self.criteria.setEnabled(found is not None)
        if found is None:
            self.hint.setText("Select a mark to measure it.")
            self.measures.clear()
            self.map.clear()
            return
        size = found.measures
        # Any wave of the background has a shape too, so its count of criteria means little.
        remark = "no larger than the background" if size.background_ratio < 1 else "computed aids"
        self.hint.setText(f"{found.channel}: {sum(map(bool, met))} of 6 IFCN criteria ({remark})")
        self.measures.setText(
            f"{size.amplitude:.0f} µV, {'negative' if found.is_negative else 'positive'}\n"
            f"{1000 * size.duration:.0f} ms\n"
            f"Rise {size.rise_slope:.1f} µV/ms\n"
            f"Fall {size.fall_slope:.1f} µV/ms\n"
            f"Slow wave {size.slow_wave:.0f} µV\n"
            f"{size.background_ratio:.1f} × background"
        )
        self.map.show_values(found.channels, found.voltages, "µV")
        edges, shade = (1000 * size.start, 1000 * size.end), tint(theme().accent, 0.15)
        self.plot.item.addItem(pg.LinearRegionItem(edges, brush=shade, pen=shade, movable=False))
        self.plot.item.plot(
            1000 * found.times, found.waveform, pen=pg.mkPen(theme().ink, width=1.3)
        )
        self.plot.set_ticks("bottom", {-200: "−200", 0: "0", 300: "300 ms"})
