"""Stretches of a hospital's EEG with their marks, and the clips that are made of them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import fft

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.detectors.auto.inputs import FRAME, Inputs
from ied_viewer.detectors.auto.training.batches import Answer, Clip, Peak
from ied_viewer.detectors.auto.training.chance import Rng, log_uniform
from ied_viewer.recording import Span
from ied_viewer.recording.windows import Window
from ied_viewer.review import Mark, Status

_SAME_SECONDS = 0.19
_FLAT_MICROVOLTS = 0.5
# People do not mark the very peak.
_SLACK_SECONDS = 0.05
# Reviewers stop early, so an unmarked frame is only weak evidence.
_UNMARKED_WEIGHT = 0.4
# The shipped confidence is cautious, and a new kind of discharge has to overcome that.
_ACCEPTED_WEIGHT = 3.0


@dataclass(frozen=True)
class Excerpt:
    """`window` holds the sites' signals, mirrored beyond `span`. `show` makes the network's inputs
    from a piece of them. `marks` has a list for each row of the network's verdicts.
    """

    window: Window
    span: Span
    show: Callable[[Floats], Inputs]
    neighbours: Floats
    positions: Floats
    marks: Sequence[Sequence[Mark]]
    complete: bool

    @property
    def is_whole(self) -> bool:
        """Whether every site has a signal, all the way through."""
        pieces = np.array_split(self.window.data, 8, axis=1)
        return all(np.ptp(piece, axis=1).min() > _FLAT_MICROVOLTS for piece in pieces)

    def clip(self, rng: Rng, seconds: float) -> Clip:
        """A piece that holds the middle, played a little faster or slower."""
        data, rate = self.window.data, self.window.rate
        samples = round(seconds * round(rate))
        length = int(fft.next_fast_len(int(samples * log_uniform(rng, 0.88, 1.1)), real=True))
        first = rng.integers(data.shape[1] - length)
        signals = fft.irfft(fft.rfft(data[:, first : first + length]), samples)
        middles = (np.arange(samples // FRAME) + 0.5) * FRAME * length / samples
        times = self.window.start + (first + middles) / rate
        answers = [self._answer(times, marks) for marks in self.marks]
        return Clip(self.show(signals), self.neighbours, answers)

    def _answer(self, times: Floats, marks: Sequence[Mark]) -> Answer:
        weights = np.full(len(times), 1.0 if self.complete else _UNMARKED_WEIGHT)
        # Rejections come first, so that a discharge beside one is not taught to be false.
        for mark in sorted(marks, key=lambda mark: mark.status is not Status.REJECTED):
            since = times - mark.onset
            near = (since > -_SAME_SECONDS) & (since < mark.duration + _SAME_SECONDS)
            weights[near] = mark.status is Status.REJECTED
        weights *= (times >= self.span.start) & (times < self.span.stop)
        onsets = [self._peak_of(mark) for mark in marks if mark.status is Status.ACCEPTED]
        frame = times[1] - times[0]
        weight = _ACCEPTED_WEIGHT * min(1, (5 / max(len(onsets), 1)) ** 0.6)
        peaks = [Peak((at - times[0]) / frame, _SLACK_SECONDS / frame, weight) for at in onsets]
        return Answer(weights, peaks)

    def _peak_of(self, mark: Mark) -> float:
        """Where a mark covers a stretch, the one discharge that is sure is its steepest wave."""
        times = self.window.times[1:]
        inside = (times >= mark.onset) & (times <= mark.onset + mark.duration)
        if mark.duration <= _SLACK_SECONDS or not inside.any():
            return mark.onset
        slopes = np.abs(np.diff(self.window.data))
        relative = slopes[:, inside] / (np.median(slopes, axis=1, keepdims=True) + 1e-9)
        return float(times[inside][np.square(relative).sum(axis=0).argmax()])
