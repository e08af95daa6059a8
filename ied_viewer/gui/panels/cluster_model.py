"""The foci of the shown marks, shared by the panels that use them."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QObject, Signal

from ied_viewer.algorithms.arrays import Bools, Ints
from ied_viewer.analysis.clusters import Cluster, Clustering, describe_marks
from ied_viewer.analysis.clusters.edits import Editor
from ied_viewer.analysis.findings.foci import Focus, foci_among
from ied_viewer.errors import IedViewerError
from ied_viewer.gui.messages import show_error
from ied_viewer.gui.session import Session
from ied_viewer.gui.task import Task
from ied_viewer.progress import Progress
from ied_viewer.recording import Recording
from ied_viewer.review import Mark, Status
from ied_viewer.review.curation import Arrangement, Curation, place_of


class _Grouped(NamedTuple):
    """`found` is what the findings say of the foci that have accepted marks."""

    recording: Recording
    keys: Ints
    marks: Sequence[Mark]
    clustering: Clustering
    found: list[Focus]


class ClusterModel(QObject):
    """`keys` are those of the described marks. `status` says why there are no clusters yet."""

    regrouped = Signal()
    progressed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._grouped: _Grouped | None = None
        self._asked: tuple[object, ...] = ()
        self._is_wanted_again = False
        self._problem = ""
        self._task = Task(self)
        self._task.changed.connect(self.progressed)
        self._task.failed.connect(self._fail)
        session.viewport.moved.connect(self._task.give_way)

    @classmethod
    def of(cls, session: Session) -> "ClusterModel":
        return session.findChild(cls) or cls(session)

    @property
    def clustering(self) -> Clustering | None:
        return self._grouped.clustering if self._grouped else None

    @property
    def keys(self) -> Ints:
        return self._grouped.keys if self._grouped else np.empty(0, int)

    @property
    def clusters(self) -> tuple[Cluster, ...]:
        return self.clustering.clusters if self.clustering else ()

    @property
    def busy(self) -> bool:
        return self._task.running

    @property
    def status(self) -> str:
        if self.busy and (self._task.fraction < 1 or not self.clusters):
            return f"Grouping the marks: {self._task.fraction:.0%}"
        nothing = "No marks are shown. Press Detect, or lower the slider."
        return "" if self.clusters else self._problem or nothing

    def finding_of(self, cluster: Cluster) -> Focus | None:
        found = self._grouped.found if self._grouped else []
        return next((focus for focus in found if focus.label == cluster.label), None)

    def keep_current(self) -> None:
        """Group again if anything has changed. Only marks that are new are read."""
        session = self._session
        # Starting afresh at each decision would never finish reading a long recording.
        self._is_wanted_again = self.busy
        if self.busy:
            return
        keys = session.marks.keys[session.marks.shown]
        marks = [session.review.marks[key] for key in keys.tolist()]
        curation = session.review.curation()
        asked = session.recording, keys.tolist(), marks, curation
        if asked != self._asked:
            self._asked, self._problem = asked, ""
            work = partial(_group, session.recording, keys, marks, curation, self._grouped)
            self._task.start("Grouping", work, self._set)

    def edit(self, action: str, change: Callable[[Editor], Arrangement]) -> None:
        """Store one of the reader's changes, as a step that undo takes back."""
        if self.busy or not self.clustering:
            raise IedViewerError("The marks are still being grouped. Try again in a moment.")
        self._session.review.arrange(action, change(Editor(self.clustering, self.keys)))
        self.keep_current()

    def present(self, status: Status | None = None) -> Bools:
        """Which described marks are still shown, with this status if one is given."""
        marks = self._session.marks
        return np.isin(self.keys, marks.keys[marks.with_status(status) if status else marks.shown])

    def left_out(self) -> Bools:
        """Which described marks are shown, and lie in a seizure or an artefact."""
        marks, interictal = self._session.marks, self._session.spans.interictal
        return np.isin(self.keys, marks.keys[marks.shown & ~interictal.holds(marks.onsets)])

    def foci(self, *, accepted_only: bool = False) -> dict[str, list[Mark]]:
        """The interictal marks that are not rejected, under their cluster's label."""
        counted = self.present(Status.ACCEPTED)
        if not accepted_only:
            counted |= self.present(Status.CANDIDATE)
        marks = self._session.review.marks
        keys = {c.label: self.keys[c.members[counted[c.members]]].tolist() for c in self.clusters}
        among = self._session.spans.interictal.among
        foci = {label: among([marks[key] for key in found]) for label, found in keys.items()}
        return {label: found for label, found in foci.items() if found}

    def _set(self, grouped: _Grouped | None) -> None:
        self._grouped = grouped
        if self._is_wanted_again:
            self.keep_current()
        self.regrouped.emit()

    def _fail(self, error: Exception) -> None:
        if not isinstance(error, IedViewerError):
            show_error(error)
        self._problem = str(error)
        self._set(None)


def _group(
    recording: Recording,
    keys: Ints,
    marks: Sequence[Mark],
    curation: Curation,
    earlier: _Grouped | None,
    progress: Progress,
) -> _Grouped | None:
    if not marks:
        return None
    is_usable = earlier and earlier.recording is recording
    known = {
        place_of(m): row for row, m in enumerate(earlier.marks if earlier and is_usable else ())
    }
    rows = np.array([known.get(place_of(mark), -1) for mark in marks])
    new = np.flatnonzero(rows < 0)
    described = describe_marks(recording, [marks[index] for index in new.tolist()], progress)
    progress(1.0)
    if earlier and len(new) < len(marks):
        rows[new] = len(earlier.marks) + np.arange(len(new))
        described = earlier.clustering.descriptions.extended(described).select(rows)
    found = foci_among(recording, marks, described, curation)
    return _Grouped(recording, keys, marks, Clustering.of(described, marks, curation), found)
