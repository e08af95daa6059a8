"""Reviewing by cluster: its average and map, its members, and one decision for all."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QAbstractItemView, QInputDialog, QListWidget

from ied_viewer.algorithms.arrays import Ints
from ied_viewer.analysis.clusters import Cluster
from ied_viewer.analysis.clusters.edits import Editor
from ied_viewer.analysis.criteria import CRITERIA
from ied_viewer.analysis.findings.words import pattern_in_words
from ied_viewer.errors import IedViewerError
from ied_viewer.gui.messages import plain_label, show_error
from ied_viewer.gui.panels.cluster_model import ClusterModel
from ied_viewer.gui.panels.field_map import FieldMap
from ied_viewer.gui.panels.gallery import Gallery
from ied_viewer.gui.panels.panel import Panel
from ied_viewer.gui.panels.plot import Plot
from ied_viewer.gui.session import Session
from ied_viewer.gui.theme import STATUS_SYMBOLS, theme, tint
from ied_viewer.gui.widgets import button, column, fill, row, select_rows, selected_rows
from ied_viewer.review import Status
from ied_viewer.review.curation import Arrangement

_NEW_FOCUS, _NO_FOCUS = "(a new focus)", "(no focus)"
_LEFT_OUT = "The findings leave out the marks in seizures and artefacts"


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
        self.merge = button("Merge", self._merge, "Ctrl+click selects several foci")
        self.rename = button("Rename…", self._ask_for_name, "Or double-click the focus")
        self.move_to = button("Move to…", self._ask_where, "The marks selected in the gallery")
        for choice in (self.accept, self.reject, self.split, self.merge):
            choice.setMinimumWidth(56)
        left = column(self.list, row(self.accept, self.reject, self.split, self.merge, self.rename))
        middle = column((row((self.plot, 3), (self.map, 2)), 1), self.hint)
        right = column(self.gallery, row(plain_label("Least typical first"), None, self.move_to))
        fill(self, row((left, 2), (middle, 3), (right, 4)))
        self.list.itemSelectionChanged.connect(self._choose_cluster)
        self.list.itemClicked.connect(self._choose_cluster)
        self.list.itemDoubleClicked.connect(self._ask_for_name)
        self.gallery.selectionModel().selectionChanged.connect(self._choose_members)
        self.model.regrouped.connect(self._list_clusters)
        self.model.progressed.connect(self._show_hint)
        self.plot.recoloured.connect(self.refresh_soon)
        for signal in (session.marks.changed, session.marks.selected, session.viewport.restyled):
            signal.connect(self.refresh_soon)
        self._following = self._was_edited = False
        self._chosen_keys: Ints = np.empty(0, int)
        self._list_clusters()

    def refresh(self) -> None:
        self.model.keep_current()
        self._show()

    def _chosen(self) -> list[Cluster]:
        return [self.model.clusters[line] for line in selected_rows(self.list)]

    def _list_clusters(self) -> None:
        """The chosen line follows its marks, wherever they now are."""
        clusters, kept = self.model.clusters, np.isin(self.model.keys, self._chosen_keys)
        shared = [int(kept[cluster.members].sum()) for cluster in clusters]
        self.list.blockSignals(True)
        self.list.clear()
        self.list.addItems([""] * len(clusters))
        self.list.setCurrentRow(shared.index(max(shared)) if shared else -1)
        for line, cluster in enumerate(clusters):
            if 2 * shared[line] > len(cluster.members) and not self._was_edited:
                self.list.item(line).setSelected(True)
        self.list.blockSignals(False)
        if self._was_edited and len(self.session.marks.selection) > 1:
            self._choose_cluster()  # what is selected must be what is highlighted
        self._was_edited = False
        self._show()

    def _show(self) -> None:
        by_status = {status: self.model.present(status) for status in Status}
        left_out = self.model.left_out()
        for line, cluster in enumerate(self.model.clusters):
            counts = {status: int(has[cluster.members].sum()) for status, has in by_status.items()}
            decided = [
                f"{STATUS_SYMBOLS[s]} {n:,}"
                for s, n in counts.items()
                if n and s is not Status.CANDIDATE
            ]
            inside = int(left_out[cluster.members].sum())
            decided += [f"({inside:,} left out)"] * bool(inside)
            self.list.item(line).setToolTip(_LEFT_OUT if inside else "")
            self.list.item(line).setText(
                "   ".join([f"{cluster.label}, {sum(counts.values()):,}", *decided])
            )
            self.list.setRowHidden(line, not any(counts.values()))
        chosen = self._chosen()
        if chosen:
            self._chosen_keys = self.model.keys[np.concatenate([c.members for c in chosen])]
        for choice in (self.accept, self.reject):
            choice.setEnabled(bool(chosen))
        self.split.setEnabled(len(chosen) == 1 and len(chosen[0].members) > 1)
        self.merge.setEnabled(len(chosen) > 1)
        self.rename.setEnabled(len(chosen) == 1)
        self.move_to.setEnabled(bool(self.model.clusters and self.session.marks.selection))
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
        average, own = cluster.average, cluster.site.row
        self.map.show_values(described.channels, average.voltages, "µV")
        self.map.caption = f"{cluster.channel}  {average.voltages[own]:+.0f} µV"
        times, mean = 1000 * described.times, average.mean[own]
        low, high = (pg.PlotCurveItem(times, mean + s * average.spread[own]) for s in (-1, 1))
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
                f"Median {cluster.amplitude:.0f} µV peak to peak, "
                f"{1000 * cluster.duration:.0f} ms, "
                f"{cluster.background_ratio:.1f} × background; most meet "
                f"{sum(share > 0.5 for share in shares.values())} of 6 IFCN criteria"
            )
            if (found := self.model.finding_of(cluster)) and found.pattern:
                text += f". Accepted: {pattern_in_words(found.pattern)}"
            if cluster.is_mixed:
                text = "These marks fit no focus, so their average means little. Look at each."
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

    def _edit(self, action: str, change: Callable[[Editor], Arrangement]) -> None:
        try:
            self.model.edit(action, change)
        except IedViewerError as error:
            show_error(error, self)
        else:
            self._was_edited = True
            self.session.said.emit(f"Saved: {action}. Undo takes it back.")

    def _split(self) -> None:
        (cluster,) = self._chosen()
        self._edit("split focus", lambda editor: editor.split(cluster))

    def _merge(self) -> None:
        chosen = self._chosen()
        self._edit("merge foci", lambda editor: editor.merge(chosen))

    def _ask_for_name(self) -> None:
        def rename(name: str) -> None:
            # The marks may have been grouped again while the name was being typed.
            for cluster in self._chosen()[:1]:
                self._edit("rename focus", partial(Editor.rename, cluster=cluster, name=name))

        for cluster in self._chosen()[:1]:
            dialog = self._question("Rename", "Name of this focus; empty for the automatic one")
            dialog.setTextValue("" if cluster.is_mixed else cluster.label)
            dialog.textValueSelected.connect(rename)
            dialog.open()

    def _ask_where(self) -> None:
        keys = list(self.session.marks.selection)

        def move(label: str) -> None:
            target = next((c for c in self.model.clusters if c.label == label), None)
            if label == _NO_FOCUS:
                self._edit("remove from focus", lambda editor: editor.release(keys))
            elif target or label == _NEW_FOCUS:
                self._edit("move to focus", lambda editor: editor.move(keys, target))
            self._was_edited = False

        labels = [cluster.label for cluster in self.model.clusters if not cluster.is_mixed]
        dialog = self._question("Move", f"Move the selected marks ({len(keys):,}) to")
        dialog.setComboBoxItems([*labels, _NEW_FOCUS, _NO_FOCUS])
        dialog.textValueSelected.connect(move)
        dialog.open()

    def _question(self, title: str, text: str) -> QInputDialog:
        dialog = QInputDialog(self)
        dialog.setWindowTitle(title)
        dialog.setLabelText(text)
        dialog.finished.connect(dialog.deleteLater)
        return dialog
