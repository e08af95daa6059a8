"""Reviewing by cluster: its average and map, its members, and one decision for all."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QAbstractItemView, QListWidget

from ied_viewer.algorithms.arrays import Ints
from ied_viewer.analysis.clusters import Cluster
from ied_viewer.analysis.criteria import CRITERIA
from ied_viewer.gui.messages import plain_label
from ied_viewer.gui.panels.cluster_model import ClusterModel
from ied_viewer.gui.panels.field_map import FieldMap
from ied_viewer.gui.panels.gallery import Gallery
from ied_viewer.gui.panels.panel import Panel
from ied_viewer.gui.panels.plot import Plot
from ied_viewer.gui.session import Session
from ied_viewer.gui.theme import STATUS_SYMBOLS, theme, tint
from ied_viewer.gui.widgets import button, column, fill, row, select_rows, selected_rows
from ied_viewer.review import Status


class ClustersPanel(Panel):
    """Choosing a cluster selects its open marks, so A, R and 1–9 decide it like any selection."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.model = ClusterModel.of(session)
        self.list, self.gallery = QListWidget(), Gallery(session)
        self.list.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.list.setMinimumWidth(290)
        self.plot, self.map = Plot(), FieldMap()
        self.plot.item.invertY(True)
        self.plot.setToolTip("The average ± one standard deviation, in µV, negative up")
        self.accept = button(
            "Accept", lambda: self._decide(Status.ACCEPTED), "The cluster's unreviewed marks"
        )
        self.reject = button(
            "Reject", lambda: self._decide(Status.REJECTED), "The cluster's unreviewed marks"
        )
        self.split = button("Split", self._split, "Into its two most different halves")
        self.merge = button("Merge", self._merge, "Ctrl+click selects several clusters")
        self.regroup = button("Group again", self.model.regroup, "Forgets splits and merges")
        for choice in (self.accept, self.reject, self.split, self.merge):
            choice.setMinimumWidth(56)
        left = column(self.list, row(self.accept, self.reject, self.split, self.merge))
        middle = column((row((self.plot, 3), (self.map, 2)), 1), self.hint)
        right = column(self.gallery, row(plain_label("Least typical first"), None, self.regroup))
        fill(self, row((left, 2), (middle, 3), (right, 4)))
        self.list.itemSelectionChanged.connect(self._choose_cluster)
        self.list.itemClicked.connect(self._choose_cluster)
        self.gallery.selectionModel().selectionChanged.connect(self._choose_members)
        self.model.regrouped.connect(self._list_clusters)
        self.model.progressed.connect(self._show_hint)
        self.plot.recoloured.connect(self.refresh_soon)
        for signal in (session.marks.changed, session.marks.selected, session.viewport.restyled):
            signal.connect(self.refresh_soon)
        self._following = False
        self._list_clusters()

    def refresh(self) -> None:
        self.model.keep_current()
        self._show()

    def _chosen(self) -> list[Cluster]:
        return [self.model.clusters[line] for line in selected_rows(self.list)]

    def _list_clusters(self) -> None:
        line = min(max(self.list.currentRow(), 0), len(self.model.clusters) - 1)
        self.list.blockSignals(True)
        self.list.clear()
        self.list.addItems([""] * len(self.model.clusters))
        self.list.setCurrentRow(line)
        self.list.blockSignals(False)
        if self.isVisible() and len(self.session.marks.selection) > 1:
            self._choose_cluster()  # what is selected must be what is highlighted
        self._show()

    def _show(self) -> None:
        by_status = {status: self.model.present(status) for status in Status}
        for line, cluster in enumerate(self.model.clusters):
            counts = {status: int(has[cluster.members].sum()) for status, has in by_status.items()}
            decided = [
                f"{STATUS_SYMBOLS[s]} {n:,}"
                for s, n in counts.items()
                if n and s is not Status.CANDIDATE
            ]
            self.list.item(line).setText(
                "   ".join([f"{cluster.label}, {sum(counts.values()):,}", *decided])
            )
            self.list.setRowHidden(line, not any(counts.values()))
        chosen, ungrouped = self._chosen(), self.model.ungrouped()
        for choice in (self.accept, self.reject):
            choice.setEnabled(bool(chosen))
        self.split.setEnabled(len(chosen) == 1 and len(chosen[0].members) > 1)
        self.merge.setEnabled(len(chosen) > 1)
        self.regroup.setText(f"Group again ({ungrouped:,} new)" if ungrouped else "Group again")
        self._following = True
        self._show_cluster(chosen[0] if chosen else None)
        self._following = False
        self._show_hint()

    def _show_cluster(self, cluster: Cluster | None) -> None:
        self.plot.item.clear()
        if cluster is None or self.model.clustering is None:
            self.gallery.clear()
            self.map.clear()
            return
        described = self.model.clustering.descriptions
        members = cluster.members[self.model.present()[cluster.members]]
        self.gallery.show_members(described, cluster, members, self.model.keys[members])
        self.gallery.setAutoScroll(False)
        select_rows(self.gallery, np.isin(self.gallery.keys, self.session.marks.selection))
        self.gallery.setAutoScroll(True)
        self.map.show_values(described.channels, cluster.voltages, "µV")
        times, mean = 1000 * described.times, cluster.average[cluster.row]
        low, high = (
            pg.PlotCurveItem(times, mean + s * cluster.spread[cluster.row]) for s in (-1, 1)
        )
        self.plot.item.addItem(pg.FillBetweenItem(low, high, tint(theme().accent, 0.22)))
        self.plot.item.plot(times, mean, pen=pg.mkPen(theme().ink, width=1.6))
        self.plot.set_ticks("bottom", {-200: "−200", 0: "0", 300: "300 ms"})

    def _show_hint(self) -> None:
        text, tip = self.model.status, ""
        for cluster in [] if text else self._chosen()[:1]:
            shares = dict(zip(CRITERIA, cluster.criteria.tolist(), strict=True))
            tip = "\n".join(
                f"{c}: {share:.0%} of members" for c, share in shares.items() if share >= 0
            )
            text = (
                f"{cluster.amplitude:.0f} µV, {1000 * cluster.duration:.0f} ms, "
                f"{cluster.background_ratio:.1f} × background; most meet "
                f"{sum(share > 0.5 for share in shares.values())} of 6 IFCN criteria"
            )
            if cluster.is_mixed:
                text = "These marks fit no group, so their average means little. Look at each."
        self.hint.setText(text)
        self.hint.setToolTip(tip)

    def _open_keys(self) -> list[int]:
        """The unreviewed marks, most typical first.

        With none left, those that got the cluster's verdict in bulk, so exceptions stay.
        """
        if not (chosen := self._chosen()):
            return []
        members: Ints = np.concatenate([cluster.members[::-1] for cluster in chosen])
        keys = self.model.keys[members]
        by_status = {
            status: keys[self.model.present(status)[members]].tolist() for status in Status
        }
        verdict = max(by_status.values(), key=len)
        return by_status[Status.CANDIDATE] or [
            *filter(self.session.review.decided_in_bulk, verdict)
        ]

    def _choose_cluster(self) -> None:
        self.session.show_marks(keys := self._open_keys())
        if len(keys) > 1:
            self.session.said.emit(f"{len(keys):,} marks selected. A, R or 1–9 decides them all.")
        self._show()

    def _choose_members(self) -> None:
        if not self._following:
            keys = self.gallery.keys
            self.session.show_marks(keys[selected_rows(self.gallery)].tolist(), keys.tolist())
            self.session.said.emit("")

    def _decide(self, status: Status) -> None:
        keys = self._open_keys()
        self.session.review.decide(keys, status)
        self.session.said.emit(f"{len(keys):,} marks {status}. Earlier exceptions are kept.")

    def _split(self) -> None:
        (line,) = selected_rows(self.list)
        self.model.edit(lambda clustering: clustering.split(line))

    def _merge(self) -> None:
        lines = sorted(selected_rows(self.list))
        self.list.setCurrentRow(lines[0])
        self.model.edit(lambda clustering: clustering.merge(lines))
