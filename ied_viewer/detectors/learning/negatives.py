"""Segments without a mark. Reviewers stop early, so some of them are discharges."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ied_viewer.algorithms.arrays import Bools, Floats, Ints
from ied_viewer.algorithms.segment_features import flatten, lengths, unit
from ied_viewer.detectors.learning.candidates import Stage
from ied_viewer.detectors.learning.examples import Examples, join, unmarked_examples
from ied_viewer.detectors.learning.labels import fair_shares, near
from ied_viewer.detectors.learning.settings import Shape
from ied_viewer.detectors.learning.signal import Signal, Stretch, sharpness, sharpness_at
from ied_viewer.errors import IedViewerError
from ied_viewer.progress import Progress
from ied_viewer.review import Mark

_PIECE_SECONDS = 20.0
_MOST_PIECES = 60
_MOST_VALUES = 10_000_000
_SAME_EVENT_SECONDS = 0.2
_TEMPLATES = 100
_LIKENESS = 0.6
_WAVE_LIKENESS = 0.85
_SMALLEST_SHARE = 0.3


@dataclass(frozen=True)
class Piece:
    """A stretch of a training recording, with all that recording's accepted and rejected marks."""

    subject: int
    stretch: Stretch
    marks: Sequence[Mark]

    def is_free(self, samples: Ints, clearance: float) -> Bools:
        core = self.stretch.core
        inside: Bools = (samples >= core.start) & (samples < core.stop)
        return inside & ~near(self._times(samples), self.marks, clearance)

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
    for clearance in (shape.length / shape.rate, _SAME_EVENT_SECONDS / 2):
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


class Likeness:
    """Tells whether a segment is so like a marked discharge that it may well be one."""

    def __init__(self, discharges: Examples, shape: Shape) -> None:
        self._shape = shape
        segments = discharges.at_most(_TEMPLATES).segments
        patterns, waves = self._describe(segments)
        self._patterns, self._waves = unit(patterns), unit(waves)
        self._pattern_size = np.median(lengths(patterns))
        self._wave_size = np.median(lengths(waves))

    def __call__(self, segments: Floats) -> Bools:
        patterns, waves = self._describe(segments)
        match = (patterns @ self._patterns.T).max(axis=1)
        same_focus = match > np.maximum(
            _LIKENESS * lengths(patterns), _SMALLEST_SHARE * self._pattern_size
        )
        match = (waves @ self._waves.T).max(axis=1)
        other_focus = match > np.maximum(_WAVE_LIKENESS * lengths(waves), 0.5 * self._wave_size)
        alike: Bools = same_focus | other_focus
        return alike

    def _describe(self, segments: Floats) -> tuple[Floats, Floats]:
        """The sharp part on all channels, and the whole waveform on the leading one."""
        shape = self._shape
        around = slice(shape.before - shape.samples(0.07), shape.before + shape.samples(0.13))
        field = np.abs(sharpness_at(segments, shape.before, shape.rate))
        # Channels that carry only background would hide the likeness.
        weights = field / (field.max(axis=1, keepdims=True) + 1e-12)
        patterns = sharpness(segments, shape.rate)[..., around] * weights[..., None]
        return flatten(patterns), segments[np.arange(len(segments)), field.argmax(axis=1)]


def candidate_segments(
    pieces: Sequence[Piece],
    stage: Stage,
    count: int,
    doubtful: Likeness | None,
    rng: np.random.Generator,
    progress: Progress,
) -> Examples:
    """About `count` unmarked candidates: in each piece the strongest, and as many at random."""
    half = -(-count // (2 * len(pieces)))
    parts = []
    for done, piece in enumerate(pieces):
        progress(done / len(pieces))
        samples, strengths = stage.find(piece.stretch.data)
        samples = samples[np.argsort(-strengths)]
        found = piece.examples(samples[piece.is_free(samples, _SAME_EVENT_SECONDS)], stage.shape)
        if doubtful and len(found):
            found = found[~doubtful(found.segments)]
        rows = np.arange(len(found))
        parts.append(found[np.concatenate([rows[:half], rng.permutation(rows[half:])[:half]])])
    return join(parts)
