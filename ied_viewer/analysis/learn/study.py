"""From a review's decisions to a lesson. It reads the recording and changes nothing."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ied_viewer.algorithms.arrays import Floats, Ints
from ied_viewer.analysis.learn.examples import Examples, gather_examples
from ied_viewer.analysis.learn.judging import Evidence, lowered, overruling, raised, unmarked, weigh
from ied_viewer.analysis.learn.search import APART_SECONDS, search
from ied_viewer.analysis.learn.signatures import Describer
from ied_viewer.detectors.base import DEFAULT_THRESHOLD
from ied_viewer.detectors.run import DEFAULT_DETECTOR
from ied_viewer.errors import IedViewerError
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording import Recording
from ied_viewer.review import SAME_EVENT_SECONDS, Mark, Status
from ied_viewer.review.lessons import EVEN_ODDS, LEARN, Basis, Learnt, Lesson
from ied_viewer.review.matching import match_marks, outside
from ied_viewer.review.review import Review

_BATCH = 500


def basis_of(review: Review) -> Basis:
    """Without decisions there may still be lowered marks to give back."""
    basis = review.basis()
    if not basis.learnt and all(mark.status is Status.CANDIDATE for mark in basis.marks.values()):
        raise IedViewerError("There is nothing to learn from. Accept or reject a few marks first.")
    return basis


def study(
    recording: Recording, basis: Basis, threshold: float, progress: Progress = SILENT
) -> Lesson:
    """Each time from the detector's confidences, so that nothing compounds.

    Only a rejection lowers a mark, so what an earlier lesson raised or found is kept.
    `threshold` is the slider's, so that weak evidence takes nothing out of view.
    """
    describer = Describer(recording, progress.part(0, 0.02, "Reading the background"))
    standing = basis.marks | {
        key: replace(basis.marks[key], confidence=learnt.raised)
        for key, learnt in basis.learnt.items()
        if key in basis.marks
    }
    reading = progress.part(0.02, 0.05, "Reading your decisions")
    examples = gather_examples(describer, list(standing.values()), reading)
    student = _Student(describer, examples, (threshold, DEFAULT_THRESHOLD))
    waiting = {key: mark for key, mark in standing.items() if mark.status is Status.CANDIDATE}
    earlier = {k: m for k, m in waiting.items() if m.detector == LEARN and k in basis.learnt}
    keys = [key for key in waiting if key not in earlier]
    given = _confidences([basis.marks[key] for key in keys])
    comparing = progress.part(0.05, 0.5, "Comparing the marks")
    ranked = student.rank([waiting[key] for key in keys], given, comparing)
    learnt = {k: new for k, old, new in zip(keys, given, ranked, strict=True) if new != (old, old)}

    searching = progress.part(0.5, 1, "Looking for missed ones")
    # Other detectors pass over discharges wholesale, but auto has judged every moment.
    by_auto = any(mark.detector == DEFAULT_DETECTOR for mark in basis.marks.values())
    missed = student.find(basis.taken, overruling if by_auto else unmarked, searching.part(0, 0.9))
    known = match_marks(missed, earlier)
    for row, key in known.items():
        best = _confidences([earlier[key], missed[row]]).max()
        earlier[key] = replace(earlier[key], confidence=float(best))
    new = outside(missed, [(mark.onset, mark.duration) for mark in earlier.values()])
    ranked = student.rank([*earlier.values(), *new], None, searching.part(0.9, 1))
    learnt |= dict(zip(earlier, ranked, strict=False))
    found = [replace(mark, confidence=None) for mark in new]
    return Lesson(basis, threshold, learnt, list(zip(found, ranked[len(earlier) :], strict=True)))


@dataclass(frozen=True)
class _Student:
    describer: Describer
    examples: Examples
    thresholds: tuple[float, ...]

    def rank(self, marks: Sequence[Mark], given: Floats | None, progress: Progress) -> list[Learnt]:
        """Marks are raised from the confidences `given` by their detector, if any, then lowered."""
        highest = _confidences(marks)
        final = highest.copy()
        for rows, _, evidence in self._weigh(marks, progress):
            if given is not None:
                highest[rows] = np.maximum(highest[rows], raised(given[rows], evidence))
            final[rows] = lowered(highest[rows], evidence, self.thresholds)
        return list(map(Learnt, highest.tolist(), final.tolist()))

    def find(
        self,
        taken: Sequence[tuple[float, float]],
        believe: Callable[[Evidence], Floats],
        progress: Progress,
    ) -> list[Mark]:
        peaks = search(self.describer, self.examples.templates, progress.part(0, 0.8))
        wider = APART_SECONDS - SAME_EVENT_SECONDS
        around = [(onset - wider, duration + 2 * wider) for onset, duration in taken]
        free = outside(map(Mark, peaks.tolist()), around)
        found = []
        for _, centres, evidence in self._weigh(free, progress.part(0.8, 1)):
            confidences = believe(evidence)
            for row in np.flatnonzero(confidences):
                like = self.examples.templates[evidence.template[row]]
                onset = float(centres[row]) + like.lag
                span = self.describer.reader.recording.span_at(onset)
                if span.start <= onset < span.stop:
                    mark = Mark(onset, channel=like.channel, channels=like.channels, detector=LEARN)
                    found.append(replace(mark, confidence=float(confidences[row])))
        return found

    def _weigh(
        self, marks: Sequence[Mark], progress: Progress
    ) -> Iterator[tuple[Ints, Floats, Evidence]]:
        """Rows and their centres, in batches of neighbours in time, who are each other's peers."""
        onsets = np.array([mark.onset for mark in marks], float)
        count = -(-len(marks) // _BATCH)
        for done, rows in enumerate(np.array_split(np.argsort(onsets), count) if count else ()):
            part = progress.part(done / count, (done + 1) / count)
            described = self.describer.describe([marks[row] for row in rows], part)
            yield rows, described.centres, weigh(described, self.examples)


def _confidences(marks: Sequence[Mark]) -> Floats:
    return np.array([EVEN_ODDS if m.confidence is None else m.confidence for m in marks], float)
