"""The foci's averages side by side in the current montage, and one focus's members likewise."""

from collections.abc import Sequence

import numpy as np

from ied_viewer.algorithms.arrays import Floats, Ints
from ied_viewer.analysis.clusters import Cluster
from ied_viewer.gui.panels.cluster_model import ClusterModel
from ied_viewer.gui.panels.columns import Column, Columns
from ied_viewer.gui.panels.panel import Panel
from ied_viewer.gui.session import Session
from ied_viewer.gui.theme import STATUS_SYMBOLS
from ied_viewer.gui.traces.layout import Row
from ied_viewer.gui.widgets import button, column, fill, row
from ied_viewer.recording import Channel
from ied_viewer.recording.clock import format_time
from ied_viewer.recording.montages import Montage, Trace
from ied_viewer.review import Status


class AveragesPanel(Panel):
    """`opened` is the label of the focus whose members are shown, if any."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.model, self.columns = ClusterModel.of(session), Columns()
        self.opened = ""
        self.back = button("‹ All foci", lambda: self._open(""))
        self._members: Ints = np.empty(0, int)
        fill(self, column((self.columns, 1), row(self.back, (self.hint, 1))))
        self.columns.clicked.connect(self._choose)
        self.model.regrouped.connect(self._show)
        self.model.progressed.connect(self._show_hint)
        for signal in (session.marks.changed, session.marks.selected, session.viewport.restyled):
            signal.connect(self.refresh_soon)

    def refresh(self) -> None:
        self.model.keep_current()
        self._show()

    def _foci(self) -> list[Cluster]:
        """Without those whose marks are all rejected."""
        counted = self.model.present() & ~self.model.present(Status.REJECTED)
        return [c for c in self.model.clusters if counted[c.members].any()]

    def _open(self, label: str) -> None:
        self.opened = label
        self.columns.horizontalScrollBar().setValue(0)
        self._show()

    def _choose(self, position: int) -> None:
        if self.opened:
            keys = self.model.keys[self._members].tolist()
            self.session.show_marks([keys[position]], keys)
        elif position < len(foci := self._foci()):
            self._open(foci[position].label)

    def _show(self) -> None:
        opened = next((c for c in self.model.clusters if c.label == self.opened), None)
        self.opened = opened.label if opened else ""
        self.back.setVisible(bool(opened))
        self._show_hint()
        if not (clustering := self.model.clustering):
            self.columns.clear()
            return
        described, foci, keys = clustering.descriptions, self._foci(), self.model.keys
        rows, weights = _derivations(self.session.viewport.montage, described.channels)
        sized = [opened] if opened else [c for c in foci if not c.is_mixed] or foci
        height = max((np.abs(weights @ c.average.mean).max(initial=0) for c in sized), default=0)
        if opened is None:

            def focus(position: int) -> Column:
                cluster = foci[position]
                count = f"{cluster.average.count:,} of {len(cluster.members):,} marks"
                return Column(cluster.label, count, weights @ cluster.average.mean)

            self.columns.show_columns(rows, len(foci), focus, float(height), described.times)
            return
        members = self._members = np.sort(opened.members[self.model.present()[opened.members]])

        def member(position: int) -> Column:
            key, session = int(keys[members[position]]), self.session
            (waveforms,) = opened.average.aligned(described, members[position : position + 1])
            if (mark := session.review.marks.get(key)) is None:
                return Column("", "", weights @ waveforms)
            time = format_time(session.recording.start, mark.onset, 1)
            status = f"{STATUS_SYMBOLS[mark.status]} {mark.channel}"
            return Column(time, status, weights @ waveforms, key in session.marks.selection[:1])

        self.columns.show_columns(rows, len(members), member, float(height), described.times)

    def _show_hint(self) -> None:
        text = f"{self.session.viewport.montage_name}, 1–70 Hz, negative up. "
        if self.session.viewport.montage_name == "As recorded":
            text += "Scalp channels are against their average. "
        if (clustering := self.model.clustering) and not clustering.descriptions.is_complete:
            text += f"Only each mark's {clustering.descriptions.rows.shape[1]} largest channels. "
        text += (
            f"{self.opened}: click a mark to select it."
            if self.opened
            else "Rejected marks are left out. Click a focus for its marks."
        )
        self.hint.setText(self.model.status or text)


def _derivations(montage: Montage, channels: Sequence[Channel]) -> tuple[list[Row], Floats]:
    """The montage's traces that these channels can make, and the matrix that makes them."""
    row_of = {channel.name: at for at, channel in enumerate(channels)}
    traces: list[tuple[int, Trace]] = [
        (number, trace)
        for number, chain in enumerate(montage)
        for trace in chain
        if all(channel.name in row_of for channel in (trace.active, *trace.references))
    ]
    weights = np.zeros((len(traces), len(channels)))
    for line, (_, trace) in zip(weights, traces, strict=True):
        line[row_of[trace.active.name]] = 1
        for reference in trace.references:
            line[row_of[reference.name]] -= 1 / len(trace.references)
    return [Row(trace=t, chain=n, y=at + 0.5 * n) for at, (n, t) in enumerate(traces)], weights
