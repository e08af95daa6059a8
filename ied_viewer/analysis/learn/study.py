"""From a review's decisions to a lesson. It reads the recording and changes nothing."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ied_viewer.algorithms.arrays import Floats, Ints
from ied_viewer.analysis.learn.examples import Examples, gather_examples
from ied_viewer.analysis.learn.judging import adjusted, weigh
from ied_viewer.analysis.learn.search import APART_SECONDS, search
from ied_viewer.analysis.learn.signatures import Describer, Signatures
from ied_viewer.detectors.base import DEFAULT_THRESHOLD
from ied_viewer.errors import IedViewerError
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording import Recording
from ied_viewer.review import SAME_EVENT_SECONDS, Mark, Status
from ied_viewer.review.lessons import EVEN_ODDS, LEARN, Basis, Lesson
from ied_viewer.review.matching import outside
from ied_viewer.review.review import Review

_BATCH = 500
# What the detector passed over starts as less likely than its weakest marks.
_UNMARKED_CONFIDENCE = 0.01
_LEAST_FOUND_CONFIDENCE = 0.1


def basis_of(review: Review) -> Basis:
    """Without decisions there may still be an earlier lesson to take back."""
    basis = review.basis()
    if not (review.has_learnt or _has_decisions(basis)):
        raise IedViewerError("There is nothing to learn from. Accept or reject a few marks first.")
    return basis


def study(
    recording: Recording, basis: Basis, threshold: float, progress: Progress = SILENT
) -> Lesson:
    """`threshold` is the slider's, so that weak evidence takes nothing out of view."""
    if not _has_decisions(basis):
        return Lesson(basis, threshold, {}, [])
    describer = Describer(recording)
    marks = list(basis.marks.values())
    examples = gather_examples(describer, marks, progress.part(0, 0.05, "Reading your decisions"))
    ranking = progress.part(0.05, 0.5, "Comparing the marks")
    confidences = _rank(describer, examples, basis.marks, threshold, ranking)
    found = _find(describer, examples, basis, progress.part(0.5, 1, "Looking for missed ones"))
    return Lesson(basis, threshold, confidences, found)


def _has_decisions(basis: Basis) -> bool:
    return any(mark.status is not Status.CANDIDATE for mark in basis.marks.values())


def _rank(
    describer: Describer,
    examples: Examples,
    marks: dict[int, Mark],
    threshold: float,
    progress: Progress,
) -> dict[int, float]:
    keys = np.array([key for key, mark in marks.items() if mark.status is Status.CANDIDATE], int)
    onsets = np.array([marks[key].onset for key in keys])
    before = np.array([_starting_confidence(marks[key]) for key in keys])
    after = before.copy()
    for rows, described in _batches(describer, onsets, progress):
        evidence = weigh(described, examples)
        after[rows] = adjusted(before[rows], evidence, (threshold, DEFAULT_THRESHOLD))
    return dict(zip(keys[after != before].tolist(), after[after != before].tolist(), strict=True))


def _starting_confidence(mark: Mark) -> float:
    if mark.confidence is None and mark.detector == LEARN:  # found earlier, and then touched
        return _UNMARKED_CONFIDENCE
    return EVEN_ODDS if mark.confidence is None else mark.confidence


def _find(describer: Describer, examples: Examples, basis: Basis, progress: Progress) -> list[Mark]:
    peaks = search(describer, examples.templates, progress.part(0, 0.8))
    wider = APART_SECONDS - SAME_EVENT_SECONDS
    taken = [(onset - wider, duration + 2 * wider) for onset, duration in basis.taken]
    unmarked = outside(map(Mark, peaks.tolist()), taken)
    onsets = np.array([mark.onset for mark in unmarked])
    found = []
    for rows, described in _batches(describer, onsets, progress.part(0.8, 1)):
        evidence = weigh(described, examples)
        confidences = adjusted(np.full(len(rows), _UNMARKED_CONFIDENCE), evidence, ())
        for row in np.flatnonzero(confidences >= _LEAST_FOUND_CONFIDENCE):
            like = examples.templates[evidence.template[row]]
            span = describer.reader.recording.span_at(onsets[rows[row]])
            if span.start <= (onset := float(described.centres[row]) + like.lag) < span.stop:
                mark = Mark(onset, channel=like.channel, channels=like.channels, detector=LEARN)
                found.append(replace(mark, confidence=float(confidences[row])))
    return outside(found, basis.taken)


def _batches(
    describer: Describer, onsets: Floats, progress: Progress
) -> Iterator[tuple[Ints, Signatures]]:
    """Neighbours in time, which bounds memory and gives each mark its peers."""
    count = -(-len(onsets) // _BATCH)
    for done, rows in enumerate(np.array_split(np.argsort(onsets), count) if count else ()):
        yield (
            rows,
            describer.describe(onsets[rows], progress.part(done / count, (done + 1) / count)),
        )
