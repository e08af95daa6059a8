"""Giving Learn its basis, and storing its lesson."""

from collections.abc import Sequence

from ied_viewer.errors import IedViewerError
from ied_viewer.review.lessons import LEARN, Basis, Learnt, Lesson
from ied_viewer.review.mark import Mark, Status
from ied_viewer.review.matching import match_marks, outside
from ied_viewer.review.records import combine
from ied_viewer.review.view import ReviewView, check_count


class Learning(ReviewView):
    def basis(self) -> Basis:
        """A copy for Learn to work on while the review goes on."""
        marks = {key: combine(self._findings[key], self._shown_decision(key)) for key in self.marks}
        return Basis(self.reviewer, self.blind, marks, dict(self._learnt), self._taken())

    def add_lesson(self, lesson: Lesson) -> None:
        """Store it as one step, unless it changes nothing. Decided marks stay as they are."""
        basis = lesson.basis
        if (basis.reviewer, basis.blind) != (self.reviewer, self.blind):
            raise IedViewerError("The reviewer or the blind pass has changed. Press Learn again.")
        with self._writing():
            if not self._findings.keys() >= basis.marks.keys():
                raise IedViewerError("A new detection has replaced the marks. Press Learn again.")
            settled = {key for key, m in self.marks.items() if m.status is not Status.CANDIDATE}
            settled |= self._learnt.keys() - self.marks.keys()
            learnt = lesson.learnt | self._store_found(lesson.found)
            learnt = {key: value for key, value in learnt.items() if key not in settled}
            learnt |= {key: value for key, value in self._learnt.items() if key in settled}
            if learnt != self._learnt:
                own = all(mark.reviewer in ("", self.reviewer) for mark in basis.marks.values())
                own &= basis.learnt == self.store.lesson(self.reviewer, blind=True)
                edit = self.store.add_edit(self.reviewer, LEARN)
                self.store.add_lesson(edit, learnt, independent=own)
        self._load_lesson()

    def _taken(self) -> list[tuple[float, float]]:
        """The seizures, and where marks are or were, apart from Learn's own untouched ones."""
        taken = [(start, stop - start) for start, stop in self.seizures]
        taken += [
            (f.onset, f.duration)
            for k, f in self._findings.items()
            if f.run or k in self._decisions
        ]
        return taken + [
            (d.onset, d.duration) for by in self._decisions.values() for d in by.values()
        ]

    def _store_found(self, found: Sequence[tuple[Mark, Learnt]]) -> dict[int, Learnt]:
        """What any Learn has found before keeps its key, so that reviewers decide on one mark."""
        free = set(outside((mark for mark, _ in found), self._taken()))  # the review went on
        found = [(mark, learnt) for mark, learnt in found if mark in free]
        earlier = {
            key: combine(finding, None)
            for key, finding in self.store.findings().items()
            if finding.detector == LEARN and not finding.run
        }
        matched = match_marks([mark for mark, _ in found], earlier)
        check_count(len(self._findings) + len(found) - len(matched))
        return {
            matched.get(row) or self._new_finding(mark): learnt
            for row, (mark, learnt) in enumerate(found)
        }
