"""Segments without a mark. Reviewers stop early, so some of them are discharges."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ied_viewer.algorithms.arrays import Bools, Floats, Ints
from ied_viewer.detectors.learning.settings import Shape
from ied_viewer.detectors.learning.step1_reading.marks import fair_shares, near
from ied_viewer.detectors.learning.step1_reading.signal import Signal, Stretch
from ied_viewer.detectors.learning.step2_candidates.stages import Stage
from ied_viewer.detectors.learning.step3_examples.lookalikes import Likeness
from ied_viewer.detectors.learning.step3_examples.segments import Examples, join, unmarked_examples
from ied_viewer.errors import IedViewerError
from ied_viewer.progress import Progress
from ied_viewer.review import Mark, Status

_PIECE_SECONDS = 20.0
_MOST_PIECES = 60
_MOST_VALUES = 10_000_000
SAME_EVENT_SECONDS = 0.2


@dataclass(frozen=True)
class Piece:
    """A stretch of a training recording, with all that recording's accepted and rejected marks."""

    subject: int
    stretch: Stretch
    marks: Sequence[Mark]

    def is_free(self, samples: Ints, clearance: float, status: Status | None = None) -> Bools:
        """Whether each sample is in the core, and clear of the marks or of those of a `status`."""
        core = self.stretch.core
        marks = self.marks if status is None else [m for m in self.marks if m.status is status]
        inside: Bools = (samples >= core.start) & (samples < core.stop)
        return inside & ~near(self._times(samples), marks, clearance)

    def examples(self, samples: Ints, shape: Shape) -> Examples:
        segments = self.stretch.cut(samples, shape.before, shape.after)
        return unmarked_examples(segments, self.subject, self._times(samples))

    def _times(self, samples: Ints) -> Floats:
        return self.stretch.start + samples / self.stretch.rate


def read_pieces(
    signals: Sequence[Signal], marks: Sequence[Sequence[Mark]], progress: Progress
) -> list[Piece]:
    """Up to 20 minutes, shared among the recordings and spread over each."""
    places = [
        [
            (span, start, min(start + _PIECE_SECONDS, span.stop))
            for span in signal.recording.spans
            for start in np.arange(span.start, span.stop, _PIECE_SECONDS).tolist()
        ]
        for signal in signals
    ]
    reader = signals[0].reader
    affordable = int(_MOST_VALUES / (len(reader.channels) * reader.rate * _PIECE_SECONDS))
    shares = fair_shares([len(own) for own in places], min(_MOST_PIECES, affordable))
    pieces: list[Piece] = []
    for subject, (own, share) in enumerate(zip(places, shares, strict=True)):
        for index in range(share):
            progress(len(pieces) / sum(shares))
            stretch = signals[subject].read(*own[index * len(own) // share])
            pieces.append(Piece(subject, stretch, marks[subject]))
    return pieces


def random_segments(
    pieces: Sequence[Piece], count: int, shape: Shape, rng: np.random.Generator
) -> Examples:
    """Segments that overlap no mark's, or, among dense marks, that are not centred on one."""
    for clearance in (shape.length / shape.rate, SAME_EVENT_SECONDS / 2):
        free = [
            np.flatnonzero(p.is_free(np.arange(p.stretch.core.stop), clearance)) for p in pieces
        ]
        if sum(map(len, free)) >= shape.rate:
            sizes = np.array([len(samples) for samples in free])
            shares = rng.multinomial(count, sizes / sizes.sum())
            chosen = zip(pieces, free, shares, strict=True)
            return join(
                [p.examples(rng.choice(f, share), shape) for p, f, share in chosen if share]
            )
    raise IedViewerError(
        "There is under a second of unmarked EEG to learn the background from. "
        "Train on a longer stretch."
    )


def candidate_segments(
    pieces: Sequence[Piece],
    stage: Stage,
    doubtful: Likeness | None,
    rng: np.random.Generator,
    count: int,
    progress: Progress,
    sign: int = 1,
) -> Examples:
    """About `count` unmarked candidates: in each piece the strongest, and as many at random.

    With a `sign` of −1 they come from the EEG upside down. That has as many chance look-alikes
    as the EEG itself, but no discharges, so these need not be doubted for their looks.
    """
    half = -(-count // (2 * len(pieces)))
    parts = []
    for done, piece in enumerate(pieces):
        progress(done / len(pieces))
        samples, strengths = stage.find(sign * piece.stretch.data)
        samples = samples[np.argsort(-strengths)]
        found = piece.examples(samples[piece.is_free(samples, SAME_EVENT_SECONDS)], stage.shape)
        if doubtful and len(found):
            found = found[np.flatnonzero(~doubtful(found.segments).any(axis=1))]
        rows = np.arange(len(found))
        parts.append(found[np.concatenate([rows[:half], rng.permutation(rows[half:])[:half]])])
    upright = join(parts)
    return replace(upright, segments=sign * upright.segments)


def all_candidates(
    signals: Sequence[Signal],
    marks: Sequence[Sequence[Mark]],
    stage: Stage,
    most: int,
    progress: Progress,
) -> tuple[Examples, int]:
    """The unmarked candidates of whole recordings, evenly thinned to `most`, and how many
    there were (Zacharaki et al. 2016, section 2.3)."""

    def times_in(stretch: Stretch) -> Floats:
        samples = stage.find(stretch.data)[0]
        own = samples[(samples >= stretch.core.start) & (samples < stretch.core.stop)]
        return np.asarray(stretch.start + own / stretch.rate)

    steps = [progress.part(*ends) for ends in pairwise(np.linspace(0, 1, 2 * len(signals) + 1))]
    found = []
    for signal, decided, step in zip(signals, marks, steps, strict=False):
        times = np.concatenate(list(signal.map(times_in, None, step)))
        found.append(times[~near(times, decided, SAME_EVENT_SECONDS)])
    parts, shape = [], stage.shape
    for subject, share in enumerate(fair_shares([len(times) for times in found], most)):
        times = found[subject][np.arange(share) * len(found[subject]) // max(share, 1)]
        step = steps[len(signals) + subject]
        segments = signals[subject].segments(times, shape.before, shape.after, step)
        parts.append(unmarked_examples(segments, subject, times))
    return join(parts), sum(map(len, found))
