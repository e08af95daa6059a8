"""The review's spans for the window: the hypnogram, what rates count, and the selection."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QObject, Signal

from ied_viewer.algorithms.arrays import Bools
from ied_viewer.analysis.interictal import Interictal
from ied_viewer.case import Case
from ied_viewer.gui.mark_index import MarkIndex
from ied_viewer.review.hypnogram import hypnogram
from ied_viewer.review.span import Kind, Span

FILTERS = {
    "All spans": tuple(Kind),
    "All but sleep stages": tuple(kind for kind in Kind if kind is not Kind.STAGE),
} | {f"{kind.capitalize()}s": (kind,) for kind in Kind}


class Timeline:
    """Spans with their times as arrays, since each page turn asks for those in view."""

    def __init__(self, spans: Sequence[Span]) -> None:
        self.spans = spans
        self.edges = np.array([(span.onset, span.stop) for span in spans], float).reshape(-1, 2)
        self.kinds = np.array([span.kind.value for span in spans], str)

    def between(self, start: float, stop: float) -> list[Span]:
        return [self.spans[at] for at in np.flatnonzero(self.reaching(start, stop)).tolist()]

    def reaching(self, start: float, stop: float) -> Bools:
        return (self.edges[:, 0] <= stop) & (self.edges[:, 1] >= start)


class SpanIndex(QObject):
    """`stages` include those of the recording's own notes, and `events` are the other spans.

    Spans and marks are never selected together, so that Delete has one meaning. `begun` is the
    start of a long stretch whose end is not yet set.
    """

    changed = Signal()
    selected = Signal()

    def __init__(self, case: Case, marks: MarkIndex, parent: QObject) -> None:
        super().__init__(parent)
        self._case, self._marks = case, marks
        self.selection: list[int] = []
        self.filter = next(iter(FILTERS))
        self.begun: float | None = None
        self.by_key = case.review.spans
        self._rebuild()
        case.review.listeners.append(self._update)
        marks.selected.connect(self._give_way)

    @property
    def is_empty(self) -> bool:
        return not (self.by_key or self.stages.spans) and self.begun is None

    @property
    def current(self) -> Span | None:
        return self.by_key[self.selection[0]] if self.selection else None

    def listed(self) -> list[int]:
        """In time order."""
        return [key for key, span in self.by_key.items() if span.kind in FILTERS[self.filter]]

    def key_at(self, time: float, reach: float) -> int | None:
        """The shortest span within `reach` seconds, and a stage only if there is no other."""
        near = [k for k, s in self.by_key.items() if s.onset - reach <= time <= s.stop + reach]

        def rank(key: int) -> tuple[bool, bool, float]:
            span = self.by_key[key]
            is_stage = span.kind is Kind.STAGE
            return is_stage, is_stage and not span.onset <= time < span.stop, span.duration

        return min(near, key=rank, default=None)

    def neighbour(self, step: int, page: tuple[float, float]) -> int | None:
        """It counts from the page, if the reader has paged away from the selection."""
        keys, current = self.listed()[::step], self.current
        if current and self.selection[0] in keys and page[0] <= current.onset <= page[1]:
            return next(iter(keys[keys.index(self.selection[0]) + 1 :]), None)
        edge = page[0] if step > 0 else page[1]
        return next((key for key in keys if step * (self.by_key[key].onset - edge) >= 0), None)

    def select(self, keys: Sequence[int]) -> None:
        self.selection = [key for key in keys if key in self.by_key]
        if self.selection and self._marks.selection:
            self._marks.select([])
        self.selected.emit()

    def set_filter(self, name: str) -> None:
        self.filter = name
        # Delete must not reach a span that the list no longer shows.
        self.selection = [k for k in self.selection if self.by_key[k].kind in FILTERS[name]]
        self.changed.emit()

    def begin(self, time: float | None) -> None:
        self.begun = time
        self.changed.emit()

    def _give_way(self) -> None:
        if self._marks.selection and self.selection:
            self.select([])

    def _update(self, _: object) -> None:
        before, self.by_key = self.by_key, self._case.review.spans
        if self.by_key is not before and self.by_key != before:
            self._rebuild()
            self.changed.emit()

    def _rebuild(self) -> None:
        spans = list(self.by_key.values())
        self.interictal = Interictal(spans)
        self.stages = Timeline(hypnogram(self._case.recording.annotations, spans))
        self.events = Timeline([span for span in spans if span.kind is not Kind.STAGE])
        self.selection = [key for key in self.selection if key in self.by_key]
