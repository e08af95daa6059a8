"""The clusters of the shown marks, shared by the panels that use them."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QObject, Signal

from ied_viewer.algorithms.arrays import Bools, Ints
from ied_viewer.analysis.clusters import Cluster, Clustering, cluster_marks
from ied_viewer.errors import IedViewerError
from ied_viewer.gui.messages import show_error
from ied_viewer.gui.session import Session
from ied_viewer.gui.task import Task
from ied_viewer.recording import Recording
from ied_viewer.review import Mark, Status

# Up to this share of new marks, the reviewer's splits and merges are worth more than a regrouping.
_TOLERATED_NEW_SHARE = 0.1


class ClusterModel(QObject):
    """`keys` are those of the described marks. `status` says why there are no clusters yet."""

    regrouped = Signal()
    progressed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.clustering: Clustering | None = None
        self.keys: Ints = np.empty(0, int)
        self._session = session
        self._asked: tuple[Recording, Ints] | None = None
        self._problem = ""
        self._task = Task(self)
        self._task.changed.connect(self.progressed)
        self._task.failed.connect(self._fail)

    @classmethod
    def of(cls, session: Session) -> "ClusterModel":
        return session.findChild(cls) or cls(session)

    @property
    def clusters(self) -> tuple[Cluster, ...]:
        return self.clustering.clusters if self.clustering else ()

    @property
    def status(self) -> str:
        if self._task.running:
            return f"Grouping the marks: {self._task.fraction:.0%}"
        return (
            ""
            if self.clusters
            else self._problem or "No marks are shown. Press Detect, or lower the slider."
        )

    def ungrouped(self) -> int:
        marks = self._session.marks
        return int(np.isin(marks.keys[marks.shown], self.keys, invert=True).sum())

    def keep_current(self) -> None:
        shown = self._session.marks.keys[self._session.marks.shown]
        recording, asked = self._asked or (None, np.empty(0, int))
        new = np.isin(shown, asked, invert=True).sum()
        outdated = new > _TOLERATED_NEW_SHARE * len(shown) or 2 * len(shown) < len(asked)
        if outdated or recording is not self._session.recording:
            self.regroup()

    def regroup(self) -> None:
        session = self._session
        recording, keys = self._asked = session.recording, session.marks.keys[session.marks.shown]
        marks = [session.review.marks[key] for key in keys.tolist()]
        self._problem = ""
        self._task.start(
            "Grouping",
            lambda progress: cluster_marks(recording, marks, progress) if marks else None,
            lambda clustering: self._set(clustering, keys),
        )

    def edit(self, change: Callable[[Clustering], Clustering]) -> None:
        if current := self.clustering:
            self._task.start(
                "Grouping", lambda _: change(current), lambda new: self._set(new, self.keys)
            )

    def present(self, status: Status | None = None) -> Bools:
        """Which described marks are still shown, with this status if one is given."""
        marks = self._session.marks
        return np.isin(self.keys, marks.keys[marks.with_status(status) if status else marks.shown])

    def foci(self, *, accepted_only: bool = False) -> dict[str, list[Mark]]:
        """The marks that are not rejected, under their cluster's label."""
        counted = self.present(Status.ACCEPTED)
        if not accepted_only:
            counted |= self.present(Status.CANDIDATE)
        marks, groups = (
            self._session.review.marks,
            self.clustering.foci() if self.clustering else {},
        )
        keys = {label: self.keys[rows][counted[rows]].tolist() for label, rows in groups.items()}
        return {label: [marks[key] for key in found] for label, found in keys.items() if found}

    def _set(self, clustering: Clustering | None, keys: Ints) -> None:
        self.clustering, self.keys = clustering, keys
        self.regrouped.emit()

    def _fail(self, error: Exception) -> None:
        if not isinstance(error, IedViewerError):
            show_error(error)
        self._problem = str(error)
        self.progressed.emit()
